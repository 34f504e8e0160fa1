import type { Implementation, Sql } from "../../expression/definition.js";
import { DATE, type DataType, INT, TIMESTAMP } from "../../schema/data-type.js";
import { MILLIS_PER_DAY } from "../../schema/time.js";
import { MAX_YEAR } from "../casts/parse.js";
import { nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { type Fault, raise, raiseSql } from "../faults.js";
import type { Operator } from "../operators/arithmetic.js";
import { takes } from "../signature.js";
import { dateOf, daysOf, midnight } from "./calendar.js";
import { FIELDS } from "./pattern.js";

function part(name: string, of: DataType, js: Implementation): Operator {
  return {
    ...takes([of], INT),
    total: true,
    js: () => js,
    duckdb: ([value]) => `CAST(${name}(${value}) AS INTEGER)`,
    spark: native(name),
  };
}

/**
 * The year of a date.
 *
 * @example
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ n: year($.d) })) // [{ n: 2024 }]
 */
export const year = define(
  "year",
  part("year", DATE, (date: string) => Number(date.slice(0, -6))),
);

/**
 * The month of a date, from 1.
 *
 * @example
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ n: month($.d) })) // [{ n: 1 }]
 */
export const month = define(
  "month",
  part("month", DATE, (date: string) => Number(date.slice(-5, -3))),
);

/**
 * The day of the month.
 *
 * @example
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ n: day($.d) })) // [{ n: 31 }]
 */
export const day = define(
  "day",
  part("day", DATE, (date: string) => Number(date.slice(-2))),
);

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday.
 *
 * @example
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ n: dayofweek($.d) })) // [{ n: 4 }]
 */
export const dayofweek = define("dayofweek", {
  ...part("dayofweek", DATE, (date: string) => midnight(date).getUTCDay() + 1),
  duckdb: ([date]) => `CAST(dayofweek(${date}) + 1 AS INTEGER)`,
});

/**
 * The quarter of the year, from 1 to 4.
 *
 * @example
 * Dataset.from([{ d: "2024-05-31" }]).select(($) => ({ n: quarter($.d) })) // [{ n: 2 }]
 */
export const quarter = define(
  "quarter",
  part("quarter", DATE, (date: string) => FIELDS.Q(midnight(date))),
);

/**
 * The day of the year, from 1.
 *
 * @example
 * Dataset.from([{ d: "2024-02-01" }]).select(($) => ({ n: dayofyear($.d) })) // [{ n: 32 }]
 */
export const dayofyear = define(
  "dayofyear",
  part("dayofyear", DATE, (date: string) => FIELDS.D(midnight(date))),
);

/**
 * The ISO 8601 week, from 1 to 53. A week starts on a Monday, and belongs to the year of its Thursday.
 *
 * @example
 * Dataset.from([{ d: "2024-12-30" }]).select(($) => ({ n: weekofyear($.d) })) // [{ n: 1 }]
 */
export const weekofyear = define(
  "weekofyear",
  part("weekofyear", DATE, (date: string) => {
    const time = midnight(date);
    const thursday = new Date(time.getTime() + (4 - (time.getUTCDay() || 7)) * MILLIS_PER_DAY);
    return Math.ceil(FIELDS.D(thursday) / 7);
  }),
);

/**
 * The hour of a timestamp in UTC, from 0 to 23.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30:15Z") }]).select(($) => ({ n: hour($.at) })) // [{ n: 9 }]
 */
export const hour = define("hour", part("hour", TIMESTAMP, FIELDS.H));

/**
 * The minute of a timestamp.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30:15Z") }]).select(($) => ({ n: minute($.at) })) // [{ n: 30 }]
 */
export const minute = define("minute", part("minute", TIMESTAMP, FIELDS.m));

/**
 * The whole second of a timestamp.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30:15Z") }]).select(($) => ({ n: second($.at) })) // [{ n: 15 }]
 */
export const second = define("second", part("second", TIMESTAMP, FIELDS.s));

const NO_SUCH_DAY: Fault = {
  code: "INVALID_ARGUMENT",
  text: "would be the date {}, which the calendar does not have.",
};

function makeDateSql([y, m, d]: readonly string[], _: unknown, sql: Sql): string {
  const february = `CASE WHEN ${y} % 4 = 0 AND (${y} % 100 <> 0 OR ${y} % 400 = 0) THEN 29 ELSE 28 END`;
  const length = `CASE WHEN ${m} = 2 THEN ${february} WHEN ${m} = 4 OR ${m} = 6 OR ${m} = 9 OR ${m} = 11 THEN 30 ELSE 31 END`;
  const exists = `${y} BETWEEN -${MAX_YEAR} AND ${MAX_YEAR} AND ${m} BETWEEN 1 AND 12 AND ${d} BETWEEN 1 AND ${length}`;
  const failure = raiseSql(NO_SUCH_DAY, sql, `concat(${y}, '-', ${m}, '-', ${d})`);
  return `CASE WHEN ${exists} THEN make_date(${y}, ${m}, ${d}) ELSE ${nullIfAny([y, m, d], failure)} END`;
}

/**
 * `make_date(year, month, day)`: that date. One that the calendar lacks is an error.
 *
 * @example
 * Dataset.from([{ y: 2024, m: 2 }]).select(($) => ({ first: makeDate($.y, $.m, 1) })) // [{ first: "2024-02-01" }]
 */
export const makeDate = define("make_date", {
  ...takes([INT, INT, INT], DATE),
  js: () => (y: number, m: number, d: number) => {
    const exists = Math.abs(y) <= MAX_YEAR && m >= 1 && m <= 12 && d >= 1 && daysOf(y, m - 1, d) < daysOf(y, m, 1);
    return exists ? dateOf(daysOf(y, m - 1, d)) : raise(NO_SUCH_DAY, `${y}-${m}-${d}`);
  },
  duckdb: makeDateSql,
  spark: makeDateSql,
});
