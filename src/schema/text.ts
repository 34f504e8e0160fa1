import type { DataType, IntegralKind, Row, UntypedKind } from "./data-type.js";
import { daysToDate, MILLIS_PER_DAY, subMillisOf } from "./time.js";

/** What `CAST(... AS STRING)` and `show` spell differently. */
export interface TextStyle {
  readonly nullText: string;
  binary(bytes: Uint8Array): string;
}

/** A value as Spark turns it into text. */
export function toText(value: unknown, type: DataType, style: TextStyle): string {
  if (value === null) return style.nullText;
  switch (type.kind) {
    case "double":
      return doubleText(value as number);
    case "timestamp":
      return timestampText(value as Date);
    case "binary":
      return style.binary(value as Uint8Array);
    case "array":
      return `[${(value as unknown[]).map((item) => toText(item, type.element, style)).join(", ")}]`;
    case "map": {
      const entries = Array.from(
        value as Map<unknown, unknown>,
        ([k, v]) => `${toText(k, type.key, style)} -> ${toText(v, type.value, style)}`,
      );
      return `{${entries.join(", ")}}`;
    }
    case "struct":
      return `{${type.fields.map(({ name, type }) => toText((value as Row)[name], type, style)).join(", ")}}`;
    default:
      type.kind satisfies IntegralKind | UntypedKind | "string" | "boolean" | "number" | "decimal" | "date";
      return String(value);
  }
}

/** Java's `Double.toString`: plain from 0.001 up to ten million, scientific outside. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size === Number.MIN_VALUE) return `${value < 0 ? "-" : ""}4.9E-324`;
  const [digits, exponent] = (size >= 1e-3 && size < 1e7 ? String(value) : value.toExponential()).split("e");
  return (digits.includes(".") ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : "");
}

/** `YYYY-MM-DD hh:mm:ss` in UTC, with as much of the fraction as is not zero. */
export function timestampText(date: Date): string {
  const time = date.toISOString().slice(-13, -1) + String(subMillisOf(date)).padStart(3, "0");
  return `${daysToDate(Math.floor(date.getTime() / MILLIS_PER_DAY))} ${time.replace(/\.?0*$/, "")}`;
}
