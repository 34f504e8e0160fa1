import type { Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { isFloating } from "../../schema/data-type.js";
import { skippingNulls } from "../conditions/nulls.js";
import { define } from "../define.js";
import { overflow, raise, raiseSql } from "../faults.js";
import type { Operator } from "../operators/arithmetic.js";
import { isNested, nestedSortKey } from "../operators/order.js";
import { exceedsDecimals, literalValue, requireOrderable, unify } from "../signature.js";

function extremeSql(name: string, args: readonly string[], { type }: Use, sql: Sql): string {
  if (!isNested(type)) return `${name}(${args.join(", ")})`;
  const keyed = args.map(
    (arg) => `CASE WHEN ${arg} IS NOT NULL THEN struct_pack(k := ${nestedSortKey(arg, type, sql)}, v := ${arg}) END`,
  );
  return `struct_extract(${name}(${keyed.join(", ")}), 'v')`;
}

function extreme(name: string, sign: number): Operator {
  // In `least(price, lit(Infinity))`, the constant is the result only if the rest are null. It keeps its own type.
  const isNoBound = (arg: Expression, args: readonly Expression[]): boolean =>
    exceedsDecimals(arg, args) && !(sign * Number(arg.value) > -1e38) && (sign < 0 || !Number.isNaN(arg.value));
  const unheld = ({ args, type }: Use): unknown =>
    type.kind === "decimal" ? literalValue(args.find((arg) => isFloating(arg.type))) : undefined;
  const compared = <Item>(items: readonly Item[], { args, type }: Use): Item[] =>
    items.filter((_, i) => args[i].type.kind === type.kind);
  return {
    arity: [2, Number.POSITIVE_INFINITY],
    receives: "nulls",
    total: (use) => unheld(use) === undefined,
    type(args, site) {
      for (const arg of args) requireOrderable(arg, site);
      const type = unify(
        args.filter((arg) => !isNoBound(arg, args)),
        site,
      );
      const params = args.map((arg) => (type.kind === "decimal" && isNoBound(arg, args) ? undefined : type));
      return { ...skippingNulls(args, type), params };
    },
    js(use) {
      const compare = comparator(use.type);
      const better = (a: unknown, b: unknown): unknown =>
        a === null || (b !== null && sign * compare(b, a) > 0) ? b : a;
      if (unheld(use) === undefined) return (...values: unknown[]) => values.reduce(better);
      return (...values: unknown[]) => compared(values, use).reduce(better) ?? raise(overflow(use.type), unheld(use));
    },
    duckdb: (args, use, sql) => orOverflow(extremeSql(name, compared(args, use), use, sql), unheld(use), use, sql),
    spark(args, use, sql) {
      const values = compared(args, use);
      return orOverflow(values.length > 1 ? `${name}(${values.join(", ")})` : values[0], unheld(use), use, sql);
    },
  };
}

function orOverflow(result: string, constant: unknown, { type }: Use, sql: Sql): string {
  return constant === undefined ? result : `coalesce(${result}, ${raiseSql(overflow(type), sql, `'${constant}'`)})`;
}

/**
 * The greatest of its arguments. Nulls are skipped.
 *
 * @example
 * Dataset.from([{ a: 1, b: null }]).select(($) => ({ n: greatest($.a, $.b, 3) })) // [{ n: 3 }]
 */
export const greatest = define("greatest", extreme("greatest", 1));

/**
 * The least of its arguments. Nulls are skipped.
 *
 * @example
 * Dataset.from([{ a: 1, b: null }]).select(($) => ({ n: least($.a, $.b, 3) })) // [{ n: 1 }]
 */
export const least = define("least", extreme("least", -1));
