import type { AggregateSql, Typing } from "../../expression/definition.js";
import type { AggregateCall, Expression, Use } from "../../expression/expression.js";
import { comparator } from "../../schema/compare.js";
import { arrayType, isFloating, withNullable } from "../../schema/data-type.js";
import { keyer } from "../../schema/key.js";
import { define } from "../define.js";
import { isNested, nestedSortKey } from "../operators/order.js";
import { requireOrderable } from "../signature.js";

function listTyping([value]: readonly Expression[]): Typing {
  return { returns: arrayType(withNullable(value.type, false)) };
}

function listSql(value: string, item: string, ordered: boolean, use: Use, sql: AggregateSql): string {
  const list = sql.aggregate("list", [item], { where: `${value} IS NOT NULL`, ordered });
  return `coalesce(${list}, ${sql.literal([], use.type)})`;
}

/**
 * The values that are not null, as an array in the dataset's or the window's order.
 *
 * @example
 * Dataset.range(3).orderBy("id").agg(($) => ({ xs: collectList(nullif($.id, 1)) })) // [{ xs: [0, 2] }]
 */
export const collectList = define("collect_list", {
  kind: "aggregate",
  arity: [1, 1],
  ordered: true,
  type: listTyping,
  js: () => () => {
    const values: unknown[] = [];
    return { add: (value: unknown) => value === null || values.push(value), result: () => values.slice() };
  },
  duckdb: ([value], use, sql) => listSql(value, value, true, use, sql),
  spark: (args, _, sql) => sql.aggregate("collect_list", args, { ordered: true }),
});

/**
 * The distinct values that are not null, as an array. Spark leaves their order open; here they are sorted.
 *
 * @example
 * Dataset.range(4).agg(($) => ({ xs: collectSet($.id.mod(2)) })) // [{ xs: [0, 1] }]
 */
export const collectSet = define("collect_set", {
  kind: "aggregate",
  arity: [1, 1],
  type(args, site) {
    requireOrderable(args[0], site);
    return listTyping(args);
  },
  js({ args: [{ type }] }) {
    const [keyOf, compare] = [keyer(type), comparator(type)];
    return () => {
      const values = new Map<unknown, unknown>();
      return {
        add: (value: unknown) => value === null || values.set(keyOf(value), value === 0 ? 0 : value),
        result: () => [...values.values()].sort(compare),
      };
    };
  },
  duckdb([value], use, sql) {
    const item =
      ((use as AggregateCall).distinct ? "" : "DISTINCT ") + (isFloating(use.args[0].type) ? `${value} + 0e0` : value);
    return sortedSql(listSql(value, item, false, use, sql), use, sql);
  },
  spark: (args, _, sql) => `sort_array(${sql.aggregate("collect_set", args)})`,
});

function sortedSql(list: string, { args: [{ type }] }: Use, sql: AggregateSql): string {
  if (!isNested(type)) return `list_sort(${list})`;
  const keyed = sql.lambda(1, (item) => `struct_pack(k := ${nestedSortKey(item, type, sql)}, v := ${item})`);
  return `list_transform(list_sort(list_transform(${list}, ${keyed})), ${sql.lambda(1, (pair) => `${pair}.v`)})`;
}
