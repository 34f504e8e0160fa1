import type { Sql } from "../../expression/definition.js";
import { STRING } from "../../schema/data-type.js";
import { zoneText } from "./formatter.js";
import { flatPieces, isRun, type Piece, type Run, readPattern } from "./pattern.js";

// DuckDB's own date formats, for the patterns and the text on which they agree with Spark's.

/** For a run of letters: its specifier and, if DuckDB may parse it, the text that it must be. */
const SPECIFIERS: Readonly<Record<string, readonly [specifier: string, regex?: string]>> = {
  yyyy: ["%Y", "[1-9][0-9]{3}"],
  // DuckDB puts later years in the twentieth century.
  yy: ["%y", "([0-5][0-9]|6[0-8])"],
  MMMM: ["%B", "[A-Za-z]{3,9}"],
  MMM: ["%b", "[A-Za-z]{3}"],
  MM: ["%m", "[0-9]{2}"],
  M: ["%-m", "[0-9]{1,2}"],
  dd: ["%d", "[0-9]{2}"],
  d: ["%-d", "[0-9]{1,2}"],
  DDD: ["%j"],
  EEEE: ["%A"],
  EEE: ["%a"],
  EE: ["%a"],
  E: ["%a"],
  D: ["%-j"],
  m: ["%-M"],
  s: ["%-S"],
  HH: ["%H", "([01][0-9]|2[0-3])"],
  H: ["%-H", "([01]?[0-9]|2[0-3])"],
  hh: ["%I", "(0[1-9]|1[0-2])"],
  h: ["%-I", "(0?[1-9]|1[0-2])"],
  a: ["%p", "[AaPp][Mm]"],
  mm: ["%M", "[0-5][0-9]"],
  ss: ["%S", "[0-5][0-9]"],
  SSS: ["%g", "[0-9]{3}"],
  SSSSSS: ["%f", "[0-9]{6}"],
};

/** The offsets that DuckDB parses, by their letters. */
const OFFSETS: Readonly<Record<string, string>> = {
  XXX: "(Z|[+-](0[0-9]|1[0-7]):[0-5][0-9])",
  xxx: "[+-](0[0-9]|1[0-7]):[0-5][0-9]",
  XX: "(Z|[+-](0[0-9]|1[0-7])[0-5][0-9])",
  Z: "[+-](0[0-9]|1[0-7])[0-5][0-9]",
};

function spelling({ letter, count }: Run): string {
  return letter.repeat(count);
}

function specifierOf(piece: Piece, purpose: "format" | "parse"): readonly [string, string?] | undefined {
  if (typeof piece === "string") {
    const plain = /^[-/.:, a-zA-Z_]+$/.test(piece) ? piece.replaceAll(".", "[.]") : undefined;
    return piece.includes("\0") ? undefined : [piece.replaceAll("%", "%%"), plain];
  }
  if (!isRun(piece)) return undefined;
  const zone = zoneText(piece);
  if (!zone) return SPECIFIERS[spelling(piece)];
  return purpose === "format" ? [zone] : ["%z", OFFSETS[spelling(piece)]];
}

/** The SQL of the runs that have no specifier. */
function computedRun(time: string, run: Run): string | undefined {
  const quarter = `quarter(${time})`;
  return { y: `year(${time})`, Q: quarter, QQ: `'0' || ${quarter}`, QQQ: `'Q' || ${quarter}` }[spelling(run)];
}

/** Formats a timestamp of the years 1 to 9999, if DuckDB can. */
export function strftimeSql(time: string, pattern: string, sql: Sql): string | undefined {
  const parts: (string | undefined)[] = [];
  let format = "";
  const flush = (): void => {
    if (format) parts.push(`strftime(${time}, ${sql.literal(format, STRING)})`);
    format = "";
  };
  for (const piece of flatPieces(readPattern(pattern, "format"))) {
    const specifier = specifierOf(piece, "format")?.[0];
    if (specifier === undefined) {
      flush();
      const computed = isRun(piece) ? computedRun(time, piece) : undefined;
      parts.push(computed && `CAST(${computed} AS VARCHAR)`);
    } else format += specifier;
  }
  flush();
  return parts.length === 0 || parts.includes(undefined) ? undefined : `(${parts.join(" || ")})`;
}

function isNumber(piece: Piece | undefined): piece is Run {
  return isRun(piece) && /[yMdDHhkKmsS]/.test(piece.letter) && !(piece.letter === "M" && piece.count > 2);
}

/** Parses a timestamp, if DuckDB can. It is null for text on which DuckDB cannot be trusted. */
export function strptimeSql(text: string, pattern: string, sql: Sql): string | undefined {
  const pieces = readPattern(pattern, "parse");
  const letters = pieces.filter(isRun).map(({ letter }) => letter.replace(/[xZ]/, "X"));
  const has = (letter: string): boolean => letters.includes(letter);
  const specifiers = pieces.map((piece) => specifierOf(piece, "parse"));
  if (!has("y") || new Set(letters).size < letters.length || has("h") !== has("a") || (has("h") && has("H")))
    return undefined;
  // Where a variable-width number is adjacent to another, Java does not split the digits as DuckDB does.
  const touches = pieces.some((piece, i) => {
    const before = pieces[i - 1];
    return isNumber(before) && isNumber(piece) && (piece.count !== 2 || before.count === 1 || before.letter === "S");
  });
  if (touches || !specifiers.every((specifier) => specifier?.[1])) return undefined;
  const [format, regex] = [0, 1].map((i) =>
    sql.literal(specifiers.map((specifier) => specifier?.[i]).join(""), STRING),
  );
  const parsed = `try_strptime(${text}, ${format})`;
  return `CASE WHEN regexp_full_match(${text}, ${regex}) THEN ${has("X") ? `make_timestamp(epoch_us(${parsed}))` : parsed} END`;
}

/** Whether the text has the digits and the punctuation that the pattern needs. Other text cannot match it. */
export function mayMatchSql(text: string, pattern: string, sql: Sql): string {
  const outline = readPattern(pattern, "parse").map((piece) => {
    if (isNumber(piece)) return "[+-]?[0-9]+";
    return typeof piece === "string" && /^[-/.:, _]+$/.test(piece) ? piece.replaceAll(".", "[.]") : ".*";
  });
  return `regexp_full_match(${text}, ${sql.literal(`(?s)${outline.join("")}`, STRING)})`;
}
