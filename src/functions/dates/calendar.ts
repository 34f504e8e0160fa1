import { RowcastError } from "../../errors/error.js";
import {
  dateToDays,
  daysToDate,
  fromMicros,
  MILLIS_PER_DAY,
  subMillisOf,
  timestampOf,
  toMicros,
} from "../../schema/time.js";

/** The range of a Date, in milliseconds on either side of 1970. */
export const MAX_MILLIS = 8.64e15;

function outOfRange(): RowcastError {
  return new RowcastError("OVERFLOW", "A date would be more than 273,000 years from 1970. Check the amount added.");
}

/** The date of a day since 1970. Spark's calendar reaches further than JavaScript's. */
export function dateOf(days: number): string {
  if (Math.abs(days) <= 1e8) return daysToDate(days);
  throw outOfRange();
}

export function checkedTimestamp(millis: number, subMillis: number): Date {
  if (Math.abs(millis) <= MAX_MILLIS) return timestampOf(millis, subMillis);
  throw outOfRange();
}

/** The day, since 1970, that is some months later, or that month's last. It is NaN if no Date holds it. */
export function dayInLaterMonth(time: Date, months: number, day = time.getUTCDate()): number {
  const [year, month] = [time.getUTCFullYear(), time.getUTCMonth() + months];
  return Math.min(daysOf(year, month, day), daysOf(year, month + 1, 0));
}

/** Adds months, which keep the time of day, and then microseconds. */
export function shiftTime(time: Date, months: number, micros: bigint): Date {
  const days = months && dayInLaterMonth(time, months) - Math.floor(time.getTime() / MILLIS_PER_DAY);
  const later = months ? checkedTimestamp(time.getTime() + days * MILLIS_PER_DAY, subMillisOf(time)) : time;
  const result = micros ? fromMicros(toMicros(later) + micros) : later;
  if (Number.isNaN(result.getTime())) throw outOfRange();
  return result;
}

export function addDays(date: string, days: number): string {
  return dateOf(dateToDays(date) + days);
}

export function midnight(date: string): Date {
  return new Date(dateToDays(date) * MILLIS_PER_DAY);
}

/** Days since 1970. The month counts from 0, and an excess month or day carries over. */
export function daysOf(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month, day) / MILLIS_PER_DAY;
}

export function dayOf(time: Date): string {
  return daysToDate(Math.floor(time.getTime() / MILLIS_PER_DAY));
}
