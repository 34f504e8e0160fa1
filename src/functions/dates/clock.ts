import { literal } from "../../expression/expression.js";
import { DATE, type DataType, TIMESTAMP } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import type { Operator } from "../operators/arithmetic.js";
import { takes } from "../signature.js";
import { dayOf } from "./calendar.js";

/** An action replaces the call with a constant. Only a stream on Spark, which has its own clock, runs it as it is. */
function clock(name: string, type: DataType, read: (now: Date) => unknown): Operator {
  return {
    ...takes([], type),
    total: true,
    perAction: (_, now) => literal(read(now), type),
    js() {
      const value = read(new Date());
      return () => value;
    },
    duckdb: (_, __, sql) => sql.literal(read(new Date()), type),
    spark: native(name),
  };
}

/**
 * The day in UTC on which the action started.
 *
 * @example
 * Dataset.from([{ due: "2024-01-31" }]).select(($) => ({ late: datediff(currentDate(), $.due).gt(0) })) // [{ late: true }]
 */
export const currentDate = define("current_date", clock("current_date", DATE, dayOf));

/**
 * The time at which the action, or a stream's batch, started. It is the same for every row and every step.
 *
 * @example
 * Dataset.from([{ at: new Date(0) }]).select(($) => ({ past: $.at.lt(currentTimestamp()) })) // [{ past: true }]
 */
export const currentTimestamp = define(
  "current_timestamp",
  clock("current_timestamp", TIMESTAMP, (now) => now),
);
