import { RowcastError } from "../../errors/error.js";
import { dateToDays, daysToDate, MILLIS_PER_DAY } from "../../schema/time.js";

/** The date of a day since 1970. Spark's calendar reaches further than JavaScript's. */
export function dateOf(days: number): string {
  if (Math.abs(days) <= 1e8) return daysToDate(days);
  throw new RowcastError("OVERFLOW", "A date would be more than 273,000 years from 1970. Check the amount added.");
}

export function addDays(date: string, days: number): string {
  return dateOf(dateToDays(date) + days);
}

export function midnight(date: string): Date {
  return new Date(dateToDays(date) * MILLIS_PER_DAY);
}

/** Days since 1970. The month counts from 0, and it and the day may run over. */
export function daysOf(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month, day) / MILLIS_PER_DAY;
}

export function dayOf(time: Date): string {
  return daysToDate(Math.floor(time.getTime() / MILLIS_PER_DAY));
}
