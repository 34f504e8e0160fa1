import type { Decimal } from "../../schema/decimal.js";
import { parseDecimal } from "../../schema/decimal.js";
import { dateToDays, daysToDate, MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import { zoneToUtc } from "../dates/zone.js";

// Spark's grammars for text that is cast. Each parser gives `undefined` for text that Spark refuses.

/** The furthest year that a Date holds on both sides of year 0. */
export const MAX_YEAR = 271820;

/** Drops spaces and control characters from both ends. Numbers with a point keep DEL, as Java's `trim` does. */
function trim(text: string, keepsDelete = false): string {
  const blank = (i: number): boolean => text[i] <= " " || (!keepsDelete && text[i] === "\x7f");
  let [start, end] = [0, text.length];
  while (start < end && blank(start)) start++;
  while (end > start && blank(end - 1)) end--;
  return text.slice(start, end);
}

export function parseBoolean(text: string): boolean | undefined {
  const word = /^(?:(t|true|y|yes|1)|f|false|n|no|0)$/i.exec(trim(text));
  return word ? word[1] !== undefined : undefined;
}

export function parseInteger(text: string): bigint | undefined {
  const digits = trim(text);
  return /^[+-]?0*\d{1,19}$/.test(digits) ? BigInt(digits) : undefined;
}

export function parseDouble(padded: string): number | undefined {
  const text = trim(padded, true);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text)) return Number.parseFloat(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^nan$/i.test(text) || /^[+-]NaN$/.test(text)) return Number.NaN;
  const hex = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(text);
  if (!hex) return undefined;
  const [, sign, whole, fraction = "", power] = hex;
  return Number(`${sign}1`) * (Number(`0x${whole}${fraction}`) / 16 ** fraction.length) * 2 ** Number(power);
}

export function parseDecimalText(text: string): Decimal | undefined {
  return parseDecimal(trim(text, true).replace(/(?!\d)\p{Nd}/gu, asciiDigit));
}

/** Java parses the digits of every script. Unicode keeps them in runs of ten, from zero. */
function asciiDigit(digit: string): string {
  let run = 0;
  while (/\p{Nd}/u.test(String.fromCharCode(digit.charCodeAt(0) - run - 1))) run++;
  return digit.length > 1 ? digit : String(run % 10);
}

export function parseDate(text: string): string | undefined {
  if (text.length === 10 && /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/.test(text)) return text;
  const parts = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s.exec(trim(text));
  const days = parts ? daysOf(parts[1], parts[2], parts[3]) : Number.NaN;
  return Number.isNaN(days) ? undefined : daysToDate(days);
}

function daysOf(year: string, month = "1", day = "1"): number {
  if (Math.abs(Number(year)) > MAX_YEAR) return Number.NaN;
  return dateToDays(`${year.replace(/^([+-]?)0(?=\d{6})/, "$1")}-${month}-${day}`);
}

const TIMESTAMP =
  /^(?:([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?))?)?$|(?:([+-]?\d{4,6})-(\d\d?)-(\d\d?)[ T]|T|(?=\d\d?:))(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$)/s;

export function parseTimestamp(text: string): Date | undefined {
  const parts = TIMESTAMP.exec(trim(text));
  if (!parts) return undefined;
  const [year, month, day] = parts.slice(parts[1] ? 1 : 4);
  const [hour = "0", minute = "0", second = "0", fraction = "", zone] = parts.slice(7);
  if (+hour > 23 || +minute > 59 || +second > 59) return undefined;
  // A time without a date is today's.
  const days = year ? daysOf(year, month, day) : Math.floor(Date.now() / MILLIS_PER_DAY);
  const micros = Number(fraction.slice(0, 6).padEnd(6, "0"));
  const local = days * MILLIS_PER_DAY + ((+hour * 60 + +minute) * 60 + +second) * 1000;
  const millis = zone === undefined ? local : zoneToUtc(local, trim(zone));
  return Number.isNaN(millis) ? undefined : timestampOf(millis + Math.floor(micros / 1000), micros % 1000);
}
