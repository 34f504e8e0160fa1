import {
  type ContainerKind,
  type DataType,
  isNumeric,
  type NumericKind,
  type UntypedKind,
} from "../../schema/data-type.js";
import { absent, Fault, invalid, misfit } from "../rows/fault.js";
import type { Conventions } from "./conventions.js";
import { dateReader } from "./dates.js";
import { numberReader } from "./numbers.js";

/** Returns a column's value, or a Fault. */
export type TextReader = (text: string) => unknown;

// The usual words, then what people and spreadsheets write in German, French, Spanish, Portuguese, Italian and Dutch.
export const BOOLEANS = new Map([
  ..."true t yes y 1 on ja oui sí sì si sim wahr vrai verdadero verdadeiro vero waar"
    .split(" ")
    .map((word) => [word, true] as const),
  ..."false f no n 0 off nein non não nee falsch faux falso onwaar".split(" ").map((word) => [word, false] as const),
]);

/** What programs and people write for a missing value. */
export const NULL_WORD = /^(?:#?n\/?a|null|none|nil|nan|\\N|-+|\?)$/i;

/** Parses a scalar from its text. Text stays as it is; any other type takes blank text for null. */
export function scalarReader(type: DataType, conventions: Conventions): TextReader {
  if (type.kind === "string") {
    const allowed = type.values && new Set(type.values);
    return allowed ? (text) => (allowed.has(text) ? text : misfit(text, type)) : (text) => text;
  }
  const read = spellingReader(type, conventions);
  const { nullValue, delimiter } = conventions.options;
  return (text) => {
    const value = read(text);
    if (!(value instanceof Fault)) return value;
    const trimmed = text.trim();
    if (trimmed === "" || trimmed === nullValue) return absent(type);
    if (delimiter === undefined || !NULL_WORD.test(trimmed)) return value;
    return value.advising("If it stands for null, pass it as the nullValue option.");
  };
}

function spellingReader(type: DataType, conventions: Conventions): TextReader {
  if (isNumeric(type)) return numberReader(type, conventions.column());
  if (type.kind === "date" || type.kind === "timestamp") return dateReader(type, conventions.column());
  if (type.kind === "boolean") return (text) => BOOLEANS.get(text.trim().toLowerCase()) ?? misfit(text, type);
  if (type.kind === "binary") return binaryOf;
  type.kind satisfies NumericKind | ContainerKind | UntypedKind | "string";
  return (text) => misfit(text, type);
}

/** Base64, or the `[0A FF]` that Spark writes in CSV. */
function binaryOf(text: string): Uint8Array | Fault {
  const hex = /^\[[\dA-F ]*\]$/.test(text) ? text.slice(1, -1).replaceAll(" ", "") : undefined;
  if (hex !== undefined && hex.length % 2 === 0)
    return new Uint8Array(hex.length / 2).map((_, i) => Number.parseInt(hex.slice(2 * i, 2 * i + 2), 16));
  const bytes = text.length % 4 === 0 && /^[A-Za-z\d+/]*(?:(?<=[^=])==?)?$/.test(text) ? atob(text) : undefined;
  if (bytes === undefined || btoa(bytes) !== text) return invalid(text, "is not base64, as binary requires.");
  return new Uint8Array(bytes.length).map((_, i) => bytes.charCodeAt(i));
}
