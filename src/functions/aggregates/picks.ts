import type { Accumulator, AggregateSql } from "../../expression/definition.js";
import type { AggregateCall, Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { isNested, nestedSortKey } from "../operators/order.js";
import { requireOrderable } from "../signature.js";
import { flagAt, requireFlag } from "../windows/flag.js";
import type { Aggregate } from "./counts.js";

/** The first argument, from the row with the extreme last argument. As in Spark, of equal keys the later wins. */
function extremeFinder({ args }: Use, sign: number): () => Accumulator {
  const keyed = args.length > 1;
  const compare = comparator(args[args.length - 1].type);
  return () => {
    let bestKey: unknown = null;
    let best: unknown = null;
    return {
      add(value: unknown, key: unknown = value) {
        if (key === null || (bestKey !== null && sign * compare(key, bestKey) < (keyed ? 0 : Number.MIN_VALUE))) return;
        bestKey = key;
        best = value;
      },
      result: () => best,
    };
  };
}

function extremeSql(name: string, args: readonly string[], use: Use, sql: AggregateSql): string {
  const { type } = use.args[args.length - 1];
  if (args.length === 1 && !isNested(type)) return sql.aggregate(name, args);
  return sql.aggregate(`arg_${name}_null`, [args[0], nestedSortKey(args[args.length - 1], type, sql)]);
}

function extreme(name: "min" | "max", count: number): Aggregate {
  return {
    kind: "aggregate",
    arity: [count, count],
    filledByOneRow: true,
    type(args, site) {
      requireOrderable(args[count - 1], site);
      return { returns: withNullable(args[0].type) };
    },
    js: (use) => extremeFinder(use, name === "min" ? -1 : 1),
    duckdb: (args, use, sql) => extremeSql(name, args, use, sql),
    spark: (args, _, sql) => sql.aggregate(count > 1 ? `${name}_by` : name, args),
  };
}

/**
 * The least value that is not null.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: min($.id) })) // [{ n: 0 }]
 */
export const min = define("min", extreme("min", 1));

/**
 * The greatest value that is not null. NaN is greater than every number.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: max($.id) })) // [{ n: 2 }]
 */
export const max = define("max", extreme("max", 1));

/**
 * The first argument, from the row in which the second is least. Which of several such rows is unspecified.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: minBy($.id, $.id.multiply(-1)) })) // [{ n: 2 }]
 */
export const minBy = define("min_by", extreme("min", 2));

/**
 * The first argument, from the row in which the second is greatest. Which of several such rows is unspecified.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: maxBy($.id, $.id.multiply(-1)) })) // [{ n: 0 }]
 */
export const maxBy = define("max_by", extreme("max", 2));

function end(name: "first" | "last"): Aggregate {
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
export const first = define("first", end("first"));

/**
 * The value in the last row, by the dataset's or the window's order. With `true`, nulls are skipped.
 *
 * @example
 * Dataset.range(3).orderBy("id").agg(($) => ({ n: last($.id) })) // [{ n: 2 }]
 */
export const last = define("last", end("last"));

/**
 * A value from the group; with `true`, one that is not null. Spark leaves open which; here it is that of `first`.
 *
 * @example
 * Dataset.from([{ note: null }, { note: "gift" }]).agg(($) => ({ note: anyValue($.note, true) })) // [{ note: "gift" }]
 */
export const anyValue = define("any_value", end("first"));
