// Cuts CSV into records and cells in SQL, by the grammar of ../split.ts. Spark's own parser would let an unclosed quote
// swallow rows, change line ends inside quotes, and tell no line numbers.

import { text } from "../../../engines/spark/syntax.js";
import type { CsvTable } from "../table.js";

type Syntax = Pick<CsvTable, "delimiter" | "backslash" | "padded" | "nullValue" | "guarded">;

/** The delimiter in a regular expression. `split` is fast only for one character, bare or behind a backslash. */
function separatorOf({ delimiter }: Syntax): string {
  return delimiter.replace(/[.$|()[{^?*+\\]/g, "\\$&");
}

function patterns(syntax: Syntax): { cell: string; unclosed: string } {
  const { delimiter, backslash, padded } = syntax;
  const separator = separatorOf(syntax);
  const before = padded ? " *+" : delimiter === " " ? "" : " ?";
  const inside = backslash ? String.raw`(?:[^"\\]++|\\.|\\\z)*+` : '(?:[^"]++|"")*+';
  const bare = String.raw`(?!${before}")(?:(?!${separator})[^\r\n])*+`;
  const cell = `${before}"${inside}"${delimiter === " " ? "" : " *+"}|${bare}`;
  return { cell, unclosed: String.raw`(?s)^(?:(?:${cell})${separator})*+${before}"${inside}\z` };
}

/** Whether a line ends inside quotes, if it starts outside them. */
export function endsInQuotes(line: string, syntax: Syntax): string {
  return `(contains(${line}, '"') AND ${line} RLIKE ${text(patterns(syntax).unclosed)})`;
}

export function withoutReturn(line: string): string {
  return `if(endswith(${line}, '\\r'), left(${line}, length(${line}) - 1), ${line})`;
}

/**
 * Joins numbered lines into a SELECT of `file`, `line` and `record`. Whether a line ends inside quotes either does not
 * depend on how it starts, or keeps that state, or flips it; so running sums over each file can follow the state.
 */
export function joinedLines(lines: string, syntax: Syntax, lineEnd: string): string {
  const upTo = (last: string): string =>
    `OVER (PARTITION BY file ORDER BY line ROWS BETWEEN UNBOUNDED PRECEDING AND ${last})`;
  const known = `coalesce(${withoutReturn("text")}, '')`;
  const fromInside = `(NOT contains(bare, '"') OR ${endsInQuotes(`concat('"', bare)`, syntax)})`;
  const effects = `SELECT file, line, text, ${endsInQuotes("bare", syntax)} AS opens, ${fromInside} AS stays
    FROM (SELECT *, ${known} AS bare FROM (${lines}))`;
  const flips = `SELECT *, count_if(opens AND NOT stays) ${upTo("CURRENT ROW")} AS flips FROM (${effects})`;
  const settled = `last(if(opens = stays, int(opens) + flips, NULL), true) ${upTo("CURRENT ROW")}`;
  const states = `SELECT file, line, text, (coalesce(${settled}, 0) + flips) % 2 = 0 AS ends FROM (${flips})`;
  const counted = `SELECT *, coalesce(count_if(ends) ${upTo("1 PRECEDING")}, 0) AS n FROM (${states})`;
  const joined = `array_join(sort_array(collect_list(struct(line, text))).text, ${text(lineEnd)})`;
  const records = `SELECT file, min(line) AS line, if(count(text) = count(*), ${joined}, NULL) AS text
    FROM (${counted}) GROUP BY file, n SORT BY file, line`;
  return `SELECT file, line, ${withoutReturn("text")} AS record FROM (${records})`;
}

/** The cells of a record as they are written, or null if a quote is broken. */
export function writtenCells(record: string, syntax: Syntax): string {
  const separator = separatorOf(syntax);
  const { cell } = patterns(syntax);
  const closed = `concat(${record}, ${text(syntax.delimiter)})`;
  const wellFormed = `${closed} RLIKE ${text(String.raw`(?s)^(?:(?:${cell})${separator})*+\z`)}`;
  return `CASE WHEN NOT contains(${record}, '"') AND NOT contains(${record}, '\\r') THEN split(${record}, ${text(separator)}, -1)
    WHEN ${wellFormed} THEN regexp_extract_all(${closed}, ${text(String.raw`(?s)\G(${cell})${separator}`)}, 1) END`;
}

/** The text of a written cell, or null. */
export function cellText(written: string, { backslash, padded, nullValue, guarded }: Syntax): string {
  const trimmed = `trim(${written})`;
  const inside = `substring(${trimmed}, 2, length(${trimmed}) - 2)`;
  const unquoted = backslash
    ? `regexp_replace(${inside}, ${text(String.raw`\\(["\\])`)}, '$1')`
    : `replace(${inside}, '""', '"')`;
  const bare = padded ? `ltrim(${written})` : written;
  const isQuoted = padded ? `startswith(${bare}, '"')` : `startswith(${written}, '"') OR startswith(${written}, ' "')`;
  const cell = `CASE WHEN ${isQuoted} THEN ${unquoted} WHEN ${bare} NOT IN ('', ${text(nullValue ?? "")}) THEN ${bare} END`;
  return guarded ? `regexp_replace(${cell}, ${text(String.raw`^'(?='*[=+\-@\t\r])`)}, '')` : cell;
}

export function isBlank(record: string, syntax: Syntax): string {
  return `coalesce(${record} RLIKE ${text(String.raw`^(?:${separatorOf(syntax)}|[\s\x1a]|"\s*"(?!"))*+\z`)}, false)`;
}
