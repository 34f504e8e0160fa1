import { RowcastError } from "../../errors/error.js";
import { columnCall, isColumn } from "../../expression/column.js";
import type { Lowering } from "../../expression/definition.js";
import { type StructType, structType } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";
import { define } from "../define.js";
import { literalValue } from "../signature.js";
import { fieldNameOf, namedFields, structBuilder } from "./fields.js";

function odd<T>(items: readonly T[]): T[] {
  return items.filter((_, i) => i % 2 === 1);
}

function structOf(values: (args: readonly string[]) => readonly string[]): Lowering {
  return (args, { type }, sql) => sql.struct(type, values(args));
}

/**
 * A struct of the arguments. A field has the name of its column, or else `col1`, `col2` and so on.
 * The Column form also takes an object: `struct({ id: $.id })`.
 *
 * @example
 * Dataset.from([{ id: 0 }]).select(($) => ({ s: struct($.id, lit("a")) })) // [{ s: { id: 0, col2: "a" } }]
 */
export const struct = define("struct", {
  form: (...args: unknown[]) =>
    args.length === 1 && !isColumn(args[0]) && isPlainObject(args[0])
      ? columnCall("named_struct", Object.entries(args[0]).flat())
      : columnCall("struct", args),
  arity: [1, Infinity],
  receives: "nulls",
  total: true,
  type(args) {
    const names = args.map((arg, i) => fieldNameOf(arg) ?? `col${i + 1}`);
    const types = args.map(({ type }) => type);
    return { returns: structType(namedFields(names, types)) };
  },
  js({ type }) {
    const build = structBuilder(type as StructType);
    return (...values: unknown[]) => build(values);
  },
  duckdb: structOf((args) => args),
  spark: structOf((args) => args),
});

/**
 * `named_struct(name, value, ...)`: a struct whose field names are constants.
 *
 * @example
 * Dataset.from([{ n: 1, s: "x" }]).select(($) => ({ s: namedStruct("a", $.n, "b", $.s) })) // [{ s: { a: 1, b: "x" } }]
 */
export const namedStruct = define("named_struct", {
  arity: [2, Infinity],
  receives: "nulls",
  total: true,
  type(args) {
    const names = args.filter((_, i) => i % 2 === 0).map(literalValue);
    if (args.length % 2 === 1 || !names.every((name) => typeof name === "string"))
      throw new RowcastError("INVALID_ARGUMENT", "named_struct needs pairs of a constant name and a value.");
    const types = odd(args).map(({ type }) => type);
    return { returns: structType(namedFields(names, types)) };
  },
  js({ type }) {
    const build = structBuilder(type as StructType);
    return (...items: unknown[]) => build(odd(items));
  },
  duckdb: structOf(odd),
  spark: structOf(odd),
});
