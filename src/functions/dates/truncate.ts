import type { Use } from "../../expression/expression.js";
import { DATE, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { MILLIS_PER_DAY } from "../../schema/time.js";
import { nullIfAny } from "../collection.js";
import { define } from "../define.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import type { Operator } from "../operators/arithmetic.js";
import { literalValue, takes } from "../signature.js";
import { dayOf, daysOf, midnight } from "./calendar.js";

type Cut = (time: Date) => Date;

function byMillis(length: number, origin = 0): Cut {
  return (time) => new Date(Math.floor((time.getTime() - origin) / length) * length + origin);
}

function byMonths(length: number): Cut {
  return (time) =>
    new Date(daysOf(time.getUTCFullYear(), time.getUTCMonth() - (time.getUTCMonth() % length), 1) * MILLIS_PER_DAY);
}

const CUTS = new Map<string, Cut>([
  ["year", byMonths(12)],
  ["quarter", byMonths(3)],
  ["month", byMonths(1)],
  // The fifth of January 1970 was a Monday.
  ["week", byMillis(7 * MILLIS_PER_DAY, 4 * MILLIS_PER_DAY)],
  ["day", byMillis(MILLIS_PER_DAY)],
  ["hour", byMillis(3_600_000)],
  ["minute", byMillis(60_000)],
  ["second", byMillis(1000)],
  ["millisecond", byMillis(1)],
  ["microsecond", (time) => time],
]);

function unitOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(yy|yyyy)$/, "year")
    .replace(/^(mm|mon)$/, "month")
    .replace(/^dd$/, "day");
}

/** The arguments of `trunc` are in the other order, and it has only the units above a day. */
function truncation(name: "date_trunc" | "trunc"): Operator {
  const ofDates = name === "trunc";
  const [unitAt, timeAt] = ofDates ? [1, 0] : [0, 1];
  const cuts = new Map([...CUTS].slice(0, ofDates ? 4 : undefined));
  const constantUnit = ({ args }: Use): string | undefined => {
    const unit = unitOf(String(literalValue(args[unitAt])));
    return cuts.has(unit) ? unit : undefined;
  };
  const unknownUnit = (use: Use): Fault => {
    const text = `is "{}", which is no unit of ${name}. Use one of ${[...cuts.keys()].join(", ")}.`;
    return { code: "INVALID_ARGUMENT", text, column: columnOf(use, unitAt) };
  };
  return {
    ...(ofDates ? takes([DATE, STRING], DATE) : takes([STRING, TIMESTAMP], TIMESTAMP)),
    total: (use) => constantUnit(use) !== undefined,
    js(use) {
      const constant = constantUnit(use);
      const cut = (unit: string, time: Date): Date | null =>
        cuts.get(constant ?? unitOf(unit))?.(time) ?? (use.type.nullable ? null : raise(unknownUnit(use), unit));
      if (!ofDates) return cut;
      return (date: string, unit: string) => {
        const start = cut(unit, midnight(date));
        return start && dayOf(start);
      };
    },
    duckdb(args, use, sql) {
      const unit = constantUnit(use);
      return unit ? `CAST(date_trunc('${unit}', ${args[timeAt]}) AS ${sql.type(use.type)})` : sql.inProcess();
    },
    spark(args, use, sql) {
      const cut = `${name}(${args.join(", ")})`;
      if (constantUnit(use) || use.type.nullable) return cut;
      return `coalesce(${cut}, ${nullIfAny(args, raiseSql(unknownUnit(use), sql, args[unitAt]))})`;
    },
  };
}

/**
 * The start of a timestamp's year, quarter, month, week (a Monday), day, hour, minute, second or millisecond, in UTC.
 * An unknown unit gives null, or an error where neither argument is nullable.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30Z") }]).select(($) => ({ at: dateTrunc("month", $.at) })) // [{ at: new Date("2024-01-01") }]
 */
export const dateTrunc = define("date_trunc", truncation("date_trunc"));

/**
 * `trunc(date, unit)`: the first day of a date's year, quarter, month or week. An unknown unit is as in `date_trunc`.
 *
 * @example
 * Dataset.from([{ d: "2024-05-31" }]).select(($) => ({ start: trunc($.d, "quarter") })) // [{ start: "2024-04-01" }]
 */
export const trunc = define("trunc", truncation("trunc"));
