// Dates that are not in ISO 8601, as DuckDB's `strptime` reads them.
import { isRun, MONTHS, type Piece, splitPattern } from "../../../functions/dates/pattern.js";
import type { DataType } from "../../../schema/data-type.js";
import { dayPart, isPacked } from "../date-pattern.js";
import { whole } from "../patterns.js";

/** One way to write a date. `strptime` is lax, so only text that matches `regex` is trusted to it. */
export interface StrptimeForm {
  readonly regex: string;
  readonly format: string;
}

const raw = String.raw;
const TIMES = ["", " H:mm", " H:mm:ss", " H:mm:ss.SSS", " h:mm a", " h:mm:ss a"];

/** The commonest of the spellings that need neither an option nor evidence. */
export const UNAMBIGUOUS_DAYS = [
  ...["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd"],
  ...["d MMM yyyy", "d-MMM-yyyy", "ddMMMyyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy"],
];

/** Finds a date whose year comes last, and whose day cannot be a month. */
export const SHOWS_ORDER = raw`^(?:(?:1[3-9]|2[0-8])[/.-]\d\d?|\d\d?[/.-](?:1[3-9]|2[0-8]))[/.-]\d{4}`;

/**
 * The forms of a date pattern, whose time of day may come or go. That of the example is first, since they are tried
 * in turn. Undefined if the example has none of them.
 */
export function strptimeForms(pattern: string, type: DataType, example: string): StrptimeForm[] | undefined {
  const day = dayPart(pattern);
  const hasTime = /[Hhms]/.test(day);
  const times = hasTime ? [] : TIMES.map((time) => day + time);
  const patterns = type.kind === "date" ? times.slice(0, 1) : [pattern, ...times];
  const forms = patterns.flatMap((each) => strptimeForm(each) ?? []);
  const first = forms.find(({ regex }) => whole(regex).test(example));
  return first && [first, ...forms.filter(({ format }) => format !== first.format)];
}

/** Undefined if DuckDB lacks a part of the pattern. */
function strptimeForm(pattern: string): StrptimeForm | undefined {
  const packed = isPacked(pattern);
  const zero = packed ? "0" : "0?";
  const names = (length?: number): string =>
    `(?:${MONTHS.flatMap((month) => [month, month.toUpperCase()].map((name) => name.slice(0, length))).join("|")})`;
  const number = packed ? raw`\d\d` : raw`\d\d?`;
  const sixty = raw`[0-5]\d`;
  const hour = pattern.includes("a") ? ["%I", `(?:${zero}[1-9]|1[0-2])`] : ["%H", raw`(?:${zero}\d|1\d|2[0-3])`];
  const fields: Readonly<Record<string, readonly string[] | undefined>> = {
    yyyy: ["%Y", packed ? raw`(?:19|20)\d\d` : raw`[1-9]\d{3}`],
    // From 69 on, `strptime` means the last century.
    yy: ["%y", raw`(?:[0-5]\d|6[0-8])`],
    MMMM: ["%B", names()],
    MMM: ["%b", names(3)],
    ...{ MM: ["%m", number], M: ["%m", number], dd: ["%d", number], d: ["%d", number] },
    ...{ HH: hour, H: hour, hh: hour, h: hour },
    mm: ["%M", sixty],
    ss: ["%S", sixty],
    SSS: ["%g", raw`\d{3}`],
    a: ["%p", "[AP]M"],
  };
  const partOf = (piece: Piece): readonly string[] | undefined => {
    if (isRun(piece)) return fields[piece.letter.repeat(piece.count)];
    return typeof piece === "string" && /^[ ,./:T_-]$/.test(piece) ? [piece, `[${piece}]`] : undefined;
  };
  const parts = splitPattern(pattern, () => {}).map(partOf);
  if (/^ | $| {2}/.test(pattern) || !parts.every((part) => part !== undefined)) return undefined;
  return { format: parts.map(([format]) => format).join(""), regex: parts.map(([, regex]) => regex).join("") };
}

/** Whether ISO text keeps its meaning under the `dateFormat` option, which is tried first. */
export function readsIsoDates(dateFormat = ""): boolean {
  return /^(?:[^-]*$|yyyy-MM-dd(?:$|[ '[])|(?:dd?-M+|M+-dd?)-)/.test(dateFormat);
}
