import type { Sql } from "../../expression/definition.js";
import { STRING } from "../../schema/data-type.js";
import { zoneText } from "./formatter.js";
import { isRun, type Piece, readPattern } from "./pattern.js";

// DuckDB's own date formats, for the patterns and the text on which they agree with Spark's.

/** For a run of letters: its specifier and, if DuckDB may parse it, the text that it must be. */
const SPECIFIERS: Readonly<Record<string, readonly [specifier: string, regex?: string]>> = {
  yyyy: ["%Y", "[1-9][0-9]{3}"],
  yy: ["%y"],
  MMMM: ["%B"],
  MMM: ["%b", "[A-Z][a-z]{2}"],
  MM: ["%m", "[0-9]{2}"],
  M: ["%-m", "[0-9]{1,2}\\b"],
  dd: ["%d", "[0-9]{2}"],
  d: ["%-d", "[0-9]{1,2}\\b"],
  DDD: ["%j"],
  EEEE: ["%A"],
  EEE: ["%a"],
  E: ["%a"],
  HH: ["%H", "([01][0-9]|2[0-3])"],
  H: ["%-H", "([01]?[0-9]|2[0-3])\\b"],
  hh: ["%I"],
  h: ["%-I"],
  a: ["%p"],
  mm: ["%M", "[0-5][0-9]"],
  ss: ["%S", "[0-5][0-9]"],
  SSS: ["%g", "[0-9]{3}\\b"],
  SSSSSS: ["%f", "[0-9]{6}\\b"],
};

function specifierOf(piece: Piece): readonly [string, string?] | undefined {
  if (typeof piece === "string") {
    const plain = /^[-/.:, TZ_]+$/.test(piece) ? piece.replaceAll(".", "[.]") : undefined;
    return piece.includes("\0") ? undefined : [piece.replaceAll("%", "%%"), plain];
  }
  if (!isRun(piece)) return undefined;
  const zone = zoneText(piece);
  return zone ? [zone] : SPECIFIERS[piece.letter.repeat(piece.count)];
}

/** Formats a timestamp of the years 1 to 9999, if DuckDB can. */
export function strftimeSql(time: string, pattern: string, sql: Sql): string | undefined {
  const specifiers = readPattern(pattern, "format").map((piece) => specifierOf(piece)?.[0]);
  if (specifiers.length === 0 || specifiers.includes(undefined)) return undefined;
  return `strftime(${time}, ${sql.literal(specifiers.join(""), STRING)})`;
}

/** Parses a timestamp, if DuckDB can. It is null for text on which DuckDB cannot be trusted. */
export function strptimeSql(text: string, pattern: string, sql: Sql): string | undefined {
  const pieces = readPattern(pattern, "parse");
  const letters = pieces.filter(isRun).map(({ letter }) => letter);
  const specifiers = pieces.map(specifierOf);
  if (!letters.includes("y") || new Set(letters).size < letters.length) return undefined;
  // Where a number of no fixed width touches another, Java does not split the digits as DuckDB does.
  const touches = pieces.some((piece, i) => isRun(pieces[i - 1]) && isRun(piece) && piece.count !== 2);
  if (touches || !specifiers.every((specifier) => specifier?.[1])) return undefined;
  const [format, regex] = [0, 1].map((i) =>
    sql.literal(specifiers.map((specifier) => specifier?.[i]).join(""), STRING),
  );
  return `CASE WHEN regexp_full_match(${text}, ${regex}) THEN try_strptime(${text}, ${format}) END`;
}
