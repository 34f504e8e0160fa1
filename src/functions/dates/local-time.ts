import type { Lowering } from "../../expression/definition.js";
import { STRING, TIMESTAMP } from "../../schema/data-type.js";
import { subMillisOf } from "../../schema/time.js";
import { define, native } from "../define.js";
import { columnOf, raise } from "../faults.js";
import type { Operator } from "../operators/arithmetic.js";
import { literalValue, takes } from "../signature.js";
import { checkedTimestamp } from "./calendar.js";
import { findZone, requireZone, ZONE_ADVICE, type Zone } from "./zone.js";
import { fromUtcSql, toUtcSql } from "./zone-sql.js";

function shifting(shift: (zone: Zone, millis: number) => number): Pick<Operator, "arity" | "type" | "js"> {
  const { arity, type } = takes([TIMESTAMP, STRING], TIMESTAMP);
  return {
    arity,
    type(args, site) {
      const name = literalValue(args[1]);
      if (typeof name === "string") requireZone(name, `The zone of ${site.name}`);
      return type(args, site);
    },
    js(use) {
      const text = `is "{}", which is not a known time zone. ${ZONE_ADVICE}`;
      return (time: Date, name: string) => {
        const zone = findZone(name) ?? raise({ code: "INVALID_ARGUMENT", text, column: columnOf(use, 1) }, name);
        return checkedTimestamp(shift(zone, time.getTime()), subMillisOf(time));
      };
    },
  };
}

function shiftingSql(shifted: typeof toUtcSql): Lowering {
  return ([time], { args }, sql) => {
    const name = literalValue(args[1]);
    return typeof name === "string" ? shifted(time, findZone(name) as Zone, sql.inProcess()) : sql.inProcess();
  };
}

/**
 * `from_utc_timestamp(timestamp, zone)`: what the zone's clocks show at that instant, as a timestamp in UTC, so that
 * `hour`, `to_date` and `date_format` give local parts. The zone is a region or an offset such as `+05:30`.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-07-01T12:00Z") }]).select(($) => ({ local: fromUtcTimestamp($.at, "Europe/Paris") })) // [{ local: new Date("2024-07-01T14:00Z") }]
 */
export const fromUtcTimestamp = define("from_utc_timestamp", {
  ...shifting((zone, instant) => instant + zone.offsetAt(instant)),
  duckdb: shiftingSql(fromUtcSql),
  spark: native("from_utc_timestamp"),
});

/**
 * `to_utc_timestamp(timestamp, zone)`: the instant at which the zone's clocks show that time. A time that a clock change
 * repeats is the earlier of the two, and one that it skips moves forward by the length of the gap.
 *
 * @example
 * Dataset.from([{ local: "2024-07-01 14:00" }]).select(($) => ({ at: toUtcTimestamp($.local, "Europe/Paris") })) // [{ at: new Date("2024-07-01T12:00Z") }]
 */
export const toUtcTimestamp = define("to_utc_timestamp", {
  ...shifting((zone, local) => zone.toUtc(local)),
  duckdb: shiftingSql(toUtcSql),
  spark: native("to_utc_timestamp"),
});
