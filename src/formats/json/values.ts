import { JsonNumber } from "../../functions/json/syntax.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Field,
  isFloating,
  isNumeric,
  type MapType,
  type Row,
} from "../../schema/data-type.js";
import { setField } from "../../schema/fields.js";
import { absent, Fault, invalid, misfit } from "../rows/fault.js";
import { nameKey } from "../rows/names.js";
import type { Conventions } from "../spellings/conventions.js";
import { numberOf } from "../spellings/numbers.js";
import { scalarReader, type TextReader } from "../spellings/scalars.js";
import { entriesOf, isObject, jsonText, losesDigits, parseExactly, parseQuickly } from "./parse.js";

/** Returns a column's value, or a Fault, for parsed JSON. */
type ValueReader = (value: unknown) => unknown;

export interface JsonRules {
  readonly conventions: Conventions;
  /** An inferred string column stands for mixed values, so it takes arrays and objects too, as their text. */
  readonly declared: boolean;
  /** A key that an object lacks stays out of its row, for a validator that tells absent from null. */
  readonly keepsAbsent?: boolean;
}

const HALF_CHARACTER = /\p{Surrogate}/u;
const MAX_CACHED_KEYS = 10_000;

/** Reads any type from text, as a CSV cell or a map's key holds it: an array, map or struct is JSON. */
export function textReader(type: DataType, rules: JsonRules): TextReader {
  if (type.kind === "opaque") return (text) => text;
  if (childTypes(type).length === 0) return scalarReader(type, rules.conventions);
  const read = parsing(type, valueReader(type, rules));
  return (text) => (text.trim() === "" ? absent(type) : read(text));
}

/** Feeds a reader from JSON.parse where that loses nothing, and otherwise from the exact parser. */
export function parsing(type: DataType, read: ValueReader): TextReader {
  const keepsOrder = containsKind(type, "map");
  const decimals = containsKind(type, "decimal");
  const keepsDigits = decimals || (["int", "long", "bigint"] as const).some((kind) => containsKind(type, kind));
  return (text) => {
    const quick = keepsOrder || (keepsDigits && losesDigits(text, decimals)) ? undefined : parseQuickly(text);
    if (quick !== undefined) {
      const result = read(quick);
      if (!(result instanceof Fault)) return result;
    }
    const exact = parseExactly(text);
    return exact instanceof Fault ? exact : read(exact);
  };
}

function valueReader(type: DataType, rules: JsonRules): ValueReader {
  const read = presentReader(type, rules);
  const missing = absent(type);
  return (value) => {
    if (value === null || value === undefined) return missing;
    const result = read(value);
    return result === undefined ? misfit(shown(value), type) : result;
  };
}

/** The form of a value in an error or a reject: a number only if that is exact, and JSON text if it has parts. */
function shown(value: unknown): unknown {
  if (value instanceof JsonNumber) return String(Number(value.text)) === value.text ? Number(value.text) : value.text;
  return typeof value === "object" ? jsonText(value) : value;
}

/** Like a ValueReader, but it returns `undefined` for a value of the wrong kind. */
function presentReader(type: DataType, rules: JsonRules): ValueReader {
  if (type.kind === "opaque") return asParsed;
  if (type.kind === "array") return arrayReader(valueReader(type.element, rules));
  if (type.kind === "map") return mapReader(type, rules);
  if (type.kind === "struct") return objectReader(type.fields, rules);
  const fromText = scalarReader(type, rules.conventions);
  if (type.kind === "string")
    return (value) => {
      if (typeof value === "string")
        return HALF_CHARACTER.test(value) ? invalid(value, "holds half of a surrogate pair.") : fromText(value);
      const isScalar = value instanceof JsonNumber || typeof value === "boolean";
      const mixed = (type.anyJson || !rules.declared) && (value instanceof Map || Array.isArray(value));
      return isScalar || mixed ? fromText(jsonText(value)) : undefined;
    };
  const other = isNumeric(type) ? numberReader(type) : type.kind === "boolean" ? booleanOf : () => undefined;
  return (value) => (typeof value === "string" ? fromText(value) : other(value));
}

