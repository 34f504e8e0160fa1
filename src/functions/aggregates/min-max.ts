import type { Accumulator, AggregateSql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { isNested, nestedSortKey } from "../operators/order.js";
import { requireOrderable } from "../signature.js";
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
