// The JSON functions in DuckDB's SQL. Values on which that would differ from Spark fall back to JavaScript.
import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import {
  childTypes,
  containsKind,
  type DataType,
  isIntegral,
  STRING,
  type UntypedKind,
} from "../../schema/data-type.js";
import { commonEra, duckdbCasts } from "../casts/duckdb.js";
import { strftimeSql } from "../dates/strftime.js";
import { inProcessPart, withArgumentNamed } from "../in-process.js";
import { type Options, optionsOf } from "./options.js";
import { documentShape, IGNORED_DEPTH, repeatedKey, stableDocument, withFinalCommas } from "./safe-patterns.js";
import { quoteJson } from "./syntax.js";
import { MAX_WHOLE, writerOf } from "./writers.js";

/** RE2 refuses a pattern much longer than this. */
const MAX_REGEX_LENGTH = 60_000;

function matches(text: string, regex: string, sql: Sql): string {
  return `regexp_full_match(${text}, ${sql.literal(regex, STRING)})`;
}

function repeatsKey(text: string, names: readonly string[], depth: number, sql: Sql): string {
  if (names.length === 0) return "FALSE";
  const repeats = `regexp_matches(${text}, ${sql.literal(repeatedKey(names, depth), STRING)})`;
  if (names.length > 8) return repeats;
  // For a few names, LIKE rules out a repeat faster than the regex. `_` makes LIKE slow, so `%` stands in for it.
  const twice = names.map(
    (name) => `${text} LIKE ${sql.literal(`%"${name}"%"${name}"%`.replaceAll("_", "%"), STRING)}`,
  );
  return `CASE WHEN ${twice.join(" OR ")} THEN ${repeats} ELSE FALSE END`;
}

function fieldNames(type: DataType): string[] {
  return [
    ...(type.kind === "struct" ? type.fields.map(({ name }) => name) : []),
    ...childTypes(type).flatMap(fieldNames),
  ];
}

function depthOf(type: DataType): number {
  return Math.max(0, ...childTypes(type).map((child) => 1 + depthOf(child)));
}

/** The second argument of `json_transform`. */
function structureOf(type: DataType, offsets: boolean, sql: Sql): string {
  if (type.kind === "array") return `[${structureOf(type.element, offsets, sql)}]`;
  if (type.kind !== "struct")
    return JSON.stringify(offsets && type.kind === "timestamp" ? "TIMESTAMPTZ" : sql.type(type));
  return `{${type.fields.map((field) => `${JSON.stringify(field.name)}:${structureOf(field.type, offsets, sql)}`)}}`;
}

function hasEmptyStruct(type: DataType): boolean {
  return (type.kind === "struct" && type.fields.length === 0) || childTypes(type).some(hasEmptyStruct);
}

