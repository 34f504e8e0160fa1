import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { skippingNulls } from "../conditions/nulls.js";
import { define, native } from "../define.js";
import type { Operator } from "../operators/arithmetic.js";
import { isNested, nestedSortKey } from "../operators/order.js";
import { requireOrderable, unify } from "../signature.js";

function extremeSql(name: string, args: readonly string[], { type }: Use, sql: Sql): string {
  if (!isNested(type)) return `${name}(${args.join(", ")})`;
  const keyed = args.map(
    (arg) => `CASE WHEN ${arg} IS NOT NULL THEN struct_pack(k := ${nestedSortKey(arg, type, sql)}, v := ${arg}) END`,
  );
  return `struct_extract(${name}(${keyed.join(", ")}), 'v')`;
}

function extreme(name: string, sign: number): Operator {
  return {
    arity: [2, Number.POSITIVE_INFINITY],
    receives: "nulls",
    total: true,
    type(args, site) {
      for (const arg of args) requireOrderable(arg, site);
      return skippingNulls(args, unify(args, site));
    },
    js({ type }) {
      const compare = comparator(type);
      const better = (a: unknown, b: unknown): unknown =>
        a === null || (b !== null && sign * compare(b, a) > 0) ? b : a;
      return (...values: unknown[]) => values.reduce(better);
    },
    duckdb: (args, use, sql) => extremeSql(name, args, use, sql),
    spark: native(name),
  };
}

/**
 * The greatest of its arguments. Nulls are skipped.
 *
 * @example
 * Dataset.range(1).selectExpr("greatest(1, NULL, 3) AS n") // [{ n: 3 }]
 */
export const greatest = define("greatest", extreme("greatest", 1));

/**
 * The least of its arguments. Nulls are skipped.
 *
 * @example
 * Dataset.range(1).selectExpr("least(1, NULL, 3) AS n") // [{ n: 1 }]
 */
export const least = define("least", extreme("least", -1));
