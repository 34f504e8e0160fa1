import { DATE, INT } from "../../schema/data-type.js";
import { dateToDays } from "../../schema/time.js";
import { define, native } from "../define.js";
import { takes } from "../signature.js";
import { addDays, dateOf, dayInLaterMonth, midnight } from "./calendar.js";

/**
 * The date some days later.
 *
 * @example
 * Dataset.from([{ d: "2024-02-28" }]).select(($) => ({ d: dateAdd($.d, 2) })) // [{ d: "2024-03-01" }]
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
 * Dataset.from([{ d: "2024-03-01" }]).select(($) => ({ d: dateSub($.d, 1) })) // [{ d: "2024-02-29" }]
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
 * Dataset.from([{ start: "2024-02-01", end: "2024-03-01" }]).select(($) => ({ n: datediff($.end, $.start) })) // [{ n: 29 }]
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
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ d: addMonths($.d, 1) })) // [{ d: "2024-02-29" }]
 */
export const addMonths = define("add_months", {
  ...takes([DATE, INT], DATE),
  js: () => (date: string, months: number) => dateOf(dayInLaterMonth(midnight(date), months)),
  duckdb: ([date, months]) => `CAST(${date} + to_months(${months}) AS DATE)`,
  spark: native("add_months"),
});

/**
 * The last day of the date's month.
 *
 * @example
 * Dataset.from([{ d: "2024-02-10" }]).select(($) => ({ d: lastDay($.d) })) // [{ d: "2024-02-29" }]
 */
export const lastDay = define("last_day", {
  ...takes([DATE], DATE),
  total: true,
  js: () => (date: string) => dateOf(dayInLaterMonth(midnight(date), 0, 31)),
  duckdb: native("last_day"),
  spark: native("last_day"),
});
