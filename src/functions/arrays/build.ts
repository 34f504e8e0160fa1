import type { ArrayType, Row, StructType } from "../../schema/data-type.js";
import { arrayType, INT, structType, withNullable } from "../../schema/data-type.js";
import {
  arrayOf,
  checkedLength,
  checkLength,
  elementOf,
  joinedArrays,
  MAX_ELEMENTS,
  nullIfAny,
} from "../collection.js";
import { define, native } from "../define.js";
import { accept, literalValue, mismatch, unify } from "../signature.js";
import { fieldNameOf, namedFields, structBuilder } from "../structs/fields.js";

/**
 * An array of the arguments, which are converted to one type.
 *
 * @example
 * Dataset.from([{ a: 1, b: 2 }]).select(($) => ({ xs: array($.a, $.b, null) })) // [{ xs: [1, 2, null] }]
 */
export const array = define("array", {
  arity: [0, Infinity],
  receives: "nulls",
  total: true,
  type(args, site) {
    const element = unify(args, site);
    return { params: args.map(() => element), returns: arrayType(element) };
  },
  js:
    () =>
    (...items: unknown[]) =>
      items,
  duckdb: (args, use, sql) => `CAST([${args.join(", ")}] AS ${sql.type(use.type)})`,
  spark: native("array"),
});

/**
 * `array_repeat(value, count)`: an array of `count` copies. A negative count gives an empty array.
 *
 * @example
 * Dataset.from([{ s: "a" }]).select(($) => ({ xs: arrayRepeat($.s, 2) })) // [{ xs: ["a", "a"] }]
 */
export const arrayRepeat = define("array_repeat", {
  arity: [2, 2],
  receives: "nulls",
  type: ([value, count], site) => ({
    params: [undefined, accept(count, INT, site)],
    returns: withNullable(arrayType(value.type), count.type.nullable),
  }),
  js: (use) => (value: unknown, count: number | null) => {
    if (count === null) return null;
    checkLength(use, "array_repeat", count, MAX_ELEMENTS);
    return new Array(Math.max(count, 0)).fill(value);
  },
  duckdb: ([value, count], use, sql) =>
    checkedLength(use, sql, "array_repeat", count, MAX_ELEMENTS, `repeat([${value}], ${count})`),
  spark([value, count], use, sql) {
    const repeated = `array_repeat(${value}, ${count})`;
    if (Number(literalValue(use.args[1])) <= MAX_ELEMENTS) return repeated;
    return checkedLength(use, sql, "array_repeat", count, MAX_ELEMENTS, repeated);
  },
});

/**
 * `array_append(array, value)`: the array with one more element, which may be null.
 *
 * @example
 * Dataset.from([{ xs: [1] }]).select(($) => ({ xs: arrayAppend($.xs, 2) })) // [{ xs: [1, 2] }]
 */
export const arrayAppend = define("array_append", {
  arity: [2, 2],
  receives: "nulls",
  total: true,
  type([items, value], site) {
    const element = unify([{ kind: "column", name: "", type: arrayOf(items, site).element }, value], site);
    const returns = withNullable(arrayType(element), items.type.nullable);
    return { params: [returns, element], returns };
  },
  js: () => (items: unknown[] | null, value: unknown) => items && [...items, value],
  duckdb: ([items, value]) => nullIfAny([items], `list_append(${items}, ${value})`),
  spark: native("array_append"),
});

/**
 * Joins an array of arrays into one. It is null if one of them is.
 *
 * @example
 * Dataset.from([{ xs: [[1], [2, 3]] }]).select(($) => ({ xs: flatten($.xs) })) // [{ xs: [1, 2, 3] }]
 */
export const flatten = define("flatten", {
  arity: [1, 1],
  type([arrays], site) {
    const { element } = arrayOf(arrays, site);
    if (element.kind !== "array" && element.kind !== "null") throw mismatch(site, "an array of arrays", arrays);
    const returns = arrayOf({ ...arrays, type: element }, site);
    return { params: [arrayType(returns)], returns };
  },
  js: (use) => (arrays: unknown[][]) => (arrays.every(Boolean) ? joinedArrays(use, "flatten", arrays) : null),
  duckdb: ([arrays]) => `CASE WHEN list_count(${arrays}) = len(${arrays}) THEN flatten(${arrays}) END`,
  spark: native("flatten"),
});

/**
 * Pairs the arrays' elements by position, in structs; a shorter array is padded with nulls.
 * A field has the name of its column, or else its position from 0.
 *
 * @example
 * Dataset.from([{ a: [1, 2], b: ["x"] }]).select(($) => ({ z: arraysZip($.a, $.b) })) // [{ z: [{ a: 1, b: "x" }, { a: 2, b: null }] }]
 */
export const arraysZip = define("arrays_zip", {
  arity: [1, Infinity],
  total: true,
  type(args, site) {
    const params = args.map((arg) => arrayOf(arg, site));
    const names = args.map((arg, i) => fieldNameOf(arg) ?? String(i));
    const types = params.map(({ element }) => withNullable(element));
    return { params, returns: arrayType(structType(namedFields(names, types))) };
  },
  js({ type }) {
    const build = structBuilder(elementOf(type) as StructType);
    return (...arrays: unknown[][]): Row[] =>
      Array.from({ length: Math.max(...arrays.map(({ length }) => length)) }, (_, i) =>
        build(arrays.map((items) => items[i] ?? null)),
      );
  },
  duckdb(args, { type }, sql) {
    const toStruct = sql.lambda(1, (tuple) =>
      sql.struct(
        (type as ArrayType).element,
        args.map((_, i) => `struct_extract(${tuple}, ${i + 1})`),
      ),
    );
    return nullIfAny(args, `list_transform(list_zip(${args.join(", ")}, false), ${toStruct})`);
  },
  spark: (args, { type }, sql) => `CAST(arrays_zip(${args.join(", ")}) AS ${sql.type(type)})`,
});
