import type { Lowering, ScalarDefinition } from "../../expression/definition.js";
import { canFail, type Lambda } from "../../expression/expression.js";
import { arrayType, BOOLEAN, INT, withNullable } from "../../schema/data-type.js";
import { arrayOf, elementOf, nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { accept } from "../signature.js";
import { type Body, foldOnDuckdb, lambdaAt } from "./rules.js";

const withIndex: Pick<ScalarDefinition, "arity" | "total" | "lambda"> = {
  arity: [2, 2],
  total: true,
  lambda: (position, [items], site) => (position === 1 ? [arrayOf(items, site).element, INT] : []),
};

/** DuckDB's index is a BIGINT from 1. */
function indexedOnDuckdb(name: string): Lowering {
  return ([items, lambda], { args }, sql) => {
    if ((args[1] as Lambda).parameters.length === 1) return `${name}(${items}, ${lambda})`;
    return `${name}(${items}, ${sql.lambda(2, (item, at) => sql.apply(1, item, `CAST(${at} - 1 AS INTEGER)`))})`;
  };
}

/**
 * `transform(array, x -> value)`: the lambda's value for each element. A second parameter is the index, from 0.
 *
 * @example
 * Dataset.from([{ xs: [1, 2] }]).select(($) => ({ xs: transform($.xs, (x, i) => x.multiply(10).plus(i)) })) // [{ xs: [10, 21] }]
 */
export const transform = define("transform", {
  ...withIndex,
  type: (args, site) => ({ params: [arrayOf(args[0], site)], returns: arrayType(lambdaAt(args, 1, site).type) }),
  js: () => (items: unknown[], body: Body) => items.map((item, i) => body(item, i)),
  duckdb: indexedOnDuckdb("list_transform"),
  spark: native("transform"),
});

/**
 * `filter(array, x -> condition)`: the elements for which the condition is true. A second parameter is the index, from 0.
 *
 * @example
 * Dataset.from([{ xs: [1, 2, 3] }]).select(($) => ({ xs: filter($.xs, (x) => x.gt(1)) })) // [{ xs: [2, 3] }]
 */
export const filter = define("filter", {
  ...withIndex,
  type(args, site) {
    const returns = arrayOf(args[0], site);
    return { params: [returns, accept(lambdaAt(args, 1, site), BOOLEAN, site)], returns };
  },
  js: () => (items: unknown[], body: Body) => items.filter((item, i) => body(item, i)),
  duckdb: indexedOnDuckdb("list_filter"),
  spark: native("filter"),
});

/** Tests the elements in turn, and short-circuits at the first result that equals `decisive`. */
function quantifier(decisive: boolean): Omit<ScalarDefinition, "name" | "kind" | "duckdb" | "spark"> {
  return {
    arity: [2, 2],
    total: true,
    lambda: (position, [items], site) => (position === 1 ? [arrayOf(items, site).element] : []),
    type: (args, site) => ({
      params: [arrayOf(args[0], site), accept(lambdaAt(args, 1, site), BOOLEAN, site)],
      returns: withNullable(BOOLEAN, args[1].type.nullable),
    }),
    js: () => (items: unknown[], body: Body) => {
      let result: boolean | null = !decisive;
      for (const item of items) {
        const answer = body(item);
        if (answer === decisive) return decisive;
        if (answer === null) result = null;
      }
      return result;
    },
  };
}

function quantifierOnDuckdb(decisive: boolean): Lowering {
  return ([items, lambda], { args }, sql) => {
    if (!canFail(args[1])) {
      return sql.once(
        `list_transform(${items}, ${lambda})`,
        (answers) =>
          `CASE WHEN list_contains(${answers}, ${decisive}) THEN ${decisive} WHEN list_count(${answers}) = len(${answers}) THEN ${!decisive} END`,
      );
    }
    // An element after the decisive one must not raise its error.
    const step = (sofar: string, item: string): string =>
      `CASE WHEN ${sofar} = ${decisive} THEN ${decisive} ELSE ${sofar} ${decisive ? "OR" : "AND"} ${sql.apply(1, item)} END`;
    const fold = { items, element: elementOf(args[0].type), start: `${!decisive}`, state: BOOLEAN, step };
    return nullIfAny([items], foldOnDuckdb(fold, sql));
  };
}

/**
 * `exists(array, x -> condition)`: true if the condition is true for an element; else null if it is null for one.
 *
 * @example
 * Dataset.from([{ xs: [1, 2] }]).select(($) => ({ found: exists($.xs, (x) => x.gt(1)) })) // [{ found: true }]
 */
export const exists = define("exists", {
  ...quantifier(true),
  duckdb: quantifierOnDuckdb(true),
  spark: native("exists"),
});

/**
 * `forall(array, x -> condition)`: false if the condition is false for an element; else null if it is null for one.
 *
 * @example
 * Dataset.from([{ xs: [1, 2] }]).select(($) => ({ holds: forall($.xs, (x) => x.gt(1)) })) // [{ holds: false }]
 */
export const forall = define("forall", {
  ...quantifier(false),
  duckdb: quantifierOnDuckdb(false),
  spark: native("forall"),
});
