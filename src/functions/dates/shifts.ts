import { DATE, INT } from "../../schema/data-type.js";
import { dateToDays } from "../../schema/time.js";
import { define, native } from "../define.js";
import { takes } from "../signature.js";
import { addDays, dateOf, daysOf, midnight } from "./calendar.js";

/** The same day some months later, or that month's last if it has no such day. */
function inMonth(date: string, months: number, day = Number(date.slice(-2))): string {
  const start = midnight(date);
  const [year, month] = [start.getUTCFullYear(), start.getUTCMonth() + months];
  return dateOf(Math.min(daysOf(year, month, day), daysOf(year, month + 1, 0)));
}

/**
 * The date some days later.
 *
 * @example
 * Dataset.range(1).selectExpr("date_add('2024-02-28', 2) AS d") // [{ d: "2024-03-01" }]
 */
export const dateAdd = define("date_add", {
  ...takes([DATE, INT], DATE),
  js: () => addDays,
  duckdb: ([date, days]) => `${date} + ${days}`,
  spark: native("date_add"),
});

/**
 * The date some days earlier.
 *
 * @example
 * Dataset.range(1).selectExpr("date_sub('2024-03-01', 1) AS d") // [{ d: "2024-02-29" }]
 */
export const dateSub = define("date_sub", {
  ...takes([DATE, INT], DATE),
  js: () => (date: string, days: number) => addDays(date, -days),
  duckdb: ([date, days]) => `${date} - ${days}`,
  spark: native("date_sub"),
});

/**
 * The number of days from the second date to the first.
 *
 * @example
 * Dataset.range(1).selectExpr("datediff('2024-03-01', '2024-02-01') AS n") // [{ n: 29 }]
 */
export const datediff = define("datediff", {
  ...takes([DATE, DATE], INT),
  total: true,
  js: () => (end: string, start: string) => dateToDays(end) - dateToDays(start),
  duckdb: ([end, start]) => `CAST(${end} - ${start} AS INTEGER)`,
  spark: native("datediff"),
});

/**
 * The date some months later. A day that the month lacks becomes its last.
 *
 * @example
 * Dataset.range(1).selectExpr("add_months('2024-01-31', 1) AS d") // [{ d: "2024-02-29" }]
 */
export const addMonths = define("add_months", {
  ...takes([DATE, INT], DATE),
  js: () => inMonth,
  duckdb: ([date, months]) => `CAST(${date} + to_months(${months}) AS DATE)`,
  spark: native("add_months"),
});

/**
 * The last day of the date's month.
 *
 * @example
 * Dataset.range(1).selectExpr("last_day('2024-02-10') AS d") // [{ d: "2024-02-29" }]
 */
export const lastDay = define("last_day", {
  ...takes([DATE], DATE),
  total: true,
  js: () => (date: string) => inMonth(date, 0, 31),
  duckdb: native("last_day"),
  spark: native("last_day"),
});
