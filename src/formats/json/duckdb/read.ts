import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import { fileList, inParallel, partitionSql, type ReachableFile } from "../../../engines/duckdb/read/files.js";
import {
  allOf,
  type FastColumn,
  guardedSelect,
  optionsAllow,
  orAbsent,
  type Plain,
  plainText,
} from "../../../engines/duckdb/read/plain.js";
import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import { type FastRead, scanText, type TextPart } from "../../../engines/duckdb/read/text.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Field,
  isNumeric,
  MAX_NESTING,
  structType,
} from "../../../schema/data-type.js";
import { Fault } from "../../rows/fault.js";
import { nameKey } from "../../rows/names.js";
import { partitionValue } from "../../rows/partitions.js";
import type { Reading } from "../../rows/reading.js";
import { jsonRows, jsonShape, plainLines } from "../file.js";
import { LONG_NUMBER } from "../parse.js";

/** Each level is parsed again, so deep types are no faster here than in the careful reader. */
const DEEPEST = 3;

export const jsonReader: DuckDBReader = {
  describe: async (files, { run }, { options }) => (await jsonShape(files, options, run.signal)).columns(),
  scan: async (files, reading, session, source) => scanText(await jsonParts(files, reading), source, reading, session),
};

function jsonParts(files: readonly ReachableFile[], reading: Reading): Promise<TextPart[]> {
  const readable = hasPlainForm(structType(reading.fields), reading, 0);
  const part = async (file: ReachableFile): Promise<TextPart> => {
    const partitions = reading.fields.map((field) => partitionValue(file, field));
    const lines =
      readable && !partitions.some((value) => value instanceof Fault) && (await plainLines(file, reading.options));
    const inFolders = partitions.map((value) => value !== undefined);
    const fast = lines ? fastRead(reading.fields, inFolders, lines.gzip) : undefined;
    return { file, fast, careful: () => jsonRows(file, reading) };
  };
  const filled = files.filter(({ size }) => size > 0);
  return inParallel(filled, part, reading.signal);
}

function hasPlainForm(type: DataType, reading: Reading, depth: number): boolean {
  if (type.kind !== "array" && type.kind !== "struct") return !!plainText(type) && optionsAllow(type, reading.options);
  if (type.kind === "struct" && (type.fields.length === 0 || type.fields.some(({ name }) => !/^[^\0]+$/.test(name))))
    return false;
  return depth < DEEPEST && childTypes(type).every((child) => hasPlainForm(child, reading, depth + 1));
}

function fastRead(fields: readonly Field[], inFolders: readonly boolean[], gzip: boolean): FastRead {
  const settings = `compression = '${gzip ? "gzip" : "uncompressed"}', hive_partitioning = false`;
  const tests = [
    "starts_with(json, '{')",
    `(strlen(json) <= ${2 * MAX_NESTING} OR NOT (contains(json, '[') OR json LIKE '{%{%') OR ` +
      `strlen(json) - strlen(replace(replace(json, '[', ''), '{', '')) <= ${MAX_NESTING} OR ` +
      String.raw`NOT regexp_matches(json, '([\[{][^\]}]*){${MAX_NESTING}}'))`,
  ];
  // DuckDB parses a fraction as a double, which keeps 15 digits.
  if (containsKind(structType(fields), "decimal")) tests.push(`NOT regexp_matches(json, '${LONG_NUMBER.source}')`);
  return {
    key: settings + inFolders.join(),
    gzip,
    select(files) {
      const columns = fields.map((field, i): FastColumn => {
        const raw = `struct_extract_at(members, ${i + 1})`;
        if (inFolders[i]) return { value: partitionSql(files, field, "file_index"), test: () => `${raw} IS NULL` };
        return { value: valueSql(raw, field.type, 0), test: (value) => memberTest("json", raw, field, 0, value) };
      });
      const lines = `read_ndjson_objects(${fileList(files)}, ${settings})`;
      const from = `SELECT CAST(json AS VARCHAR) AS json, file_index, ${members("json", fields)} AS members FROM ${lines}`;
      return guardedSelect(from, columns, tests);
    },
  };
}

