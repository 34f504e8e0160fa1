// Regular expressions for the JSON that DuckDB and Spark read alike. DuckDB's reader converts between types, takes the
// first of two equal keys and fails on malformed text, so it gets only documents that match one of these.
import type { DataType, Field, UntypedKind } from "../../schema/data-type.js";

const SPACE = "[ \\t\\n\\r]*";
const HEX = "[0-9a-fA-F]";
const PLAIN_CHARACTER = '[^"\\\\\\x00-\\x1f]';
const SIMPLE_ESCAPE = '\\\\["\\\\/bfnrt]';
const UNICODE_ESCAPE = `\\\\u(?:[0-9a-cefA-CEF]${HEX}{3}|[dD][0-7]${HEX}{2}|[dD][89abAB]${HEX}{2}\\\\u[dD][c-fC-F]${HEX}{2})`;
const STRING = `"(?:${PLAIN_CHARACTER}|${SIMPLE_ESCAPE}|${UNICODE_ESCAPE})*"`;
const WORD = "null|true|false";
/** Every day but February 29. */
export const DAY =
  "[1-9]\\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)";
export const TIME = "[T ](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,6})?";

function integer(digits: number): string {
  return `0|-?[1-9]\\d{0,${digits - 1}}`;
}

/** Numbers that DuckDB and Spark both print as they were written. */
const STABLE_NUMBER = `${integer(18)}|-?(?:[1-9]\\d{0,5}\\.\\d{1,20}|[1-9]\\d{6}\\.\\d{1,8}|0\\.0{0,2}[1-9]\\d{0,18})|0\\.0+`;
const NUMBER = `${integer(18)}|-?(?:0|[1-9]\\d{0,17})(?:\\.\\d{1,20}(?:[eE][+-]?\\d\\d?)?|[eE][+-]?\\d\\d?)`;

/** In the `nested` layout every item ends with a comma, so the pattern names it once and does not double at each level. */
function listOf(open: string, item: string, close: string, layout: Layout = "nested"): string {
  const items =
    layout === "nested"
      ? `(?:,|(?:(?:${item})${SPACE},${SPACE})+)`
      : `(?:(?:${item})${SPACE}(?:,${SPACE}(?:${item})${SPACE})*)?`;
  return `\\${open}${SPACE}${items}\\${close}`;
}

/** The SQL that puts those commas into a document. Inside strings they change nothing that a pattern looks at. */
export function withFinalCommas(text: string): string {
  return `replace(replace(${text}, '}', ',}'), ']', ',]')`;
}

function member(key: string, value: string): string {
  return `${key}${SPACE}:${SPACE}(?:${value})`;
}

/** A pattern for any value built from these scalars and keys, up to this depth. Each level doubles its length. */
function nested(scalar: string, key: string, depth: number): string {
  if (depth === 0) return scalar;
  const inner = nested(scalar, key, depth - 1);
  return `${scalar}|${listOf("[", inner, "]")}|${listOf("{", member(key, inner), "}")}`;
}

function escaped(text: string): string {
  return text.replace(/[^\w]/gu, (character) => `\\x{${character.codePointAt(0)?.toString(16)}}`);
}

/** The rest of a key that is none of these names. RE2 has no lookahead, so this walks a trie. */
function otherThan(names: readonly (readonly string[])[]): string {
  const firsts = [...new Set(names.flatMap((name) => name.slice(0, 1)))];
  const branches = firsts.map(
    (first) => escaped(first) + otherThan(names.filter((name) => name[0] === first).map((name) => name.slice(1))),
  );
  const diverges = `${PLAIN_CHARACTER.slice(0, -1)}${firsts.map(escaped).join("")}]${PLAIN_CHARACTER}*`;
  return `(?:${[diverges, ...branches].join("|")})${names.some((name) => name.length === 0) ? "" : "?"}`;
}

/**
 * Which members an object may have, from the quickest to check:
 * - `exact`: the schema's fields, once each and in order;
 * - `flat`: any of them in any order, and other members that are scalars;
 * - `nested`: also other members that nest. The text must have been through `withFinalCommas`.
 */
export type Layout = "exact" | "flat" | "nested";

