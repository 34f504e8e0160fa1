// DuckDB changes case one character at a time, whatever stands around it, and its Unicode tables are older than Node's.
// These are the characters on which it may therefore differ from Spark, as parts of an RE2 class.
import { notAscii } from "./code-points.js";

/** The blocks to which Unicode still adds letters with case. */
export const RECENT_LETTERS = "ƛɤ\\x{1c80}-\\x{1c8f}\\x{a720}-\\x{a7ff}\\x{10d40}-\\x{10d8f}\\x{16e40}-\\x{16eff}";
/** İ becomes two characters, and Σ depends on its place in the word. */
export const SPECIAL_LOWER = `İΣ${RECENT_LETTERS}`;
/** The capital of each of these is several characters. */
export const SPECIAL_UPPER = `ßŉǰ\\x{390}\\x{3b0}և\\x{1e96}-\\x{1e9a}\\x{1f50}-\\x{1fff}\\x{fb00}-\\x{fb17}${RECENT_LETTERS}`;

/** Whether the text has a character of the class. ASCII text skips the search. */
export function containsAny(text: string, characters: string): string {
  return `(${notAscii(text)} AND regexp_matches(${text}, '[${characters}]'))`;
}
