import type { Lowering, ScalarDefinition, Signature } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { comparator, nullsFirst } from "../../schema/compare.js";
import { arrayType, BOOLEAN, type DataType, LONG, withNullable } from "../../schema/data-type.js";
import { arrayOf, elementOf, nullIfAny, unifyMember } from "../collection.js";
import { define, native } from "../define.js";
import { sortedListSql, sortsNatively } from "../operators/order.js";
import { accept, constant, literalValue, requireOrderable } from "../signature.js";

/** The signature of a function that searches an array for a value. */
function searches(returns: (element: DataType) => DataType): Signature {
  return {
    arity: [2, 2],
    type([items, value], site) {
      for (const arg of [items, value]) requireOrderable(arg, site);
      const own = arrayOf(items, site).element;
      const element = withNullable(unifyMember(own, value, site), own.nullable);
      return { params: [arrayType(element), element], returns: returns(element) };
    },
  };
}

function equality({ args }: Use): (item: unknown, value: unknown) => boolean {
  const compare = comparator(args[1].type);
  return (item, value) => item !== null && compare(item, value) === 0;
}

/**
 * `array_contains(array, value)`: true if the value is there; else null if the array holds a null; else false.
 *
 * @example
 * Dataset.from([{ xs: [1, 2] }]).select(($) => ({ found: arrayContains($.xs, 2) })) // [{ found: true }]
 */
export const arrayContains = define("array_contains", {
  ...searches((element) => withNullable(BOOLEAN, element.nullable)),
  total: true,
  js(use) {
    const equal = equality(use);
    return (items: unknown[], value: unknown) =>
      items.some((item) => equal(item, value)) || (items.includes(null) ? null : false);
  },
  duckdb: ([items, value]) =>
    `list_contains(${items}, ${value}) OR CASE WHEN list_count(${items}) = len(${items}) THEN false END`,
  spark: ([items, value], { args }) =>
    args[1].type.kind === "null" ? "CAST(NULL AS BOOLEAN)" : `array_contains(${items}, ${value})`,
});

/**
 * `array_position(array, value)`: the first position of the value, counted from 1, or 0 if it is not there.
 *
 * @example
 * Dataset.from([{ xs: ["a", "b"] }]).select(($) => ({ n: arrayPosition($.xs, "b") })) // [{ n: 2 }]
 */
export const arrayPosition = define("array_position", {
  ...searches(() => LONG),
  total: true,
  js(use) {
    const equal = equality(use);
    return (items: unknown[], value: unknown) => items.findIndex((item) => equal(item, value)) + 1;
  },
  duckdb: ([items, value]) =>
    nullIfAny([items, value], `CAST(coalesce(list_position(${items}, ${value}), 0) AS BIGINT)`),
  spark: ([items, value], { args }) =>
    args[1].type.kind === "null" ? "CAST(NULL AS BIGINT)" : `array_position(${items}, ${value})`,
});

/**
 * `array_remove(array, value)`: the array without the elements that equal the value. Nulls stay.
 *
 * @example
 * Dataset.from([{ xs: [1, 2, 1] }]).select(($) => ({ xs: arrayRemove($.xs, 1) })) // [{ xs: [2] }]
 */
export const arrayRemove = define("array_remove", {
  ...searches(arrayType),
  total: true,
  js(use) {
    const equal = equality(use);
    return (items: unknown[], value: unknown) => items.filter((item) => !equal(item, value));
  },
  duckdb: ([items, value], _, sql) =>
    nullIfAny([value], `list_filter(${items}, ${sql.lambda(1, (item) => `${item} IS DISTINCT FROM ${value}`)})`),
  spark: native("array_remove"),
});

/**
 * The array without its nulls.
 *
 * @example
 * Dataset.from([{ xs: [1, null, 2] }]).select(($) => ({ xs: arrayCompact($.xs) })) // [{ xs: [1, 2] }]
 */
export const arrayCompact = define("array_compact", {
  arity: [1, 1],
  total: true,
  type([arg], site) {
    const items = arrayOf(arg, site);
    return { params: [items], returns: arrayType(withNullable(items.element, false)) };
  },
  js: () => (items: unknown[]) => items.filter((item) => item !== null),
  duckdb: ([items], _, sql) => `list_filter(${items}, ${sql.lambda(1, (item) => `${item} IS NOT NULL`)})`,
  spark: native("array_compact"),
});

function extreme(sign: 1 | -1): Omit<ScalarDefinition, "name" | "kind" | "duckdb" | "spark"> {
  return {
    arity: [1, 1],
    total: true,
    type([arg], site) {
      requireOrderable(arg, site);
      const items = arrayOf(arg, site);
      return { params: [items], returns: withNullable(items.element) };
    },
    js({ type }) {
      const compare = comparator(type);
      return (items: unknown[]) =>
        items.reduce(
          (best, item) => (item !== null && (best === null || sign * compare(item, best) > 0) ? item : best),
          null,
        );
    },
  };
}

function extremeOnDuckdb(name: string, direction: "ASC" | "DESC"): Lowering {
  return ([items], { type }, sql) =>
    sortsNatively(type) ? `${name}(${items})` : `${sortedListSql(items, type, direction, "LAST", sql)}[1]`;
}

/**
 * The greatest element. Nulls are skipped, and NaN is greatest.
 *
 * @example
 * Dataset.from([{ xs: [1, null, 3] }]).select(($) => ({ n: arrayMax($.xs) })) // [{ n: 3 }]
 */
export const arrayMax = define("array_max", {
  ...extreme(1),
  duckdb: extremeOnDuckdb("list_max", "DESC"),
  spark: native("array_max"),
});

/**
 * The least element. Nulls are skipped.
 *
 * @example
 * Dataset.from([{ xs: [1, null, 3] }]).select(($) => ({ n: arrayMin($.xs) })) // [{ n: 1 }]
 */
export const arrayMin = define("array_min", {
  ...extreme(-1),
  duckdb: extremeOnDuckdb("list_min", "ASC"),
  spark: native("array_min"),
});

/**
 * `sort_array(array, ascending = true)`: nulls come first when ascending, and last when descending.
 *
 * @example
 * Dataset.from([{ xs: [1, null, 3] }]).select(($) => ({ xs: sortArray($.xs, false) })) // [{ xs: [3, 1, null] }]
 */
export const sortArray = define("sort_array", {
  arity: [1, 2],
  total: true,
  type([arg, ascending], site) {
    requireOrderable(arg, site);
    if (ascending) constant(ascending, site, "direction");
    const returns = arrayOf(arg, site);
    return { params: [returns, ascending && accept(ascending, BOOLEAN, site)], returns };
  },
  js({ type }) {
    const compare = nullsFirst(comparator(elementOf(type)));
    return (items: unknown[], ascending = true) => [...items].sort(ascending ? compare : (a, b) => compare(b, a));
  },
  duckdb(args, use, sql) {
    const [direction, nulls] =
      literalValue(use.args[1]) === false ? (["DESC", "LAST"] as const) : (["ASC", "FIRST"] as const);
    return nullIfAny(args, sortedListSql(args[0], elementOf(use.type), direction, nulls, sql));
  },
  spark: native("sort_array"),
});
