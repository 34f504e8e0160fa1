import { type DataType, type Field, type Kind, typeName } from "../schema/data-type.js";
import { escaped } from "./table.js";

const SPARK_NAMES: Partial<Record<Kind, string>> = { int: "integer", bigint: "long", number: "double", null: "void" };

/** Spark's `printSchema`. */
export function schemaTree(fields: readonly Field[]): string {
  return `root\n${fieldLines(fields, " |")}`;
}

function fieldLines(fields: readonly Field[], indent: string): string {
  return fields.map(({ name, type }) => lines(name, type, "nullable", indent)).join("");
}

function lines(name: string, type: DataType, flag: string | undefined, indent: string): string {
  const label = type.kind === "decimal" ? typeName(type) : (SPARK_NAMES[type.kind] ?? type.kind);
  const own = `${indent}-- ${escaped(name)}: ${label}${flag ? ` (${flag} = ${type.nullable})` : ""}\n`;
  const deeper = `${indent}    |`;
  if (type.kind === "array") return own + lines("element", type.element, "containsNull", deeper);
  if (type.kind === "map")
    return own + lines("key", type.key, undefined, deeper) + lines("value", type.value, "valueContainsNull", deeper);
  return type.kind === "struct" ? own + fieldLines(type.fields, deeper) : own;
}
