import { RowcastError } from "../../errors/error.js";
import type { Signature } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { BOOLEAN, type DataType, DOUBLE, LONG, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { MICROS_PER_DAY, UNIT_MICROS, UNIT_MONTHS } from "../../schema/interval.js";
import { MILLIS_PER_DAY, toMicros } from "../../schema/time.js";
import { commonEra } from "../casts/duckdb.js";
import { nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { checkedSql } from "../faults.js";
import { inProcessIf } from "../in-process.js";
import { checkedFitter } from "../numbers/exact.js";
import { literalValue, takes } from "../signature.js";
import { shiftTime } from "./calendar.js";

interface Unit {
  readonly name: string;
  /** A unit is either months or microseconds; the other field is zero. */
  readonly months: number;
  readonly micros: bigint;
}

function unitOf([arg]: readonly Expression[]): Unit {
  const name = String(literalValue(arg))
    .toLowerCase()
    .replace(/^dayofyear$/, "day");
  const unit = { name, months: UNIT_MONTHS.get(name) ?? 0, micros: UNIT_MICROS.get(name) ?? 0n };
  if (unit.months || unit.micros) return unit;
  const names = [...UNIT_MONTHS.keys(), ...UNIT_MICROS.keys()].join(", ");
  const given = arg.kind === "literal" ? `"${arg.value}"` : "a column";
  throw new RowcastError("INVALID_ARGUMENT", `A unit of time must be a constant, one of ${names}; not ${given}.`);
}

function inUnits(params: readonly DataType[], returns: DataType): Signature {
  const { arity, type } = takes([STRING, ...params], returns);
  return {
    arity,
    type(args, site) {
      unitOf(args);
      return type(args, site);
    },
  };
}

/**
 * `timestampadd(unit, count, timestamp)`: the time so many units later. The units are `year`, `quarter`, `month`, `week`,
 * `day`, `hour`, `minute`, `second`, `millisecond` and `microsecond`; SQL writes one without quotes.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30Z") }]).select(($) => ({ next: timestampadd("month", 1, $.at) })) // [{ next: new Date("2024-02-29T09:30Z") }]
 */
export const timestampadd = define("timestampadd", {
  ...inUnits([LONG, TIMESTAMP], TIMESTAMP),
  js({ args }) {
    const { months, micros } = unitOf(args);
    return (_: string, count: number, time: Date) => shiftTime(time, count * months, BigInt(count) * micros);
  },
  duckdb([, count, time], { args }, sql) {
    const { months, micros } = unitOf(args);
    const shift = months ? `to_months(CAST(${count} * ${months} AS INTEGER))` : `to_microseconds(${count} * ${micros})`;
    // Within these bounds no result overflows.
    const most = months ? 100_000 : 10n ** 18n / micros;
    return inProcessIf(`abs(${count}) > ${most} OR NOT (${commonEra(time)})`, sql, `${time} + ${shift}`);
  },
  spark: ([, count, time], { args }) => `timestampadd(${unitOf(args).name}, ${count}, ${time})`,
});

function monthNumber(time: Date): number {
  return time.getUTCFullYear() * 12 + time.getUTCMonth();
}

function monthNumberSql(time: string): string {
  return `(year(${time}) * 12 + month(${time}))`;
}

/**
 * `timestampdiff(unit, start, end)`: the number of whole units from `start` to `end`, with the units of `timestampadd`.
 *
 * @example
 * Dataset.from([{ start: "2024-01-31 09:30", end: "2024-01-31 12:00" }]).select(($) => ({ hours: timestampdiff("hour", $.start, $.end) })) // [{ hours: 2 }]
 */
export const timestampdiff = define("timestampdiff", {
  ...inUnits([TIMESTAMP, TIMESTAMP], LONG),
  total: ({ args }) => unitOf(args).name !== "microsecond",
  js({ args }) {
    const { months, micros } = unitOf(args);
    const pack = checkedFitter(LONG);
    // Month and day as one number, so that division by 32 counts only complete months.
    const place = (time: Date): number => monthNumber(time) * 32 + time.getUTCDate();
    return (_: string, start: Date, end: Date) => {
      const count = (toMicros(end) - toMicros(start)) / (micros || MICROS_PER_DAY);
      if (micros) return pack(count);
      const reached = new Date(start.getTime() + Number(count) * MILLIS_PER_DAY);
      return Math.trunc((place(reached) - place(start)) / (32 * months)) + 0;
    };
  },
  duckdb([, start, end], use, sql) {
    const { months, micros } = unitOf(use.args);
    const count = `(epoch_us(${end}) - epoch_us(${start})) // ${micros || MICROS_PER_DAY}`;
    if (micros) return micros === 1n ? checkedSql(count, use, sql) : count;
    const place = (date: string): string => `(${monthNumberSql(date)} * 32 + day(${date}))`;
    return `(${place(`CAST(${start} AS DATE) + CAST(${count} AS INTEGER)`)} - ${place(start)}) // ${32 * months}`;
  },
  spark([, start, end], use, sql) {
    const { name, micros } = unitOf(use.args);
    const count = `timestampdiff(${name}, ${start}, ${end})`;
    return micros === 1n ? checkedSql(count, use, sql) : count;
  },
});

const SECONDS_IN_31_DAYS = 31 * 86_400;

/**
 * `months_between(end, start, round = true)`: the months from `start` to `end`. It is whole if both fall on the same day of
 * the month, or both on the last; otherwise the rest counts 31 days to a month, rounded to 8 places.
 *
 * @example
 * Dataset.from([{ start: "2024-01-31", end: "2024-04-30" }]).select(($) => ({ months: monthsBetween($.end, $.start) })) // [{ months: 3 }]
 */
export const monthsBetween = define("months_between", {
  ...takes([TIMESTAMP, TIMESTAMP, BOOLEAN], DOUBLE, 1),
  total: true,
  js() {
    const endsMonth = (time: Date): boolean => new Date(time.getTime() + MILLIS_PER_DAY).getUTCDate() === 1;
    const second = (time: Date): number =>
      ((time.getUTCDate() * 24 + time.getUTCHours()) * 60 + time.getUTCMinutes()) * 60 + time.getUTCSeconds();
    return (end: Date, start: Date, round = true) => {
      const whole = monthNumber(end) - monthNumber(start);
      if (end.getUTCDate() === start.getUTCDate() || (endsMonth(end) && endsMonth(start))) return whole;
      const months = whole + (second(end) - second(start)) / SECONDS_IN_31_DAYS;
      return round ? Math.round(months * 1e8) / 1e8 + 0 : months;
    };
  },
  duckdb(args) {
    const [end, start, round = "TRUE"] = args;
    const endsMonth = (time: string): string => `day(CAST(${time} AS DATE) + 1) = 1`;
    const second = (time: string): string => `(day(${time}) * 86400 + epoch_us(CAST(${time} AS TIME)) // 1000000)`;
    const whole = `CAST(${monthNumberSql(end)} - ${monthNumberSql(start)} AS DOUBLE)`;
    const aligned = `day(${end}) = day(${start}) OR ${endsMonth(end)} AND ${endsMonth(start)}`;
    const months = `(${whole} + (${second(end)} - ${second(start)}) / ${SECONDS_IN_31_DAYS})`;
    const value = `CASE WHEN ${aligned} THEN ${whole} WHEN ${round} THEN floor(${months} * 1e8 + 0.5) / 1e8 ELSE ${months} END`;
    return nullIfAny([round], value);
  },
  spark: native("months_between"),
});
