import type { Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import { DATE, type DataType, isNumeric, STRING, TIMESTAMP, withNullable } from "../../schema/data-type.js";
import { conversionOf } from "../casts/conversion.js";
import { commonEra, duckdbCasts } from "../casts/duckdb.js";
import { converter } from "../casts/js.js";
import { sparkCasts } from "../casts/spark.js";
import { conversionSql } from "../casts/sql.js";
import { nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { memoized } from "../memoize.js";
import type { Operator } from "../operators/arithmetic.js";
import { accept } from "../signature.js";
import { dayOf } from "./calendar.js";
import { timeFormatter } from "./formatter.js";
import { constantPattern, parseOnDuckdb, parseOnSpark, patternParser, requirePattern } from "./parse-call.js";
import { strftimeSql } from "./strftime.js";

function parses({ args }: Use): boolean {
  return args.length > 1 && args[0].type.kind === "string";
}

/** Text with a pattern is parsed, and anything else is cast: by the binder, or with `orNull` by a `try_cast` here. */
function reading(type: DataType, orNull = false): Operator {
  const returns = withNullable(type, orNull);
  return {
    arity: [1, 2],
    total: (use) => !parses(use),
    type([value, pattern], site) {
      const patternType = pattern && requirePattern(pattern, site, "parse");
      if (pattern && !isTemporal(value.type)) return { params: [accept(value, STRING, site), patternType], returns };
      if (type !== TIMESTAMP || !isNumeric(value.type)) accept(value, type, site);
      return { params: [orNull ? undefined : type, patternType], returns };
    },
    js(use) {
      if (!parses(use)) return converter(conversionOf(use, "try"));
      const parse = patternParser(use, orNull);
      return (text: string, pattern: string) => {
        const time = parse(text, pattern);
        return time && type === DATE ? dayOf(time) : time;
      };
    },
    duckdb([value, pattern], use, sql) {
      if (!parses(use)) return ifPresent(pattern, conversionSql(value, conversionOf(use, "try"), duckdbCasts, sql));
      return parseOnDuckdb(
        value,
        constantPattern(use.args[1]),
        sql,
        (time) => `CAST(${time} AS ${sql.type(type)})`,
        orNull,
      );
    },
    spark([value, pattern], use, sql) {
      if (!parses(use)) return ifPresent(pattern, conversionSql(value, conversionOf(use, "try"), sparkCasts, sql));
      const time = orNull ? `try_to_timestamp(${value}, ${pattern})` : parseOnSpark(value, pattern, use, sql);
      return `CAST(${time} AS ${sql.type(type)})`;
    },
  };
}

function ifPresent(pattern: string | undefined, value: string): string {
  return pattern === undefined ? value : nullIfAny([pattern], value);
}

/**
 * Reads a date from text, by one of Spark's date patterns or else as `cast` does. Text that does not match is an error.
 *
 * @example
 * Dataset.from([{ s: "31/01/2024" }]).select(($) => ({ d: toDate($.s, "dd/MM/yyyy") })) // [{ d: "2024-01-31" }]
 */
export const toDate = define("to_date", reading(DATE));

/**
 * Like `to_date`, for a timestamp. Text without a zone is in UTC, and a number counts seconds since 1970.
 *
 * @example
 * Dataset.from([{ s: "2024-01-31 9:30" }]).select(($) => ({ at: toTimestamp($.s, "yyyy-MM-dd H:mm") })) // [{ at: new Date("2024-01-31T09:30Z") }]
 */
export const toTimestamp = define("to_timestamp", reading(TIMESTAMP));

/**
 * Like `to_date`, but text that does not match gives null.
 *
 * @example
 * Dataset.from([{ s: "31/01/2024" }, { s: "soon" }]).select(($) => ({ day: tryToDate($.s, "dd/MM/yyyy") })) // [{ day: "2024-01-31" }, { day: null }]
 */
export const tryToDate = define("try_to_date", reading(DATE, true));

/**
 * Like `to_timestamp`, but text that does not match gives null.
 *
 * @example
 * Dataset.from([{ s: "soon" }]).select(($) => ({ at: tryToTimestamp($.s) })) // [{ at: null }]
 */
export const tryToTimestamp = define("try_to_timestamp", reading(TIMESTAMP, true));

/**
 * A date or timestamp as text, in UTC, by one of Spark's date patterns.
 *
 * @example
 * Dataset.from([{ d: "2024-01-31" }]).select(($) => ({ s: dateFormat($.d, "EEE d MMM yyyy") })) // [{ s: "Wed 31 Jan 2024" }]
 */
export const dateFormat = define("date_format", {
  arity: [2, 2],
  total: ({ args }) => args[1].kind === "literal",
  type: ([value, pattern], site) => ({
    params: [accept(value, TIMESTAMP, site), requirePattern(pattern, site, "format")],
    returns: STRING,
  }),
  js() {
    const formatterFor = memoized(timeFormatter);
    return (time: Date, pattern: string) => formatterFor(pattern)(time);
  },
  duckdb([time], use, sql) {
    const pattern = constantPattern(use.args[1]);
    const text = pattern === undefined ? undefined : strftimeSql(time, pattern, sql);
    return text ? `CASE WHEN NOT (${commonEra(time)}) THEN ${sql.inProcess()} ELSE ${text} END` : sql.inProcess();
  },
  spark: native("date_format"),
});
