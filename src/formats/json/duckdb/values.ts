// Reads and tests each value of a row on its own, for the rows that do not have the usual form.
import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import { allOf, orAbsent } from "../../../engines/duckdb/read/guard.js";
import type { Zone } from "../../../functions/dates/zone.js";
import { type DataType, type Field, isNumeric } from "../../../schema/data-type.js";
import { nameKey } from "../../rows/names.js";
import { type NativeValue, nativeValue } from "../../spellings/duckdb/read.js";

/** A struct of the JSON under each field's exact name. */
export function members(object: string, fields: readonly Field[]): string {
  const structure = `{${fields.map(({ name }) => `${JSON.stringify(name)}:"JSON"`).join(",")}}`;
  return `json_transform(${object}, ${quoteText(structure)})`;
}

function textOf(raw: string, type: DataType): string {
  return isNumeric(type) || type.kind === "boolean" ? `CAST(${raw} AS VARCHAR)` : `(${raw} ->> '$')`;
}

function elements(array: string): string {
  return `json_transform(${array}, '["JSON"]')`;
}

export function valueSql(raw: string, type: DataType, depth: number, zone: Zone | undefined): string {
  if (type.kind === "array")
    return `list_transform(${elements(raw)}, lambda e${depth}: ${valueSql(`e${depth}`, type.element, depth + 1, zone)})`;
  if (type.kind !== "struct") return (nativeValue(type, { zone }) as NativeValue).value(textOf(raw, type));
  const name = `s${depth}`;
  const values = type.fields.map((field, i) =>
    valueSql(`struct_extract_at(${name}, ${i + 1})`, field.type, depth + 1, zone),
  );
  const struct = duckdb.bind(name, members(raw, type.fields), duckdb.struct(type, values));
  return `CASE WHEN ${raw} IS NOT NULL THEN ${struct} END`;
}

function testOf(
  raw: string,
  type: DataType,
  depth: number,
  zone: Zone | undefined,
  value = valueSql(raw, type, depth, zone),
): string {
  const opens = (char: string): string => `starts_with(CAST(${raw} AS VARCHAR), '${char}')`;
  if (type.kind === "array") {
    const element = orAbsent(`e${depth}`, type.element, testOf(`e${depth}`, type.element, depth + 1, zone));
    return `${opens("[")} AND len(list_filter(${elements(raw)}, lambda e${depth}: (${element}) IS NOT TRUE)) = 0`;
  }
  if (type.kind === "struct") {
    const name = `s${depth}`;
    const tests = type.fields.map((field, i) =>
      memberTest(raw, `struct_extract_at(${name}, ${i + 1})`, field, depth + 1, zone),
    );
    return `${opens("{")} AND ${duckdb.bind(name, members(raw, type.fields), allOf(tests))}`;
  }
  const plain = nativeValue(type) as NativeValue;
  if (type.kind === "string") return `${opens('"')} AND ${plain.test(value, value)}`;
  if (type.kind === "boolean") return `${textOf(raw, type)} IN ('true', 'false')`;
  return plain.test(textOf(raw, type), value);
}

/** DuckDB binds keys exactly, so a null is plain only if no other spelling of the key is there. */
export function memberTest(
  object: string,
  raw: string,
  { name, type }: Field,
  depth: number,
  zone: Zone | undefined,
  value?: string,
): string {
  const present = testOf(raw, type, depth, zone, value);
  if (!type.nullable) return `(${present})`;
  const key = `k${depth}`;
  const other = `${key} <> ${quoteText(name)} AND contains(lower(nfc_normalize(${key})), ${quoteText(nameKey(name))})`;
  const trimmed = String.raw`regexp_replace(lower(nfc_normalize(${key})), '^[\s\pZ]+|[\s\pZ]+$', '', 'g')`;
  const others = `list_filter(json_keys(${object}), lambda ${key}: ${other} AND ${trimmed} = ${quoteText(nameKey(name))})`;
  // Listing the keys parses the object again. A flat object with an explicit null skips that.
  const text = `CAST(${object} AS VARCHAR)`;
  const explicitNull = `contains(${text}, ${quoteText(`${JSON.stringify(name)}:null`)}) AND ${text} NOT LIKE '{%{%'`;
  return `CASE WHEN ${raw} IS NOT NULL THEN ${present} WHEN ${explicitNull} THEN TRUE ELSE len(${others}) = 0 END`;
}
