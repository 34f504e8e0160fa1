import type { Use } from "../../expression/expression.js";
import { STRING, TIMESTAMP } from "../../schema/data-type.js";
import { MILLIS_PER_DAY } from "../../schema/time.js";
import { define } from "../define.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import { takes } from "../signature.js";
import { daysOf } from "./calendar.js";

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

/** The unit, if it is a constant that names one. */
function knownUnit({ args: [name] }: Use): string | undefined {
  const unit = name.kind === "literal" ? unitOf(String(name.value)) : "";
  return CUTS.has(unit) ? unit : undefined;
}

function unknownUnit(use: Use): Fault {
  const text = `is "{}", which is no unit of date_trunc. Use one of ${[...CUTS.keys()].join(", ")}.`;
  return { code: "INVALID_ARGUMENT", text, column: columnOf(use) };
}

/**
 * The start of a timestamp's year, quarter, month, week (a Monday), day, hour, minute, second or millisecond, in UTC.
 * An unknown unit gives null, or an error where neither argument is nullable.
 *
 * @example
 * Dataset.range(1).selectExpr("date_trunc('month', '2024-01-31 09:30') AS at") // [{ at: new Date("2024-01-01") }]
 */
export const dateTrunc = define("date_trunc", {
  ...takes([STRING, TIMESTAMP], TIMESTAMP),
  total: (use) => knownUnit(use) !== undefined,
  js(use) {
    const known = knownUnit(use);
    return (name: string, time: Date) =>
      CUTS.get(known ?? unitOf(name))?.(time) ?? (use.type.nullable ? null : raise(unknownUnit(use), name));
  },
  duckdb: ([, time], use, sql) => (knownUnit(use) ? `date_trunc('${knownUnit(use)}', ${time})` : sql.inProcess()),
  spark([unit, time], use, sql) {
    const cut = `date_trunc(${unit}, ${time})`;
    if (knownUnit(use) || use.type.nullable) return cut;
    return `coalesce(${cut}, CASE WHEN ${unit} IS NOT NULL AND ${time} IS NOT NULL THEN ${raiseSql(unknownUnit(use), sql, unit)} END)`;
  },
});
