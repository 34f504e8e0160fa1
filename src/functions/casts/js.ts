import { admitValue } from "../../schema/check.js";
import {
  BIGINT,
  type ContainerKind,
  type DataType,
  DOUBLE,
  type IntegralKind,
  isFloating,
  isIntegral,
  isNumeric,
  type Row,
  type UntypedKind,
} from "../../schema/data-type.js";
import type { Decimal } from "../../schema/decimal.js";
import { setField } from "../../schema/fields.js";
import { keyer } from "../../schema/key.js";
import { type TextStyle, toText } from "../../schema/text.js";
import { fromMicros, toMicros } from "../../schema/time.js";
import { dayOf, midnight } from "../dates/calendar.js";
import { overflow, raise } from "../faults.js";
import { decimalOf, fitter, rangeOf, rescale, scaleOf } from "../numbers/exact.js";
import {
  type Conversion,
  checksDigits,
  checksNull,
  enumToCheck,
  invalidFault,
  keepsValue,
  misfitFault,
  nullFault,
  partsOf,
} from "./conversion.js";
import { parseBoolean, parseDate, parseDecimalText, parseDouble, parseInteger, parseTimestamp } from "./parse.js";

type Change = (value: unknown) => unknown;
/** Returns `undefined` for a value that cannot be converted. */
type Attempt = (value: never) => unknown;

const CAST_STYLE: TextStyle = {
  nullText: "null",
  binary: (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes),
};

/** The most seconds from 1970 that a Date holds. */
export const MAX_SECONDS = 8.64e12;

/** A value as `CAST(... AS STRING)` spells it. */
function castText(value: unknown, type: DataType): string {
  return toText(value, type, CAST_STYLE);
}

export function converter(conversion: Conversion): Change {
  const { from, to } = conversion;
  const widens = (from.kind === "int" || from.kind === "long") && (to.kind === "long" || isFloating(to));
  const change = widens || keepsValue(conversion) ? undefined : presentConverter(conversion);
  if (checksNull(conversion))
    return (value) => (value === null ? raise(nullFault(conversion), null) : change ? change(value) : value);
  return change ? (value) => (value === null ? null : change(value)) : (value) => value;
}

function presentConverter(conversion: Conversion): Change {
  const { from, to, column } = conversion;
  if (from.kind === "opaque" || from.kind === "null") return (value) => admitValue(value, to, `column "${column}"`);
  const parts = partsOf(conversion);
  const changes = parts.map(converter);
  switch (to.kind) {
    case "array":
      return (items) => (items as unknown[]).map(changes[0]);
    case "map":
      return (map) => {
        const entries = Array.from(map as Map<unknown, unknown>, ([k, v]) => [changes[0](k), changes[1](v)] as const);
        const keyOf = keyer(to.key);
        if (new Set(entries.map(([key]) => keyOf(key))).size === entries.length) return new Map(entries);
        const text = "is {}, whose keys are no longer distinct when converted. Use a wider key type.";
        return raise({ code: "INVALID_ARGUMENT", text, column }, map, castText(map, from));
      };
    case "struct":
      return (source) => {
        const row: Row = {};
        for (const [i, { field }] of parts.entries())
          setField(row, to.fields[i].name, changes[i](field === undefined ? null : (source as Row)[field]));
        return row;
      };
    case "string": {
      const allowed = enumToCheck(conversion);
      return (value) => {
        const text = castText(value, from);
        if (!allowed || allowed.includes(text)) return text;
        return conversion.mode === "try" ? null : raise(invalidFault(conversion), text);
      };
    }
    default:
      return simpleConverter(conversion);
  }
}

