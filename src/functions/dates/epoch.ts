import type { Sql } from "../../expression/definition.js";
import { literal, type Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import { DOUBLE, LONG, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { subMillisOf } from "../../schema/time.js";
import { define, native } from "../define.js";
import { columnOf, overflow, raise, raiseSql } from "../faults.js";
import { inProcessIf } from "../in-process.js";
import { memoized } from "../memoize.js";
import { accept, takes } from "../signature.js";
import { MAX_MILLIS } from "./calendar.js";
import { timeFormatter } from "./formatter.js";
import { constantPattern, parseOnDuckdb, parseOnSpark, patternParser, requirePattern } from "./parse-call.js";
import { strftimeSql } from "./strftime.js";

const USUAL_PATTERN = "yyyy-MM-dd HH:mm:ss";

/** Spark rounds seconds toward 1970, but milliseconds down. */
function secondsOf(time: Date): number {
  return Math.trunc((time.getTime() + (subMillisOf(time) > 0 ? 0.5 : 0)) / 1000) + 0;
}

function secondsOnDuckdb(time: string): string {
  return `epoch_us(${time}) // 1000000`;
}

function parsesText({ args }: Use): boolean {
  return args[0]?.type.kind === "string";
}

/**
 * `unix_timestamp(time?, pattern = 'yyyy-MM-dd HH:mm:ss')`: the whole seconds since 1970 of a timestamp, a date, or text
 * in that pattern. Text that does not match is an error. Without arguments, it is the start of the action.
 *
 * @example
 * Dataset.from([{ at: new Date("2024-01-31T09:30Z") }]).select(($) => ({ seconds: unixTimestamp($.at) })) // [{ seconds: 1706693400 }]
 */
export const unixTimestamp = define("unix_timestamp", {
  arity: [0, 2],
  receives: "nulls",
  total: (use) => !parsesText(use),
  perAction: ({ args }, now) => (args.length === 0 ? literal(secondsOf(now), LONG) : undefined),
  type([value, pattern], site) {
    if (!value) return { returns: LONG };
    const isText = !isTemporal(value.type);
    const params = [
      accept(value, isText ? STRING : TIMESTAMP, site),
      pattern && requirePattern(pattern, site, "parse"),
    ];
    return {
      params,
      returns: { ...LONG, nullable: value.type.nullable || (isText && pattern?.type.nullable === true) },
    };
  },
  js(use) {
    if (!parsesText(use)) return (time: Date | null = new Date()) => time && secondsOf(time);
    const parse = patternParser(use);
    return (text: string | null, pattern: string | null = USUAL_PATTERN) =>
      text === null || pattern === null ? null : secondsOf(parse(text, pattern) as Date);
  },
  duckdb([value], use, sql) {
    if (!parsesText(use)) return value ? secondsOnDuckdb(value) : sql.inProcess();
    const pattern = use.args[1] ? constantPattern(use.args[1]) : USUAL_PATTERN;
    return parseOnDuckdb(value, pattern, sql, secondsOnDuckdb);
  },
  spark([value = "", pattern = `'${USUAL_PATTERN}'`], use, sql) {
    return `unix_timestamp(${parsesText(use) ? parseOnSpark(value, pattern, use, sql) : value})`;
  },
});

/** The timestamp of a count of `unit` milliseconds. */
function timeOf(count: number, unit: number, use: Use): Date {
  if (Math.abs(count) <= MAX_MILLIS / unit) return new Date(Math.trunc(count) * unit);
  return raise(overflow(TIMESTAMP, columnOf(use)), count);
}

function withinRange(count: string, unit: number, value: string, use: Use, sql: Sql): string {
  const failure = raiseSql(overflow(TIMESTAMP, columnOf(use)), sql, count);
  return `CASE WHEN NOT abs(${count}) <= ${MAX_MILLIS / unit} THEN ${failure} ELSE ${value} END`;
}

/**
 * `from_unixtime(seconds, pattern = 'yyyy-MM-dd HH:mm:ss')`: seconds since 1970 as text, in UTC. A fraction is cut off.
 *
 * @example
 * Dataset.from([{ seconds: 1706693400 }]).select(($) => ({ at: fromUnixtime($.seconds) })) // [{ at: "2024-01-31 09:30:00" }]
 */
export const fromUnixtime = define("from_unixtime", {
  arity: [1, 2],
  type: ([seconds, pattern], site) => ({
    params: [accept(seconds, DOUBLE, site), pattern && requirePattern(pattern, site, "format")],
    returns: STRING,
  }),
  js(use) {
    const formatterFor = memoized(timeFormatter);
    return (seconds: number, pattern = USUAL_PATTERN) => formatterFor(pattern)(timeOf(seconds, 1000, use));
  },
  duckdb([seconds], use, sql) {
    const pattern = use.args[1] ? constantPattern(use.args[1]) : USUAL_PATTERN;
    const text = pattern && strftimeSql(`make_timestamp(CAST(trunc(${seconds}) AS BIGINT) * 1000000)`, pattern, sql);
    // These bounds lie within the years 1 to 9999.
    return text ? inProcessIf(`${seconds} NOT BETWEEN -6e10 AND 25e10`, sql, text) : sql.inProcess();
  },
  spark: ([seconds, ...pattern], use, sql) =>
    withinRange(seconds, 1000, `from_unixtime(${[`CAST(${seconds} AS BIGINT)`, ...pattern].join(", ")})`, use, sql),
});

/**
 * The milliseconds since 1970, as `Date.getTime` gives them.
 *
 * @example
 * Dataset.from([{ at: new Date(1500) }]).select(($) => ({ ms: unixMillis($.at) })) // [{ ms: 1500 }]
 */
export const unixMillis = define("unix_millis", {
  ...takes([TIMESTAMP], LONG),
  total: true,
  js: () => (time: Date) => time.getTime(),
  duckdb: ([time]) => `epoch_us(date_trunc('millisecond', ${time})) // 1000`,
  spark: native("unix_millis"),
});

/**
 * The timestamp of so many milliseconds since 1970.
 *
 * @example
 * Dataset.from([{ ms: 1500 }]).select(($) => ({ at: timestampMillis($.ms) })) // [{ at: new Date(1500) }]
 */
export const timestampMillis = define("timestamp_millis", {
  ...takes([LONG], TIMESTAMP),
  js: (use) => (millis: number) => timeOf(millis, 1, use),
  duckdb: ([millis], use, sql) => withinRange(millis, 1, `make_timestamp(${millis} * 1000)`, use, sql),
  spark: ([millis], use, sql) => withinRange(millis, 1, `timestamp_millis(${millis})`, use, sql),
});