export function fromJsonOnDuckdb(args: readonly string[], use: Use, sql: Sql): string {
  const { type } = use;
  const names = fieldNames(type);
  // No pattern finds a map's repeated keys, so only a map at the top, whose keys can be counted, is read here.
  const innerMap = childTypes(type).some((child) => containsKind(child, "map"));
  if (
    innerMap ||
    hasEmptyStruct(type) ||
    depthOf(type) > 6 ||
    names.some((name) => !/^[^"\\\]}\p{Cc}]{1,60}$/u.test(name))
  )
    return sql.inProcess();
  const iso = [...optionsOf(use.args).keys()].every((option) => option === "mode");
  const offsets = type.kind !== "map" && containsKind(type, "timestamp");
  const exact = documentShape(type, { layout: "exact", iso, offsets: false });
  const general = documentShape(type, { layout: "nested", iso, offsets });
  if (exact.length > MAX_REGEX_LENGTH) return sql.inProcess();

  return withArgumentNamed(args, use, sql, (text, inProcess) => {
    const read = (zoned: boolean): string =>
      `CAST(json_transform(${text}, ${sql.literal(structureOf(type, zoned, sql), STRING)}) AS ${sql.type(type)})`;
    const cases = [`WHEN ${matches(text, exact, sql)} THEN ${read(false)}`];
    if (names.length > 0 && general.length <= MAX_REGEX_LENGTH && names.length <= 60) {
      const repeats = repeatsKey(text, names, depthOf(type) + IGNORED_DEPTH, sql);
      const shaped = [matches(withFinalCommas(text), general, sql)];
      // The flat pattern doubles at each level of the schema.
      const flat = depthOf(type) <= 2 && documentShape(type, { layout: "flat", iso, offsets });
      if (flat && flat.length <= MAX_REGEX_LENGTH) shaped.unshift(matches(text, flat, sql));
      cases.push(`WHEN (${shaped.join(" OR ")}) AND NOT ${repeats} THEN ${read(offsets)}`);
    }
    const value = `CASE ${cases.join(" ")} WHEN ${text} IS NOT NULL THEN ${inProcess} END`;
    if (type.kind !== "map") return value;
    return sql.once(
      value,
      (map) => `CASE WHEN list_unique(map_keys(${map})) < cardinality(${map}) THEN ${inProcess} ELSE ${map} END`,
    );
  });
}

/** `path` holds names and indexes, and at most one `null` for every element. */
export function jsonPathOnDuckdb(
  args: readonly string[],
  path: readonly (string | number | null)[],
  use: Use,
  sql: Sql,
): string {
  const names = path.filter((step) => typeof step === "string");
  const lists = path.filter((step) => step === null).length;
  const pathText = path.map((step) => (typeof step === "string" ? `."${step}"` : `[${step ?? "*"}]`)).join("");
  if (lists > 1 || /\d{10}/.test(pathText) || names.some((name) => /["\\\p{Cc}]/u.test(name))) return sql.inProcess();
  const pathSql = sql.literal(`$${pathText}`, STRING);

  return withArgumentNamed(args, use, sql, (text, inProcess) => {
    const stable = `${matches(text, stableDocument(), sql)} AND json_valid(${text})`;
    const repeats = repeatsKey(text, names, 4, sql);
    const endsInName = typeof path.at(-1) === "string";
    if (lists === 0) {
      // Spark tries a repeated key if the first has no match, and gives the text "null" for a null in an array.
      const absent = `CASE WHEN ${endsInName ? repeats : `${repeats} OR contains(${text}, 'null')`} THEN ${inProcess} END`;
      const value = `coalesce(json_extract_string(${text}, ${pathSql}), ${absent})`;
      return `CASE WHEN ${stable} THEN ${value} WHEN ${text} IS NOT NULL THEN ${inProcess} END`;
    }
    // After an index, Spark keeps the brackets of a single match.
    if (typeof path[path.indexOf(null) - 1] === "number") return inProcess;
    const kept = sql.lambda(1, (item) => (endsInName ? `${item} <> 'null'` : "TRUE"));
    const found = `list_filter(CAST(json_extract(${text}, ${pathSql}) AS VARCHAR[]), ${kept})`;
    const joined = sql.lambda(
      1,
      (items) => `CASE WHEN len(${items}) > 1 THEN '[' || array_to_string(${items}, ',') || ']' ELSE ${items}[1] END`,
    );
    const value = `list_transform([${found}], ${joined})[1]`;
    return `CASE WHEN ${stable} AND NOT ${repeats} THEN ${value} WHEN ${text} IS NOT NULL THEN ${inProcess} END`;
  });
}

function hasNullableField(type: DataType): boolean {
  return childTypes(type).some((part) => (type.kind === "struct" && part.nullable) || hasNullableField(part));
}

export function toJsonOnDuckdb(args: readonly string[], use: Use, sql: Sql): string {
  const options = optionsOf(use.args);
  const { type } = use.args[0];
  return withArgumentNamed(args, use, sql, (value) => {
    const general = jsonSql(value, type, options, sql);
    if (options.size > 0 || !containsKind(type, "struct") || !isWrittenAlike(type, true)) return general;
    if (!hasNullableField(type)) return `CAST(to_json(${value}) AS VARCHAR)`;
    const withoutNulls = sql.lambda(
      1,
      (text) => `CASE WHEN contains(${text}, ':null') THEN ${general} ELSE ${text} END`,
    );
    return `list_transform([CAST(to_json(${value}) AS VARCHAR)], ${withoutNulls})[1]`;
  });
}

/** The JSON text of a value, which is null for null. It is the SQL equivalent of `writerOf`. */
function jsonSql(value: string, type: DataType, options: Options, sql: Sql): string {
  const inProcess = (): string =>
    inProcessPart("JSON of a part", [[value, type]], STRING, () => writerOf(type, options), sql);
  const where = (usual: string, text: string): string =>
    `CASE WHEN ${usual} THEN ${text} WHEN ${value} IS NOT NULL THEN ${inProcess()} END`;
  const orNull = (part: string, partType: DataType): string =>
    `coalesce(${jsonSql(part, partType, options, sql)}, 'null')`;
  const joined = (items: string, text: (item: string) => string): string =>
    `array_to_string(list_transform(${items}, ${sql.lambda(1, text)}), ',')`;
  const quoted = (text: string): string => `CAST(to_json(${text}) AS VARCHAR)`;
  const cast = `CAST(${value} AS VARCHAR)`;
  const sorts = /true/i.test(options.get("sortkeys") ?? "");
  const pattern = options.get(`${type.kind}format`);
  if (pattern !== undefined) {
    const text = strftimeSql(value, pattern, sql);
    return text ? where(commonEra(value), quoted(text)) : inProcess();
  }
  switch (type.kind) {
    case "struct": {
      const keepsNulls = /false/i.test(options.get("ignorenullfields") ?? "");
      const fields = sorts ? [...type.fields].sort((a, b) => (a.name < b.name ? -1 : 1)) : type.fields;
      const members = fields.map((field) => {
        const part = sql.field(value, type, field.name);
        const text = keepsNulls ? orNull(part, field.type) : jsonSql(part, field.type, options, sql);
        return `${sql.literal(`${quoteJson(field.name)}:`, STRING)} || ${text}`;
      });
      return `CASE WHEN ${value} IS NOT NULL THEN concat('{', concat_ws(',', ${[...members, "NULL"].join(", ")}), '}') END`;
    }
    case "array":
      if (isWrittenAlike(type.element)) return quoted(value);
      return `CASE WHEN ${value} IS NOT NULL THEN concat('[', ${joined(value, (item) => orNull(item, type.element))}, ']') END`;
    case "map": {
      if (sorts || !(type.key.kind === "string" || isIntegral(type.key))) return inProcess();
      if (isWrittenAlike(type.value)) return quoted(value);
      const entry = (pair: string): string =>
        `${quoted(`CAST(struct_extract(${pair}, 'key') AS VARCHAR)`)} || ':' || ${orNull(`struct_extract(${pair}, 'value')`, type.value)}`;
      return `CASE WHEN ${value} IS NOT NULL THEN concat('{', ${joined(`map_entries(${value})`, entry)}, '}') END`;
    }
    case "string":
      return quoted(value);
    case "boolean":
    case "int":
    case "long":
    case "bigint":
      return cast;
    case "double":
      return where(`isfinite(${value})`, duckdbCasts.text(value, type, sql));
    case "number": {
      const whole = `${value} = trunc(${value}) AND abs(${value}) < ${MAX_WHOLE}`;
      return `CASE WHEN ${whole} THEN CAST(CAST(${value} AS BIGINT) AS VARCHAR) ELSE ${jsonSql(value, { ...type, kind: "double" }, options, sql)} END`;
    }
    case "decimal": {
      const text = duckdbCasts.text(value, type, sql);
      return type.scale > 6 ? where(`abs(CAST(${value} AS DOUBLE)) > 2e-6`, text) : text;
    }
    case "date":
      return where(commonEra(value), `'"' || ${cast} || '"'`);
    case "timestamp":
      return where(commonEra(value), `strftime(${value}, '"%Y-%m-%dT%H:%M:%S.%gZ"')`);
    case "binary":
      return `('"' || to_base64(${value}) || '"')`;
    default:
      type.kind satisfies UntypedKind;
      return sql.literal(null, STRING);
  }
}

/** Whether DuckDB's own `to_json` gives Spark's text for every value of the type. It keeps the null fields of a struct. */
function isWrittenAlike(type: DataType, withStructs = false): boolean {
  const parts = childTypes(type);
  if (parts.length === 0) return isIntegral(type) || type.kind === "string" || type.kind === "boolean";
  return (
    (type.kind === "array" || (withStructs && type.kind === "struct")) &&
    parts.every((part) => isWrittenAlike(part, withStructs))
  );
}
