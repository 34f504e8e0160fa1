import type { Site } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { commonType } from "../../schema/common-type.js";
import {
  arrayType,
  containsKind,
  type DataType,
  isIntegral,
  NUMBER,
  sameType,
  typeName,
  withNullable,
} from "../../schema/data-type.js";
import { arrayOf, elementOf, nullIfAny } from "../collection.js";
import { define } from "../define.js";
import { mismatch } from "../signature.js";
import { type Body, foldOnDuckdb, lambdaAt } from "./rules.js";

/**
 * The accumulator's type: that of the start value, but a whole number widens to `number` if the elements are inferred
 * numbers.
 */
function stateType([items, start, merge]: readonly Expression[], site: Site): DataType {
  const { element } = arrayOf(items, site);
  const inferred = start.type.kind !== "bigint" && isIntegral(start.type) && containsKind(element, "number");
  const state = inferred ? withNullable(NUMBER, start.type.nullable) : start.type;
  if (!merge) return state;
  const common = commonType(state, merge.type);
  if (common && sameType(common, state)) return common;
  // A number that may not fit the accumulator's type is checked in each row.
  const checked = isIntegral(state) ? isIntegral(merge.type) || merge.type.kind === "number" : state.kind === "number";
  if (common && checked) return withNullable(state, common.nullable);
  throw mismatch(site, `a lambda that gives the type of its start, ${typeName(state)}`, merge);
}

/**
 * `aggregate(array, start, (sofar, x) -> next, sofar -> result?)`: folds the elements from the left.
 * The first lambda must give the type of `start`.
 *
 * @example
 * Dataset.from([{ xs: [1, 2, 3] }]).select(($) => ({ n: aggregate($.xs, 0, (total, x) => total.plus(x)) })) // [{ n: 6 }]
 */
export const aggregate = define("aggregate", {
  arity: [3, 4],
  receives: "lazy",
  total: true,
  lambda: (position, earlier, site) =>
    position < 2 ? [] : [stateType(earlier, site), arrayOf(earlier[0], site).element].slice(0, 4 - position),
  type(args, site) {
    lambdaAt(args, 2, site);
    const state = stateType(args, site);
    const result = args[3] ? lambdaAt(args, 3, site).type : state;
    return {
      params: [arrayOf(args[0], site), state, state],
      returns: withNullable(result, result.nullable || args[0].type.nullable),
    };
  },
  js: () => (array: () => unknown[] | null, start: () => unknown, merge: Body, finish?: Body) => {
    const items = array();
    if (items === null) return null;
    const state = items.reduce((sofar, item) => merge(sofar, item), start());
    return finish ? finish(state) : state;
  },
  duckdb([items, start], { args }, sql) {
    const step = (sofar: string, item: string): string => sql.apply(2, sofar, item);
    const state = foldOnDuckdb({ items, element: elementOf(args[0].type), start, state: args[1].type, step }, sql);
    return nullIfAny([items], args[3] ? sql.apply(3, state) : state);
  },
  spark([items, start, , ...finish], { args }, sql) {
    const merge = sql.lambda(2, (sofar, item) => sql.apply(2, sofar, item));
    // The cast makes the accumulator nullable even if the start value is not.
    return `aggregate(${[items, `CAST(${start} AS ${sql.type(args[1].type)})`, merge, ...finish].join(", ")})`;
  },
});

/**
 * `zip_with(left, right, (x, y) -> value)`: combines two arrays by position. The shorter is padded with nulls.
 *
 * @example
 * Dataset.from([{ a: [1, 2], b: [10, 20] }]).select(($) => ({ xs: zipWith($.a, $.b, (x, y) => x.plus(y)) })) // [{ xs: [11, 22] }]
 */
export const zipWith = define("zip_with", {
  arity: [3, 3],
  total: true,
  lambda: (position, earlier, site) =>
    position === 2 ? earlier.map((items) => withNullable(arrayOf(items, site).element)) : [],
  type: (args, site) => ({
    params: [arrayOf(args[0], site), arrayOf(args[1], site)],
    returns: arrayType(lambdaAt(args, 2, site).type),
  }),
  js: () => (left: unknown[], right: unknown[], body: Body) =>
    (left.length > right.length ? left : right).map((_, i) => body(left[i] ?? null, right[i] ?? null)),
  duckdb([left, right], _, sql) {
    const body = sql.lambda(1, (pair) => sql.apply(2, `struct_extract(${pair}, 1)`, `struct_extract(${pair}, 2)`));
    return nullIfAny([left, right], `list_transform(list_zip(${left}, ${right}), ${body})`);
  },
  spark: ([left, right], _, sql) => `zip_with(${left}, ${right}, ${sql.lambda(2, (x, y) => sql.apply(2, x, y))})`,
});
