// Spark's side of the format in wire.ts.
import {
  arrayType,
  type DataType,
  type Field,
  type NumericKind,
  STRING,
  structType,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { identifier, structSql, text, typeSql } from "../syntax.js";
import { ESCAPES, isNested, pairFields } from "./wire.js";

const position = (_: unknown, i: number): string => `_${i}`;

function flattened(value: string, type: DataType, depth: number): string {
  const item = `w${depth}`;
  const record = (struct: string, fields: readonly Field[]): string => {
    const parts = fields.map(({ name, type }) => flattened(`${struct}.${identifier(name)}`, type, depth + 1));
    return structSql(fields.map(position), parts);
  };
  switch (type.kind) {
    case "timestamp":
      return `CAST(unix_micros(${value}) AS STRING)`;
    case "binary":
      return `hex(${value})`;
    case "array":
      return `transform(${value}, ${item} -> ${flattened(item, type.element, depth + 1)})`;
    case "map":
      return `transform(map_entries(${value}), ${item} -> ${record(item, pairFields(type.key, type.value))})`;
    case "struct":
      return `if(${value} IS NULL, NULL, ${record(value, type.fields)})`;
    default:
      type.kind satisfies NumericKind | UntypedKind | "string" | "boolean" | "date";
      return `CAST(${value} AS STRING)`;
  }
}

function jsonType(type: DataType): DataType {
  const record = (fields: readonly Field[]): DataType =>
    structType(fields.map((field, i) => ({ name: position(field, i), type: jsonType(field.type) })));
  if (type.kind === "array") return arrayType(jsonType(type.element));
  if (type.kind === "map") return arrayType(record(pairFields(type.key, type.value)));
  return type.kind === "struct" ? record(type.fields) : STRING;
}

function revived(value: string, type: DataType, depth: number): string {
  const item = `w${depth}`;
  const record = (struct: string, fields: readonly Field[]): string => {
    const parts = fields.map((field, i) => revived(`${struct}.${position(field, i)}`, field.type, depth + 1));
    return structSql(
      fields.map(({ name }) => name),
      parts,
    );
  };
  switch (type.kind) {
    case "null":
      return "NULL";
    case "timestamp":
      return `timestamp_micros(CAST(${value} AS BIGINT))`;
    case "binary":
      return `unhex(${value})`;
    case "array":
      return `transform(${value}, ${item} -> ${revived(item, type.element, depth + 1)})`;
    case "map":
      return `map_from_entries(transform(${value}, ${item} -> ${record(item, pairFields(type.key, type.value))}))`;
    case "struct":
      return `if(${value} IS NULL, NULL, ${record(value, type.fields)})`;
    default:
      type.kind satisfies NumericKind | "string" | "boolean" | "date" | "opaque";
      return `CAST(${value} AS ${typeSql(type)})`;
  }
}

/** The cell that a worker gets for a column. */
export function toCell(column: string, type: DataType): string {
  if (type.kind === "string") {
    return ESCAPES.reduce((sql, [raw, escaped]) => `replace(${sql}, ${text(raw)}, ${text(escaped)})`, column);
  }
  return isNested(type) ? `to_json(${flattened(column, type, 0)})` : flattened(column, type, 0);
}

const PARSED_BY_SPARK: readonly DataType["kind"][] = ["boolean", "int", "long", "bigint", "double", "number"];

/** The type under which a worker's cell is declared. */
export function cellType(type: DataType): string {
  return PARSED_BY_SPARK.includes(type.kind) ? typeSql(type) : "STRING";
}

/** The value of a cell that a worker gave. */
export function fromCell(cell: string, type: DataType): string {
  if (type.kind === "string") {
    const raw = ESCAPES.reduceRight((sql, [raw, escaped]) => `replace(${sql}, ${text(escaped)}, ${text(raw)})`, cell);
    return `if(contains(${cell}, ${text("\\")}), ${raw}, ${cell})`;
  }
  return revived(isNested(type) ? `from_json(${cell}, ${text(typeSql(jsonType(type)))})` : cell, type, 0);
}
