import { MILLIS_PER_DAY } from "../../schema/time.js";

/** A cell that holds anything but text. `text` is the value as plain digits or in ISO 8601. */
export interface TypedCell {
  readonly kind: "number" | "code" | "date" | "timestamp" | "time" | "boolean" | "error" | "uncomputed";
  readonly text: string;
  /** The stored number, if there is one. */
  readonly serial?: number;
}

export type Cell = string | TypedCell;

/** How a number format displays a number. A `code` has leading zeros, as a postcode has. */
export interface CellStyle {
  readonly kind: "number" | "code" | "date" | "timestamp" | "time";
  /** The digits of a code. */
  readonly width?: number;
  /** The format ends in `ROW_MARK`. */
  readonly marked?: boolean;
}

/** An empty literal, which shows nothing. It ends the format of the first cell in a written row, so that a row of nulls is read back. */
export const ROW_MARK = '""';

/** The serial number of 1970-01-01 in each date system. */
export const EPOCHS = { 1900: 25_569, 1904: 24_107 };
/** The 1900 system counts a 29 February 1900. */
const PHANTOM_LEAP_DAY = 60;

const BUILT_IN: readonly (readonly [CellStyle["kind"], RegExp])[] = [
  ["date", /^(?:1[4-7]|2[7-9]|3[016]|5[0-8]|7[1-4]|81)$/],
  ["timestamp", /^(?:22|77)$/],
  ["time", /^(?:1[89]|2[01]|3[2-5]|4[5-7]|7[5689]|80)$/],
];

/** `code` is absent for the formats that are built into Excel. */
export function styleOf(id: string, code: string | undefined): CellStyle {
  if (code === undefined) return { kind: BUILT_IN.find(([, ids]) => ids.test(id))?.[0] ?? "number" };
  const marked = code.endsWith(ROW_MARK);
  // Literals, colours and locales hold letters that mean nothing; `[h]` is elapsed time.
  const [bare] = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "").split(";");
  if (/^00+$/.test(code)) return { kind: "code", width: Math.min(code.length, 64) };
  const time = /[hs]/i.test(bare);
  const date = /[yd]/i.test(bare) || (!time && /(?<!\[m?)m/i.test(bare));
  return { marked, kind: date ? (time ? "timestamp" : "date") : time || bare.includes("[") ? "time" : "number" };
}

export function numberCell(serial: number, { kind, width = 0 }: CellStyle, epoch: number): TypedCell {
  if (kind === "date" || kind === "timestamp") return dateCell(serial, kind, epoch);
  if (kind === "time") return { kind, serial, text: clockText(serial) };
  const shown = Number.isInteger(serial) && Math.abs(serial) < 1e15 ? serial : Number(serial.toPrecision(15));
  const text = Math.abs(shown) < 1e21 && !Number.isSafeInteger(Math.trunc(shown)) ? wholeDigits(shown) : String(shown);
  return kind === "code" && /^\d+$/.test(text)
    ? { kind, text: text.padStart(width, "0") }
    : { kind: "number", serial, text };
}

/** Rounds to the millisecond, which is Excel's precision. */
export function dateCell(serial: number, kind: "date" | "timestamp", epoch: number): TypedCell {
  const early = epoch === EPOCHS[1900] && serial >= 1 && serial < PHANTOM_LEAP_DAY + 1;
  const millis = Math.round((serial - epoch + (early ? 1 : 0)) * MILLIS_PER_DAY);
  const date = new Date(millis);
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999) || (early && serial >= PHANTOM_LEAP_DAY))
    return { kind: "error", text: `#DATE(${serial})` };
  return isoCell(date.toISOString().replace(/(?:\.000)?Z$/, ""), kind);
}

export function isoCell(iso: string, kind: CellStyle["kind"]): TypedCell {
  if (!/^\d{4}-/.test(iso)) return { kind: "time", text: iso };
  const midnight = /^[\d-]+(?:T[0:.]+)?$/.test(iso);
  return midnight && kind !== "timestamp"
    ? { kind: "date", text: iso.slice(0, 10) }
    : { kind: "timestamp", text: iso.replace("T", " ") };
}

export function textOf(cell: Cell): string {
  return typeof cell === "string" ? cell : cell.text;
}

/** A column's letters, from its position. */
export function columnLetters(index: number): string {
  return (index < 26 ? "" : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** The 15 digits and then zeros, where JavaScript would print the nearest double's. */
function wholeDigits(value: number): string {
  const [digits, exponent] = value.toExponential(14).split("e");
  return digits.replace(".", "") + "0".repeat(Number(exponent) - 14);
}

function clockText(days: number): string {
  const millis = Math.round(Math.abs(days) * MILLIS_PER_DAY);
  const rest = new Date(millis % 3_600_000).toISOString().slice(13, -1).replace(".000", "");
  return `${days < 0 ? "-" : ""}${String(Math.floor(millis / 3_600_000)).padStart(2, "0")}${rest}`;
}
