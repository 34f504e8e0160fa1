import type { Site, Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import { DATE, type DataType, isNumeric, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { commonEra } from "../casts/duckdb.js";
import { define, native } from "../define.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import type { Operator } from "../operators/arithmetic.js";
import { accept } from "../signature.js";
import { dayOf } from "./calendar.js";
import { timeFormatter } from "./formatter.js";
import { timeParser } from "./parser.js";
import { perPattern, readPattern } from "./pattern.js";
import { strftimeSql, strptimeSql } from "./strftime.js";

function constantPattern(arg: Expression | undefined): string | undefined {
  return arg?.kind === "literal" && typeof arg.value === "string" ? arg.value : undefined;
}

/** A bad pattern is refused when the step is built, if it is known by then. */
function requirePattern(arg: Expression, site: Site, purpose: "format" | "parse"): DataType {
  readPattern(constantPattern(arg) ?? "", purpose);
  return accept(arg, STRING, site);
}

function unmatched(use: Use): Fault {
  const text = `is "{}", which is no ${use.type.kind} in the given pattern. Correct the value or the pattern.`;
  return { code: "INVALID_CAST", text, column: columnOf(use) };
}

function parses({ args }: Use): boolean {
  return args[0].type.kind === "string";
}

function parseSql([text]: readonly string[], use: Use, sql: Sql): string {
  const pattern = constantPattern(use.args[1]);
  const parsed = pattern === undefined ? undefined : strptimeSql(text, pattern, sql);
  if (!parsed) return sql.inProcess();
  return `coalesce(CAST(${parsed} AS ${sql.type(use.type)}), CASE WHEN ${text} IS NOT NULL THEN ${sql.inProcess()} END)`;
}

function reading(returns: DataType): Operator {
  return {
    arity: [1, 2],
    total: (use) => !parses(use),
    type([value, pattern], site) {
      const patternType = pattern && requirePattern(pattern, site, "parse");
      if (pattern && !isTemporal(value.type)) return { params: [accept(value, STRING, site), patternType], returns };
      const isSeconds = returns === TIMESTAMP && isNumeric(value.type);
      return { params: [isSeconds ? returns : accept(value, returns, site), patternType], returns };
    },
    js(use) {
      if (!parses(use)) return (value) => value;
      const parserFor = perPattern(timeParser);
      return (text: string, pattern: string) => {
        const time = parserFor(pattern)(text) ?? raise(unmatched(use), text);
        return returns === DATE ? dayOf(time) : time;
      };
    },
    duckdb: (args, use, sql) => (parses(use) ? parseSql(args, use, sql) : unparsedSql(args)),
    spark(args, use, sql) {
      if (!parses(use)) return unparsedSql(args);
      const [text, pattern] = args;
      const failure = `CASE WHEN ${text} IS NOT NULL AND ${pattern} IS NOT NULL THEN ${raiseSql(unmatched(use), sql, text)} END`;
      return `coalesce(CAST(try_to_timestamp(${text}, ${pattern}) AS ${sql.type(returns)}), ${failure})`;
    },
  };
}

function unparsedSql([value, pattern]: readonly string[]): string {
  return pattern === undefined ? value : `CASE WHEN ${pattern} IS NOT NULL THEN ${value} END`;
}

/**
 * Reads a date from text, by one of Spark's date patterns or else as `cast` does. Text that does not match is an error.
 *
 * @example
 * Dataset.range(1).selectExpr("to_date('31/01/2024', 'dd/MM/yyyy') AS d") // [{ d: "2024-01-31" }]
 */
export const toDate = define("to_date", reading(DATE));

/**
 * Like `to_date`, for a timestamp. Text without a zone is in UTC, and a number counts seconds since 1970.
 *
 * @example
 * Dataset.range(1).selectExpr("to_timestamp('2024-01-31 9:30', 'yyyy-MM-dd H:mm') AS at") // [{ at: new Date("2024-01-31T09:30Z") }]
 */
export const toTimestamp = define("to_timestamp", reading(TIMESTAMP));

/**
 * A date or timestamp as text, in UTC, by one of Spark's date patterns.
 *
 * @example
 * Dataset.range(1).selectExpr("date_format('2024-01-31', 'EEE d MMM yyyy') AS s") // [{ s: "Wed 31 Jan 2024" }]
 */
export const dateFormat = define("date_format", {
  arity: [2, 2],
  total: ({ args }) => args[1].kind === "literal",
  type: ([value, pattern], site) => ({
    params: [accept(value, TIMESTAMP, site), requirePattern(pattern, site, "format")],
    returns: STRING,
  }),
  js() {
    const formatterFor = perPattern(timeFormatter);
    return (time: Date, pattern: string) => formatterFor(pattern)(time);
  },
  duckdb([time], use, sql) {
    const pattern = constantPattern(use.args[1]);
    const text = pattern === undefined ? undefined : strftimeSql(time, pattern, sql);
    return text ? `CASE WHEN NOT (${commonEra(time)}) THEN ${sql.inProcess()} ELSE ${text} END` : sql.inProcess();
  },
  spark: native("date_format"),
});
