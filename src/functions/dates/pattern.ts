import { RowcastError } from "../../errors/error.js";
import { MILLIS_PER_DAY } from "../../schema/time.js";
import { daysOf } from "./calendar.js";

/** One part of a date pattern: a run of one letter, literal text, or a section in square brackets. */
export type Piece = Run | string | readonly Piece[];
export interface Run {
  readonly letter: string;
  readonly count: number;
}

export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);

/** The number that each letter stands for. */
export const FIELDS: Readonly<Record<string, (time: Date) => number>> = {
  y: (time) => time.getUTCFullYear(),
  M: (time) => time.getUTCMonth() + 1,
  d: (time) => time.getUTCDate(),
  D: (time) => Math.floor(time.getTime() / MILLIS_PER_DAY) - daysOf(time.getUTCFullYear(), 0, 0),
  F: (time) => ((time.getUTCDate() - 1) % 7) + 1,
  Q: (time) => Math.floor(time.getUTCMonth() / 3) + 1,
  a: (time) => (time.getUTCHours() < 12 ? 0 : 12),
  H: (time) => time.getUTCHours(),
  k: (time) => time.getUTCHours() || 24,
  K: (time) => time.getUTCHours() % 12,
  h: (time) => time.getUTCHours() % 12 || 12,
  m: (time) => time.getUTCMinutes(),
  s: (time) => time.getUTCSeconds(),
};

/** The letters that Spark knows, and how many times each may be repeated. */
const RUNS = /^(y{1,6}|([GMLQqEz])\2{0,3}|D{1,3}|([dhHkKms])\3?|[Fa]|S{1,9}|VV|O|OOOO|([XxZ])\4{0,4})$/;

export function isRun(piece: Piece | undefined): piece is Run {
  return typeof piece === "object" && "letter" in piece;
}

/**
 * Splits a date pattern without validating its letters. `refuse` is called for a reserved character that stands alone.
 */
export function splitPattern(pattern: string, refuse: (problem: string) => void): readonly Piece[] {
  const open: Piece[][] = [[]];
  for (const [text, letter, quoted] of pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gsu)) {
    const pieces = open[open.length - 1];
    if (letter) pieces.push({ letter: letter === "L" ? "M" : letter, count: text.length });
    else if (quoted !== undefined) pieces.push(quoted.replaceAll("''", "'") || "'");
    else if (text === "[") {
      open.push([]);
      pieces.push(open[open.length - 1]);
    } else if (text === "]" && open.length > 1) open.pop();
    else {
      if (/['\]#{}]/.test(text)) refuse(`has a stray ${text}`);
      pieces.push(text);
    }
  }
  return open[0];
}

/**
 * Compiles a pattern to a regular expression for a whole text, which ignores case. `runSource` gets each run with the
 * pieces after it. Without `backtracking`, a piece takes all that it can and never gives any back, as in Java.
 */
export function patternRegex(
  pieces: readonly Piece[],
  runSource: (run: Run, later: readonly Piece[]) => string,
  { backtracking }: { readonly backtracking: boolean },
): RegExp {
  let groups = 0;
  // JavaScript has no atomic group, but it never backtracks into a lookahead.
  const group = (source: string): string =>
    backtracking ? `(?:${source})` : `(?=(?<_${++groups}>${source}))\\k<_${groups}>`;
  const sourceOf = (piece: Piece, i: number, siblings: readonly Piece[]): string => {
    if (typeof piece === "string") return piece.replace(/[^\w\s]/g, "\\$&");
    return group(isRun(piece) ? runSource(piece, siblings.slice(i + 1)) : `(?:${piece.map(sourceOf).join("")})?`);
  };
  return new RegExp(`^${pieces.map(sourceOf).join("")}$`, "i");
}

/** The runs and the literal text of a pattern, with its optional sections flattened. */
export function flatPieces(piece: Piece): (Run | string)[] {
  return typeof piece === "string" || isRun(piece) ? [piece] : piece.flatMap(flatPieces);
}

/** Splits a date pattern, and validates it by Spark's rules. Some letters can be formatted but not parsed. */
export function readPattern(pattern: string, purpose: "format" | "parse"): readonly Piece[] {
  const refuse = (reason: string, code: "INVALID_ARGUMENT" | "UNSUPPORTED" = "INVALID_ARGUMENT"): never => {
    throw new RowcastError(code, `The date pattern ${JSON.stringify(pattern)} ${reason}.`, { value: pattern });
  };
  const pieces = splitPattern(pattern, refuse);
  for (const { letter, count } of flatPieces(pieces).filter(isRun)) {
    const text = letter.repeat(count);
    if (/[Bgv]/.test(letter) || (purpose === "parse" && (letter === "G" || text === "zzzz")))
      refuse(`has "${text}", which rowcast cannot ${purpose}`, "UNSUPPORTED");
    if (!RUNS.test(text) || (purpose === "parse" && /[EFQq]/.test(letter)))
      refuse(
        `has "${text}", which Spark cannot ${purpose}. A usual pattern is yyyy-MM-dd HH:mm:ss; quote literal text`,
      );
  }
  return pieces;
}
