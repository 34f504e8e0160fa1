// Rows cross a worker's standard streams as lines of delimited text. This is JavaScript's side; wire-sql.ts is Spark's.
import type { DataType, Field, IntegralKind, Layout, Row, UntypedKind } from "../../../schema/data-type.js";
import { setField } from "../../../schema/fields.js";
import { fromMicros, toMicros } from "../../../schema/time.js";
import { exactLong } from "../long.js";

/** Spark's own defaults for a script transformation. */
export const DELIMITER = "\u0001";
const NULL_TEXT = "\\N";

/** The backslash comes first. No escape holds a second one, so that each can be undone by a plain replace. */
export const ESCAPES: readonly (readonly [raw: string, escaped: string])[] = [
  ["\\", "\\s"],
  ["\n", "\\n"],
  ["\r", "\\r"],
  [DELIMITER, "\\d"],
];
const ESCAPED = new Map(ESCAPES);
const RAW = new Map(ESCAPES.map(([raw, escaped]) => [escaped, raw]));
const NEEDS_ESCAPE = new RegExp(`[\\\\\n\r${DELIMITER}]`);

export function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "map" || kind === "struct";
}

/** A nested value travels as JSON whose leaves are text, whose maps are lists of pairs, and whose keys are positions. */
export function pairFields(key: DataType, value: DataType): Field[] {
  return [
    { name: "key", type: key },
    { name: "value", type: value },
  ];
}

type Convert = (value: never) => unknown;

function orNull(convert: Convert): (value: unknown) => unknown {
  return (value) => (value === null || value === undefined ? null : convert(value as never));
}

function reviver(type: DataType, column: string): Convert {
  switch (type.kind) {
    case "int":
    case "double":
    case "number":
      return Number;
    case "long":
      return (text: string) => exactLong(text, column);
    case "bigint":
      return BigInt;
    case "boolean":
      return (text: string) => text === "true";
    case "timestamp":
      return (text: string) => fromMicros(BigInt(text));
    case "binary":
      return (text: string) => new Uint8Array(Buffer.from(text, "hex"));
    case "array": {
      const item = orNull(reviver(type.element, column));
      return (items: unknown[]) => items.map(item);
    }
    case "map": {
      const [key, value] = [type.key, type.value].map((part) => orNull(reviver(part, column)));
      return (pairs: Row[]) => new Map(pairs.map((pair) => [key(pair._0), value(pair._1)]));
    }
    case "struct": {
      const parts = type.fields.map((field) => orNull(reviver(field.type, column)));
      return (json: Row) => Object.fromEntries(type.fields.map(({ name }, i) => [name, parts[i](json[`_${i}`])]));
    }
    default:
      type.kind satisfies UntypedKind | "string" | "decimal" | "date";
      return (text: string) => text;
  }
}

function flattener(type: DataType): Convert {
  switch (type.kind) {
    case "double":
    case "number":
      return (value: number) => (Object.is(value, -0) ? "-0" : `${value}`);
    case "timestamp":
      return (value: Date) => `${toMicros(value)}`;
    case "binary":
      return (value: Uint8Array) => Buffer.from(value.buffer, value.byteOffset, value.length).toString("hex");
    case "array": {
      const item = orNull(flattener(type.element));
      return (items: unknown[]) => items.map(item);
    }
    case "map": {
      const [key, value] = [type.key, type.value].map((part) => orNull(flattener(part)));
      return (map: Map<unknown, unknown>) => Array.from(map, (pair) => ({ _0: key(pair[0]), _1: value(pair[1]) }));
    }
    case "struct": {
      const parts = type.fields.map((field) => orNull(flattener(field.type)));
      return (row: Row) => Object.fromEntries(type.fields.map(({ name }, i) => [`_${i}`, parts[i](row[name])]));
    }
    default:
      type.kind satisfies IntegralKind | UntypedKind | "string" | "boolean" | "decimal" | "date";
      return (value: string) => `${value}`;
  }
}

function cellReader({ name, type }: Field): (text: string) => unknown {
  if (type.kind === "string") {
    return (text) => (text.includes("\\") ? text.replace(/\\./g, (escaped) => RAW.get(escaped) as string) : text);
  }
  const revive = reviver(type, name) as (value: unknown) => unknown;
  return isNested(type) ? (text) => revive(JSON.parse(text)) : revive;
}

function cellWriter({ type }: Field): Convert {
  if (type.kind === "string") {
    const every = new RegExp(NEEDS_ESCAPE, "g");
    return (text: string) =>
      NEEDS_ESCAPE.test(text) ? text.replace(every, (raw) => ESCAPED.get(raw) as string) : text;
  }
  const flatten = flattener(type);
  return isNested(type) ? (value) => JSON.stringify(flatten(value)) : flatten;
}

/** Makes a row of the first cells of a line. */
export function rowReader({ fields, scalar }: Layout): (cells: readonly string[]) => unknown {
  const readers = fields.map(cellReader);
  const cell = (cells: readonly string[], i: number): unknown => (cells[i] === NULL_TEXT ? null : readers[i](cells[i]));
  if (scalar) return (cells) => cell(cells, 0);
  const blank: Row = {};
  for (const { name } of fields) setField(blank, name, null);
  return (cells) => {
    const row = { ...blank };
    for (let i = 0; i < fields.length; i++) row[fields[i].name] = cell(cells, i);
    return row;
  };
}

/** The cells of a checked row, each followed by the delimiter. */
export function rowWriter({ fields, scalar }: Layout): (row: unknown) => string {
  const writers = fields.map(cellWriter);
  return (row) => {
    let line = "";
    for (let i = 0; i < fields.length; i++) {
      const value = scalar ? row : (row as Row)[fields[i].name];
      line += (value === null ? NULL_TEXT : writers[i](value as never)) + DELIMITER;
    }
    return line;
  };
}
