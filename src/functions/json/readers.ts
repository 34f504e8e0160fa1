import type { Use } from "../../expression/expression.js";
import {
  childTypes,
  type DataType,
  type FloatingKind,
  type IntegralKind,
  isFloating,
  type StructType,
  type UntypedKind,
} from "../../schema/data-type.js";
import { parseDecimal } from "../../schema/decimal.js";
import { setField } from "../../schema/fields.js";
import { doubleText } from "../../schema/text.js";
import { daysToDate, MILLIS_PER_DAY } from "../../schema/time.js";
import { parseDate, parseTimestamp } from "../casts/parse.js";
import { failure } from "../collection.js";
import { dateOf } from "../dates/calendar.js";
import { timeParser } from "../dates/parser.js";
import { overflow, raise } from "../faults.js";
import { fitter, rescale } from "../numbers/exact.js";
import { wellFormed } from "../regex/match.js";
import { textToBytes } from "../strings/code-points.js";
import { structBuilder } from "../structs/fields.js";
import { optionsOf } from "./options.js";
import { type Json, type JsonNumber, type JsonObject, quoteJson } from "./syntax.js";

/** Returns `undefined` for JSON that is not of the type. A struct makes such a field null, and tells `onFault`. */
type Reader = (json: Json, onFault: () => void) => unknown;

const NOT_FINITE = /^(NaN|[+-]?Infinity|[+-]INF)$/;

function digitsOf(json: Json): string | undefined {
  return (json as JsonNumber).text;
}

function integerOf(json: Json): bigint | undefined {
  const digits = digitsOf(json) ?? "";
  return /^-?\d+$/.test(digits) ? BigInt(digits) : undefined;
}

function doubleOf(json: Json): number | undefined {
  const text = typeof json === "string" ? NOT_FINITE.exec(json)?.[0] : digitsOf(json);
  return text === undefined ? text : Number(integerOf(json) ?? text.replace("INF", "Infinity"));
}

/** When Spark copies JSON, it escapes the characters outside the Basic Multilingual Plane. */
function requoted(text: string): string {
  return quoteJson(text).replace(/[\ud800-\udfff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Serialises a parsed value again. A string field gets this text when its JSON value is not a string. */
export function rewritten(json: Json): string {
  if (typeof json === "string") return requoted(json);
  if (typeof json !== "object" || json === null) return String(json);
  if (Array.isArray(json)) return `[${json.map(rewritten)}]`;
  if ("members" in json) return `{${json.members.map(([name, value]) => `${requoted(name)}:${rewritten(value)}`)}}`;
  const number = doubleOf(json) as number;
  return String(integerOf(json) ?? (Number.isFinite(number) ? doubleText(number) : `"${number}"`));
}

function bytesOf(json: Json): Uint8Array | undefined {
  const groups = typeof json === "string" ? (json.match(/[^\0- ].{0,3}/gs) ?? []) : [""];
  if (!groups.every((group) => /^[A-Za-z\d+/]{2}(==|[A-Za-z\d+/][A-Za-z\d+/=])$/.test(group))) return undefined;
  return textToBytes(groups.map((group) => atob(group)).join(""));
}

function temporalReader(type: DataType, use: Use): Reader {
  const pattern = optionsOf(use.args).get(`${type.kind}format`);
  const lenient = type.kind === "date" ? parseDate : parseTimestamp;
  const strict = pattern && timeParser(pattern);
  return (json) => {
    if (typeof json === "string") {
      // Old versions of Spark wrote a date as its number of days.
      const isDays = type.kind === "date" && /^[+-]?\d+$/.test(json) && Math.abs(+json) < 2 ** 31;
      if (!strict) return lenient(json) ?? lenient(json.replace("GMT", "")) ?? (isDays ? dateOf(+json) : undefined);
      const time = json ? strict(json) : undefined;
      return time && type.kind === "date" ? daysToDate(Math.floor(time.getTime() / MILLIS_PER_DAY)) : time;
    }
    const seconds = type.kind === "timestamp" ? integerOf(json) : undefined;
    if (seconds === undefined || BigInt.asIntN(64, seconds) !== seconds) return undefined;
    const time = new Date(Number(seconds) * 1000);
    return Number.isNaN(time.getTime()) ? raise(overflow(type, use.label), seconds) : time;
  };
}

function structReader(type: StructType, use: Use): Reader {
  const readers = new Map(type.fields.map((field) => [field.name, readerOf(field.type, use)]));
  const build = structBuilder(type);
  const nulls = type.fields.map(() => null);
  return (json, onFault) => {
    const { members } = json as JsonObject;
    if (!members) return undefined;
    const row = build(nulls);
    for (const [name, member] of members) {
      const read = readers.get(name);
      const value = read?.(member, onFault);
      if (value !== undefined) setField(row, name, value);
      else if (read) onFault();
    }
    return row;
  };
}

export function presentReader(type: DataType, use: Use): Reader {
  if (type.kind === "struct") return structReader(type, use);
  const [first, second] = childTypes(type).map((child) => readerOf(child, use));
  if (isFloating(type)) return doubleOf;
  switch (type.kind) {
    case "array":
      return (json, onFault) => {
        const items = Array.isArray(json) ? json.map((item) => first(item, onFault)) : [undefined];
        return items.includes(undefined) ? undefined : items;
      };
    case "map":
      return (json, onFault) => {
        const entries = (json as JsonObject).members?.map(([k, v]) => [wellFormed(k), second(v, onFault)] as const);
        if (!entries?.every(([, value]) => value !== undefined)) return undefined;
        const map = new Map(entries);
        if (map.size === entries.length) return map;
        throw failure(use, "UNSUPPORTED", "from_json met an object with a repeated key, which a Map cannot hold.");
      };
    case "string":
      return (json) => wellFormed(typeof json === "string" ? json : rewritten(json));
    case "boolean":
      return (json) => (typeof json === "boolean" ? json : undefined);
    case "binary":
      return bytesOf;
    case "date":
    case "timestamp":
      return temporalReader(type, use);
    case "decimal": {
      const pack = fitter(type);
      return (json) => {
        const decimal = parseDecimal(typeof json === "string" ? json.replaceAll(",", "") : (digitsOf(json) ?? ""));
        return decimal && pack(rescale(decimal, type.scale, "half"));
      };
    }
    default: {
      type.kind satisfies IntegralKind | FloatingKind | UntypedKind;
      const pack = fitter(type);
      return (json) => {
        const whole = integerOf(json);
        if (whole === undefined || BigInt.asIntN(type.kind === "int" ? 32 : 64, whole) !== whole) return undefined;
        return pack(whole) ?? raise(overflow(type, use.label), whole);
      };
    }
  }
}

function readerOf(type: DataType, use: Use): Reader {
  const read = presentReader(type, use);
  return (json, onFault) => (json === null ? null : read(json, onFault));
}