/** The value as JSON.parse would give it. */
function asParsed(value: unknown): unknown {
  if (value instanceof JsonNumber) return Number(value.text);
  if (Array.isArray(value)) return value.map(asParsed);
  return value instanceof Map ? Object.fromEntries(Array.from(value, ([key, item]) => [key, asParsed(item)])) : value;
}

function booleanOf(value: unknown): boolean | undefined {
  return typeof value === "boolean" ? value : undefined;
}

function numberReader(type: DataType): ValueReader {
  const floating = isFloating(type);
  const small = type.kind === "int" || type.kind === "long";
  return (value) => {
    if (typeof value === "number") {
      if (floating) return Number.isFinite(value) ? value : undefined;
      return small && (value | 0) === value ? value | 0 : numberOf(String(value), type, value);
    }
    if (!(value instanceof JsonNumber)) return undefined;
    return floating && !/\d/.test(value.text) ? Number(value.text) : numberOf(value.text, type, shown(value));
  };
}

function arrayReader(read: ValueReader): ValueReader {
  return (items) => {
    if (!Array.isArray(items)) return undefined;
    const result = items.map(read);
    const bad = result.findIndex((item) => item instanceof Fault);
    return bad < 0 ? result : (result[bad] as Fault).within(`[${bad}]`);
  };
}

function mapReader(type: MapType, rules: JsonRules): ValueReader {
  const readKey = textReader({ ...type.key, nullable: false }, rules);
  const readValue = valueReader(type.value, rules);
  return (object) => {
    const entries = entriesOf(object);
    if (!entries) return undefined;
    const map = new Map<unknown, unknown>();
    for (const [name, item] of entries) {
      const key = readKey(name);
      const value = map.has(key) ? invalid(name, "repeats an earlier key of the map.") : readValue(item);
      const fault = key instanceof Fault ? key : value;
      if (fault instanceof Fault) return fault.within(`[${JSON.stringify(name)}]`);
      map.set(key, value);
    }
    return map;
  };
}

/** Binds an object's keys to fields by name. `defaults` holds, by position, the values or Faults of absent keys. */
export function objectReader(
  fields: readonly Field[],
  rules: JsonRules,
  defaults: readonly unknown[] = [],
): (object: unknown) => Row | Fault | undefined {
  const names = fields.map(({ name }) => name);
  const readers = fields.map(({ type }) => valueReader(type, rules));
  const otherSpelling = otherSpellingFinder(names);
  return (object) => {
    if (!isObject(object)) return undefined;
    const row: Row = {};
    let fault: Fault | undefined;
    for (let i = 0; i < names.length; i++) {
      const name = names[i];
      let found = object instanceof Map ? object.get(name) : Object.hasOwn(object, name) ? object[name] : undefined;
      if (found === undefined) found = otherSpelling(object, i);
      if (found === undefined && defaults[i] === undefined && rules.keepsAbsent) continue;
      const value = found === undefined && defaults[i] !== undefined ? defaults[i] : readers[i](found);
      // The remaining fields are still parsed, since they help to infer the file's number and date formats.
      if (value instanceof Fault) fault ??= value.within(name);
      else setField(row, name, value);
    }
    return fault ?? row;
  };
}

function otherSpellingFinder(names: readonly string[]): (object: Row | Map<string, unknown>, index: number) => unknown {
  const wanted = names.map(nameKey);
  const known = new Map<string, string>();
  let last: unknown;
  let values = new Map<string, unknown>();
  return (object, index) => {
    if (object !== last) {
      [last, values] = [object, new Map()];
      if (known.size > MAX_CACHED_KEYS) known.clear();
      for (const [name, value] of entriesOf(object) ?? []) {
        if (!known.has(name)) known.set(name, nameKey(name));
        values.set(known.get(name) as string, value);
      }
    }
    return values.get(wanted[index]);
  };
}