function simpleConverter(conversion: Conversion): Change {
  const { from, to, mode, column } = conversion;
  const attempt = attempter(from, to) as Change;
  const loses = checksDigits(conversion) ? digitsTest(from, to) : undefined;
  return (value) => {
    if (loses?.(value)) raise(invalidFault(conversion), value);
    const result = attempt(value);
    if (result !== undefined) return result;
    // Spark can represent this value, so even try_cast must fail and not give null.
    if (to.kind === "long" && (attempter(from, BIGINT) as Change)(value) !== undefined)
      raise(overflow(to, column), value);
    const absent = to.kind === "decimal" && to.nullable && isFloating(from) && !Number.isFinite(value);
    return mode === "try" || absent ? null : raise(misfitFault(conversion), value, castText(value, from));
  };
}

function digitsTest(from: DataType, to: DataType): (value: unknown) => boolean {
  if (isFloating(from) && isIntegral(to)) return (value) => !Number.isInteger(value);
  return (value) => {
    if (isFloating(from) && !Number.isFinite(value)) return true;
    const decimal = decimalOf(value, from);
    return rescale(decimal, scaleOf(to), "floor") !== rescale(decimal, scaleOf(to), "ceil");
  };
}

function attempter(from: DataType, to: DataType): Attempt {
  if (from.kind === "string") return parser(to);
  if (from.kind === "date") return midnight;
  if (to.kind === "date") return dayOf;
  if (to.kind === "boolean") return (value) => Number(value) !== 0;
  if (to.kind === "timestamp") return (value) => secondsToTimestamp(value, from);
  if (isNumeric(from)) return numberAttempter(from, to);
  const fromDouble = numberAttempter(DOUBLE, to) as Change;
  if (from.kind === "boolean") return (value) => fromDouble(Number(value));
  return (time: Date) => fromDouble(isIntegral(to) ? Math.floor(time.getTime() / 1000) : Number(toMicros(time)) / 1e6);
}

function numberAttempter(from: DataType, to: DataType): Attempt {
  if (isFloating(to)) return Number;
  if (from.kind !== "decimal" && (to.kind === "int" || to.kind === "long")) {
    const [least, most] = rangeOf(to);
    return (value) => {
      const whole = Math.trunc(Number(value)) + 0;
      return whole >= least && whole <= most ? whole : undefined;
    };
  }
  const pack = decimalFitter(to);
  if (!isFloating(from)) return (value) => pack(decimalOf(value, from));
  return (value: number) => {
    if (!Number.isFinite(value)) return undefined;
    if (to.kind === "decimal") return pack(decimalOf(value, from));
    // As a double, the greatest BIGINT is 2^63, and Spark casts that back without an overflow.
    return pack({ unscaled: BigInt(Math.trunc(value)) - BigInt(value === 2 ** 63), scale: 0 });
  };
}

function decimalFitter(to: DataType): (decimal: Decimal | undefined) => unknown {
  const pack = fitter(to);
  return (decimal) => decimal && pack(rescale(decimal, scaleOf(to), to.kind === "decimal" ? "half" : "down"));
}

function secondsToTimestamp(value: unknown, from: DataType): Date | undefined {
  if (!(Math.abs(Number(value)) <= MAX_SECONDS)) return undefined;
  if (isFloating(from)) return fromMicros(BigInt(Math.trunc((value as number) * 1e6)));
  return fromMicros(rescale(decimalOf(value, from), 6, "down"));
}

function parser(to: DataType): (text: string) => unknown {
  switch (to.kind) {
    case "boolean":
      return parseBoolean;
    case "binary":
      return (text) => new TextEncoder().encode(text);
    case "date":
      return parseDate;
    case "timestamp":
      return parseTimestamp;
    case "double":
    case "number":
      return parseDouble;
    case "decimal": {
      const pack = decimalFitter(to);
      return (text) => pack(parseDecimalText(text));
    }
    default: {
      to.kind satisfies IntegralKind | ContainerKind | UntypedKind | "string";
      const pack = fitter(to);
      return (text) => {
        const value = parseInteger(text);
        return value === undefined ? value : pack(value);
      };
    }
  }
}
