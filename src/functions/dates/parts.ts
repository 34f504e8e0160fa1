import type { Implementation } from "../../expression/definition.js";
import { DATE, type DataType, INT, TIMESTAMP } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import type { Operator } from "../operators/arithmetic.js";
import { takes } from "../signature.js";
import { midnight } from "./calendar.js";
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
 * Dataset.range(1).selectExpr("year('2024-01-31') AS n") // [{ n: 2024 }]
 */
export const year = define(
  "year",
  part("year", DATE, (date: string) => Number(date.slice(0, -6))),
);

/**
 * The month of a date, from 1.
 *
 * @example
 * Dataset.range(1).selectExpr("month('2024-01-31') AS n") // [{ n: 1 }]
 */
export const month = define(
  "month",
  part("month", DATE, (date: string) => Number(date.slice(-5, -3))),
);

/**
 * The day of the month.
 *
 * @example
 * Dataset.range(1).selectExpr("day('2024-01-31') AS n") // [{ n: 31 }]
 */
export const day = define(
  "day",
  part("day", DATE, (date: string) => Number(date.slice(-2))),
);

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday.
 *
 * @example
 * Dataset.range(1).selectExpr("dayofweek('2024-01-31') AS n") // [{ n: 4 }]
 */
export const dayofweek = define("dayofweek", {
  ...part("dayofweek", DATE, (date: string) => midnight(date).getUTCDay() + 1),
  duckdb: ([date]) => `CAST(dayofweek(${date}) + 1 AS INTEGER)`,
});

/**
 * The hour of a timestamp in UTC, from 0 to 23.
 *
 * @example
 * Dataset.range(1).selectExpr("hour('2024-01-31 09:30:15') AS n") // [{ n: 9 }]
 */
export const hour = define("hour", part("hour", TIMESTAMP, FIELDS.H));

/**
 * The minute of a timestamp.
 *
 * @example
 * Dataset.range(1).selectExpr("minute('2024-01-31 09:30:15') AS n") // [{ n: 30 }]
 */
export const minute = define("minute", part("minute", TIMESTAMP, FIELDS.m));

/**
 * The whole second of a timestamp.
 *
 * @example
 * Dataset.range(1).selectExpr("second('2024-01-31 09:30:15') AS n") // [{ n: 15 }]
 */
export const second = define("second", part("second", TIMESTAMP, FIELDS.s));
