import type { Expression } from "../../expression/expression.js";
import type { DataType, Field, Row, StructType } from "../../schema/data-type.js";
import { requireDistinctNames, setField } from "../../schema/fields.js";
import { literalValue } from "../signature.js";

/** The name that an argument gives to the field that holds it, if it is a column, a parameter or a struct's field. */
export function fieldNameOf(arg: Expression): string | undefined {
  if (arg.kind !== "call") return "name" in arg ? arg.name : undefined;
  const name = arg.fn.name === "." || arg.fn.name === "[]" ? literalValue(arg.args[1]) : undefined;
  return typeof name === "string" ? name : undefined;
}

export function namedFields(names: readonly string[], types: readonly DataType[]): Field[] {
  const fields = names.map((name, i) => ({ name, type: types[i] }));
  requireDistinctNames(fields, "Give the struct's fields different names.");
  return fields;
}

/** Makes structs of this type from one value for each field. */
export function structBuilder({ fields }: StructType): (values: readonly unknown[]) => Row {
  return (values) => {
    const row: Row = {};
    for (let i = 0; i < fields.length; i++) setField(row, fields[i].name, values[i]);
    return row;
  };
}
