import type { AggregateCall } from "../../expression/expression.js";
import { withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { flagAt, requireFlag } from "../windows/ignore-nulls.js";
import type { Aggregate } from "./counts.js";

function firstOrLast(name: "first" | "last"): Aggregate {
  return {
    kind: "aggregate",
    arity: [1, 2],
    ordered: true,
    filledByOneRow: true,
    ignoreNullsAt: 1,
    type(args, site) {
      requireFlag(args[1], site);
      return { returns: withNullable(args[0].type) };
    },
    js(use) {
      const ignoreNulls = flagAt(use, 1);
      return () => {
        let picked: unknown;
        return {
          add(value: unknown) {
            if ((picked === undefined || name === "last") && !(ignoreNulls && value === null)) picked = value;
          },
          result: () => picked ?? null,
        };
      };
    },
    duckdb([value], use, sql) {
      const ignoreNulls = flagAt(use, 1);
      if (!(use as AggregateCall).filter) return sql.aggregate(name, [value], { ordered: true, ignoreNulls });
      // In a window, DuckDB's `first` and `last` take no FILTER.
      const list = sql.aggregate("list", [value], {
        ordered: true,
        where: ignoreNulls ? `${value} IS NOT NULL` : "TRUE",
      });
      return `${list}[${name === "first" ? 1 : -1}]`;
    },
    spark: ([value], use, sql) => sql.aggregate(name, [value, String(flagAt(use, 1))], { ordered: true }),
  };
}

/**
 * The value in the first row, by the dataset's or the window's order. With `true`, nulls are skipped.
 *
 * @example
 * Dataset.range(3).orderBy("id").agg(($) => ({ n: first(nullif($.id, 0), true) })) // [{ n: 1 }]
 */
export const first = define("first", firstOrLast("first"));

/**
 * The value in the last row, by the dataset's or the window's order. With `true`, nulls are skipped.
 *
 * @example
 * Dataset.range(3).orderBy("id").agg(($) => ({ n: last($.id) })) // [{ n: 2 }]
 */
export const last = define("last", firstOrLast("last"));

/**
 * A value from the group; with `true`, one that is not null. Spark leaves open which; here it is that of `first`.
 *
 * @example
 * Dataset.from([{ note: null }, { note: "gift" }]).agg(($) => ({ note: anyValue($.note, true) })) // [{ note: "gift" }]
 */
export const anyValue = define("any_value", firstOrLast("first"));
