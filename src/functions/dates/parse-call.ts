// Shared by the functions that parse a date or a timestamp with a pattern.

import type { Site, Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { type DataType, STRING } from "../../schema/data-type.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import { memoized } from "../memoize.js";
import { accept } from "../signature.js";
import { timeParser } from "./parser.js";
import { readPattern } from "./pattern.js";
import { mayMatchSql, strptimeSql } from "./strftime.js";

export function constantPattern(arg: Expression | undefined): string | undefined {
  return arg?.kind === "literal" && typeof arg.value === "string" ? arg.value : undefined;
}

/** A bad pattern is refused when the step is built, if it is known by then. */
export function requirePattern(arg: Expression, site: Site, purpose: "format" | "parse"): DataType {
  readPattern(constantPattern(arg) ?? "", purpose);
  return accept(arg, STRING, site);
}

function unmatched(use: Use): Fault {
  const wanted = use.type.kind === "date" ? "date" : "timestamp";
  const text = `is "{}", which is no ${wanted} in the given pattern. Correct the value or the pattern.`;
  return { code: "INVALID_CAST", text, column: columnOf(use) };
}

/** Text that does not match is an error, or with `orNull` null. */
export function patternParser(use: Use, orNull = false): (text: string, pattern: string) => Date | null {
  const parserFor = memoized(timeParser);
  return (text, pattern) => parserFor(pattern)(text) ?? (orNull ? null : raise(unmatched(use), text));
}

/** `finish` turns the timestamp into the call's result. Text that DuckDB cannot parse falls back to JavaScript. */
export function parseOnDuckdb(
  text: string,
  pattern: string | undefined,
  sql: Sql,
  finish: (time: string) => string,
  orNull = false,
): string {
  const parsed = pattern === undefined ? undefined : strptimeSql(text, pattern, sql);
  if (!parsed) return sql.inProcess();
  const worthTrying = orNull ? mayMatchSql(text, pattern as string, sql) : `${text} IS NOT NULL`;
  return `coalesce(${finish(parsed)}, CASE WHEN ${worthTrying} THEN ${sql.inProcess()} END)`;
}

/** The timestamp, or the error of `patternParser`. */
export function parseOnSpark(text: string, pattern: string, use: Use, sql: Sql): string {
  const failure = `CASE WHEN ${text} IS NOT NULL AND ${pattern} IS NOT NULL THEN ${raiseSql(unmatched(use), sql, text)} END`;
  return `coalesce(try_to_timestamp(${text}, ${pattern}), ${failure})`;
}
