import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { INT } from "../../schema/data-type.js";
import { arrayOf, elementOf, failure } from "../collection.js";
import { define } from "../define.js";
import { type Body, lambdaAt } from "../lambdas/rules.js";
import { sortedListSql } from "../operators/order.js";
import { accept, requireOrderable } from "../signature.js";

const UNORDERED = "The comparator of array_sort gave null. It must give a number for every pair, nulls included.";

function comparedSql(a: string, b: string, use: Use, sql: Sql): string {
  return `coalesce(${sql.apply(1, a, b)}, ${sql.fail("INVALID_ARGUMENT", UNORDERED, [], use.label)})`;
}

/**
 * `array_sort(array, comparator?)`: the elements from the least, with nulls last. A comparator is a lambda of two elements
 * that gives a negative whole number, zero or a positive one. Equal elements keep their order.
 *
 * @example
 * Dataset.from([{ xs: [2, null, 1] }]).select(($) => ({ xs: arraySort($.xs) })) // [{ xs: [1, 2, null] }]
 */
export const arraySort = define("array_sort", {
  arity: [1, 2],
  total: ({ args }) => args.length === 1,
  lambda: (position, [items], site) => (position === 1 ? Array(2).fill(arrayOf(items, site).element) : []),
  type(args, site) {
    const returns = arrayOf(args[0], site);
    if (args.length === 1) requireOrderable(args[0], site);
    return { params: [returns, args[1] && accept(lambdaAt(args, 1, site), INT, site)], returns };
  },
  js(use) {
    if (use.args.length === 1) {
      const compare = comparator(elementOf(use.type));
      return (items: unknown[]) =>
        [...items].sort((a, b) => (a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b)));
    }
    return (items: unknown[], body: Body) =>
      [...items].sort((a, b) => {
        const order = body(a, b);
        if (order === null) throw failure(use, "INVALID_ARGUMENT", UNORDERED);
        return order as number;
      });
  },
  duckdb([items], use, sql) {
    if (use.args.length === 1) return sortedListSql(items, elementOf(use.type), "ASC", "LAST", sql);
    // DuckDB's sort takes no comparator, so each element is ranked by how many come before it.
    const ranked = sql.lambda(2, (item, i) => {
      const precedes = sql.lambda(
        2,
        (other, j) => `CASE WHEN ${i} <> ${j} THEN ${comparedSql(other, item, use, sql)} < 0 END`,
      );
      return `struct_pack(rank := len(list_filter(${items}, ${precedes})), i := ${i})`;
    });
    return `list_select(${items}, list_transform(list_sort(list_transform(${items}, ${ranked})), ${sql.lambda(1, (pair) => `${pair}.i`)}))`;
  },
  spark: ([items, lambda], use, sql) =>
    `array_sort(${items}${lambda ? `, ${sql.lambda(2, (a, b) => comparedSql(a, b, use, sql))}` : ""})`,
});
