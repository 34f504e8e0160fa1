import { RowcastError } from "../../errors/error.js";
import { columnCall } from "../../expression/column.js";
import type { Sql } from "../../expression/definition.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type NumericKind,
  type Row,
  STRING,
  type UntypedKind,
} from "../../schema/data-type.js";
import { doubleText, timestampText } from "../../schema/text.js";
import { dateToDays, toMicros } from "../../schema/time.js";
import { inProcess } from "../collection.js";
import { midnight } from "../dates/calendar.js";
import { timeFormatter } from "../dates/formatter.js";
import { define } from "../define.js";
import { mismatch } from "../signature.js";
import { bytesToText } from "../strings/units.js";
import { checkOptions, type Options, optionsArgument, optionsOf, optionsOnSpark } from "./options.js";
import { quoteJson } from "./syntax.js";

type Writer = (value: unknown) => string;

/** An inferred number is written without `.0` below this size. */
const LARGEST_WHOLE = 2 ** 53;

/** Java's `BigDecimal.toString`, which is scientific below 0.000001. */
function decimalText(text: string): string {
  const [, sign, zeros, first, rest] = /^(-?)0\.(0{6,})(\d)(\d*)$/.exec(text) ?? [];
  return zeros ? `${sign}${first}${rest && "."}${rest}E-${zeros.length + 1}` : text;
}

/** A number or a boolean as text, and a date or a timestamp as the number that Spark makes of it in a key. */
function bareText(value: unknown, { kind }: DataType): string {
  if (kind === "decimal") return decimalText(value as string);
  if (kind === "date") return String(dateToDays(value as string));
  if (kind === "timestamp") return String(toMicros(value as Date));
  const whole = kind === "number" && Number.isInteger(value) && Math.abs(value as number) < LARGEST_WHOLE;
  return !whole && (kind === "number" || kind === "double") ? doubleText(value as number) : String(value);
}

function objectText(members: [name: string, json: string][], options: Options): string {
  if (/true/i.test(options.get("sortkeys") ?? "")) members.sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([name, json]) => `${quoteJson(name)}:${json}`)}}`;
}

function presentWriter(type: DataType, options: Options): (value: never) => string {
  const writers = childTypes(type).map((child) => writerOf(child, options));
  const pattern = options.get(`${type.kind}format`);
  if (pattern !== undefined) {
    const format = timeFormatter(pattern);
    return (value: Date | string) => quoteJson(format(typeof value === "string" ? midnight(value) : value));
  }
  switch (type.kind) {
    case "struct": {
      const keepsNulls = /false/i.test(options.get("ignorenullfields") ?? "");
      return (row: Row) =>
        objectText(
          type.fields.flatMap(({ name }, i) =>
            keepsNulls || row[name] !== null ? [[name, writers[i](row[name])]] : [],
          ),
          options,
        );
    }
    case "array":
      return (items: unknown[]) => `[${items.map(writers[0])}]`;
    case "map":
      return (map: Map<unknown, unknown>) =>
        objectText(
          Array.from(map, ([key, value]) => [bareText(key, type.key), writers[1](value)]),
          options,
        );
    case "string":
    case "date":
      return quoteJson;
    case "timestamp":
      return (time: Date) => `"${timestampText(time).split(" ")[0]}${time.toISOString().slice(-14)}"`;
    case "binary":
      return (bytes: Uint8Array) => `"${btoa(bytesToText(bytes))}"`;
    default:
      type.kind satisfies NumericKind | UntypedKind | "boolean";
      return (value) => (typeof value === "number" && !Number.isFinite(value) ? `"${value}"` : bareText(value, type));
  }
}

function writerOf(type: DataType, options: Options): Writer {
  const write = presentWriter(type, options) as Writer;
  return (value) => (value === null ? "null" : write(value));
}

function hasOnlySimpleKeys(type: DataType): boolean {
  const simple = type.kind !== "map" || (childTypes(type.key).length === 0 && type.key.kind !== "binary");
  return simple && childTypes(type).every(hasOnlySimpleKeys);
}

/** Spark holds an inferred number as a DOUBLE, and would write `2.0`. A VARIANT can be whole in one row and not in the next. */
function withWholeNumbers(value: string, type: DataType, sql: Sql): string {
  if (!containsKind(type, "number")) return value;
  const inner = (part: string, position: number): string => withWholeNumbers(part, childTypes(type)[position], sql);
  if (type.kind === "array") return `transform(${value}, ${sql.lambda(1, (item) => inner(item, 0))})`;
  if (type.kind === "map") {
    const values = `transform_values(${value}, ${sql.lambda(2, (_, item) => inner(item, 1))})`;
    if (type.key.kind !== "number") return values;
    return `transform_keys(${values}, ${sql.lambda(2, (key) => `CAST(${inner(key, 0)} AS STRING)`)})`;
  }
  return sql.once(value, (name) => {
    if (type.kind === "struct") {
      const fields = type.fields.map((field, i) => inner(sql.field(name, type, field.name), i));
      return `CASE WHEN ${name} IS NOT NULL THEN ${sql.struct(type, fields)} END`;
    }
    const whole = `abs(${name}) < ${LARGEST_WHOLE}D AND ${name} % 1 = 0`;
    return `CASE WHEN ${whole} THEN CAST(CAST(${name} AS BIGINT) AS VARIANT) ELSE CAST(${name} AS VARIANT) END`;
  });
}

/**
 * `to_json(value, options?)`: a struct, an array or a map as JSON. Null fields are left out.
 * The options are `ignoreNullFields`, `sortKeys`, `dateFormat` and `timestampFormat`.
 *
 * @example
 * Dataset.from([{ s: { a: 1, b: ["x"] } }]).select(($) => ({ j: toJson($.s) })) // [{ j: '{"a":1,"b":["x"]}' }]
 */
export const toJson = define("to_json", {
  form: (value: unknown, options: unknown) => columnCall("to_json", [value, optionsArgument(options)]),
  arity: [1, 2],
  type(args, site) {
    const { type } = args[0];
    if (containsKind(type, "opaque") || !["struct", "array", "map", "null"].includes(type.kind))
      throw mismatch(site, "a struct, an array or a map", args[0]);
    if (!hasOnlySimpleKeys(type))
      throw new RowcastError(
        "UNSUPPORTED",
        "to_json cannot write a map whose keys are nested or binary. Use map_entries.",
      );
    const flag = /^(true|false)$/i;
    checkOptions(args, { ignoreNullFields: flag, sortKeys: flag, dateFormat: /./, timestampFormat: /./ }, site);
    return { returns: STRING };
  },
  js: ({ args }) => writerOf(args[0].type, optionsOf(args)),
  duckdb: inProcess,
  spark([value], use, sql) {
    const { type } = use.args[0];
    if (type.kind === "null") return sql.literal(null, STRING);
    return `to_json(${withWholeNumbers(value, type, sql)}${optionsOnSpark(use, sql)})`;
  },
});