export interface ShapeOptions {
  readonly layout: Layout;
  /** Dates and timestamps are in ISO 8601, and not in a pattern of the user's. */
  readonly iso: boolean;
  /** Timestamps may have any offset, so they must be read as TIMESTAMPTZ. */
  readonly offsets: boolean;
}

function objectShape(fields: readonly Field[], options: ShapeOptions): string {
  const members = fields.map(({ name, type }) => member(`"${escaped(name)}"`, valueShape(type, options)));
  if (options.layout === "exact") return `\\{${SPACE}${members.join(`${SPACE},${SPACE}`)}${SPACE}\\}`;
  const ignored = nested(`${STRING}|${WORD}|${NUMBER}`, STRING, options.layout === "flat" ? 0 : IGNORED_DEPTH);
  return listOf(
    "{",
    [...members, member(`"${otherThan(fields.map(({ name }) => [...name]))}"`, ignored)].join("|"),
    "}",
    options.layout,
  );
}

/** How deep a member that the schema does not name may nest. */
export const IGNORED_DEPTH = 3;

function presentShape(type: DataType, options: ShapeOptions): string | undefined {
  switch (type.kind) {
    case "struct":
      return objectShape(type.fields, options);
    case "array":
      return listOf("[", valueShape(type.element, options), "]", options.layout);
    case "map":
      return listOf("{", member(STRING, valueShape(type.value, options)), "}", options.layout);
    case "string":
      return `${STRING}|true|false|${STABLE_NUMBER}`;
    case "boolean":
      return "true|false";
    case "int":
      return `${integer(9)}|1\\d{9}`;
    case "long":
      return `${integer(15)}|[1-8]\\d{15}`;
    case "bigint":
      return `${integer(18)}|[1-8]\\d{18}`;
    case "double":
    case "number":
      return NUMBER;
    case "decimal": {
      // DuckDB reads it through a double.
      const whole = Math.min(type.precision, 15) - type.scale;
      if (whole < 1) return undefined;
      const number = `-?(?:0|[1-9]\\d{0,${whole - 1}})${type.scale > 0 ? `(?:\\.\\d{1,${type.scale}})?` : ""}`;
      return `${number}|"${number}"`;
    }
    case "date":
      return options.iso ? `"${DAY}"` : undefined;
    case "timestamp": {
      const offset = options.offsets ? "[+-](?:0\\d|1[0-5]):[0-5]\\d" : "\\+00:00";
      return options.iso ? `"${DAY}(?:${TIME}(?:Z|${offset})?)?"` : undefined;
    }
    default:
      type.kind satisfies UntypedKind | "binary";
      return undefined;
  }
}

function valueShape(type: DataType, options: ShapeOptions): string {
  const present = presentShape(type, options);
  return present ? `null|${present}` : "null";
}

/** A whole document of this type. Unless the layout is `exact`, it may repeat a key. */
export function documentShape(type: DataType, options: ShapeOptions): string {
  return `${SPACE}(?:${presentShape(type, options)})${SPACE}`;
}

/**
 * A document of any type, every part of which both write back as the same text. It does not check that brackets pair
 * up: `json_valid` must.
 */
export function stableDocument(): string {
  const string = `"(?:[^"\\\\\\x00-\\x1f\\x{10000}-\\x{10ffff}]|${SIMPLE_ESCAPE}|\\\\u[0-9a-cefA-CEF]${HEX}{3})*"`;
  const opening = `[\\[{ \\t\\n\\r]|"[ !#-\\[\\]-\\x{ffff}]*"${SPACE}:`;
  const leaf = `(?:${opening})*(?:${string}|${WORD}|${STABLE_NUMBER}|[\\[{]${SPACE}[\\]}])[\\]} \\t\\n\\r]*`;
  return `${leaf}(?:,${leaf})*`;
}

/** Finds every object that has one of these keys twice. Past an object nested deeper than `depth`, any two count. */
export function repeatedKey(names: readonly string[], depth: number): string {
  const token = '"(?:[^"\\\\]|\\\\.)*"|[^"{}]';
  let between = `(?:${token}|\\{(?s:.*))*`;
  for (let level = 1; level < depth; level++) between = `(?:${token}|\\{${between}\\})*`;
  const keys = [...new Set(names)].map((name) => `"${escaped(name)}"${SPACE}:`);
  return keys.map((key) => `${key}${between}${key}`).join("|");
}