/** A struct of the JSON under each field's exact name. */
function members(object: string, fields: readonly Field[]): string {
  const structure = `{${fields.map(({ name }) => `${JSON.stringify(name)}:"JSON"`).join(",")}}`;
  return `json_transform(${object}, ${quoteText(structure)})`;
}

function textOf(raw: string, type: DataType): string {
  return isNumeric(type) || type.kind === "boolean" ? `CAST(${raw} AS VARCHAR)` : `(${raw} ->> '$')`;
}

function elements(array: string): string {
  return `json_transform(${array}, '["JSON"]')`;
}

function valueSql(raw: string, type: DataType, depth: number): string {
  if (type.kind === "array")
    return `list_transform(${elements(raw)}, lambda e${depth}: ${valueSql(`e${depth}`, type.element, depth + 1)})`;
  if (type.kind !== "struct") return (plainText(type) as Plain).value(textOf(raw, type));
  const name = `s${depth}`;
  const values = type.fields.map((field, i) => valueSql(`struct_extract_at(${name}, ${i + 1})`, field.type, depth + 1));
  const struct = duckdb.bind(name, members(raw, type.fields), duckdb.struct(type, values));
  return `CASE WHEN ${raw} IS NOT NULL THEN ${struct} END`;
}

function testOf(raw: string, type: DataType, depth: number, value = valueSql(raw, type, depth)): string {
  const opens = (char: string): string => `starts_with(CAST(${raw} AS VARCHAR), '${char}')`;
  if (type.kind === "array") {
    const element = orAbsent(`e${depth}`, type.element, testOf(`e${depth}`, type.element, depth + 1));
    return `${opens("[")} AND len(list_filter(${elements(raw)}, lambda e${depth}: (${element}) IS NOT TRUE)) = 0`;
  }
  if (type.kind === "struct") {
    const name = `s${depth}`;
    const tests = type.fields.map((field, i) =>
      memberTest(raw, `struct_extract_at(${name}, ${i + 1})`, field, depth + 1),
    );
    return `${opens("{")} AND ${duckdb.bind(name, members(raw, type.fields), allOf(tests))}`;
  }
  const plain = plainText(type) as Plain;
  if (type.kind === "string") return `${opens('"')} AND ${plain.test(value, value)}`;
  if (type.kind === "boolean") return `${textOf(raw, type)} IN ('true', 'false')`;
  return plain.test(textOf(raw, type), value);
}

/** DuckDB binds keys exactly, so a null is plain only if no other spelling of the key is there. */
function memberTest(object: string, raw: string, { name, type }: Field, depth: number, value?: string): string {
  const present = testOf(raw, type, depth, value);
  if (!type.nullable) return `(${present})`;
  const key = `k${depth}`;
  const other = `${key} <> ${quoteText(name)} AND contains(lower(nfc_normalize(${key})), ${quoteText(nameKey(name))})`;
  const trimmed = String.raw`regexp_replace(lower(nfc_normalize(${key})), '^[\s\pZ]+|[\s\pZ]+$', '', 'g')`;
  const others = `list_filter(json_keys(${object}), lambda ${key}: ${other} AND ${trimmed} = ${quoteText(nameKey(name))})`;
  // Listing the keys parses the object again, which a flat one that spells the null out can be spared.
  const text = `CAST(${object} AS VARCHAR)`;
  const spelt = `contains(${text}, ${quoteText(`${JSON.stringify(name)}:null`)}) AND ${text} NOT LIKE '{%{%'`;
  return `CASE WHEN ${raw} IS NOT NULL THEN ${present} WHEN ${spelt} THEN TRUE ELSE len(${others}) = 0 END`;
}
