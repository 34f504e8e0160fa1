import type { Lowering } from "../../expression/definition.js";
import { INT, STRING } from "../../schema/data-type.js";
import { offsetOf } from "../arrays/positions.js";
import { nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { literalValue, takes } from "../signature.js";
import { codePoints, cut, isBinary, occurrence, orBytes, takesTextOrBytes, textOnDuckdb } from "./code-points.js";
import { containsAny } from "./special-casing.js";

/**
 * The number of characters (code points) of a string, or of bytes of a binary value.
 *
 * @example
 * Dataset.from([{ s: "añ😀" }]).select(($) => ({ n: length($.s) })) // [{ n: 3 }]
 */
export const length = define("length", {
  ...takesTextOrBytes([STRING], INT),
  total: true,
  js: (use) => (isBinary(use) ? (bytes: Uint8Array) => bytes.length : (text: string) => codePoints(text).length),
  duckdb: ([value], use) => `CAST(${isBinary(use) ? "octet_length" : "length"}(${value}) AS INTEGER)`,
  spark: native("length"),
});

/**
 * `substring(text, position, length?)`: positions count from 1, or back from -1; 0 is the same as 1.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ s: substring($.s, 4, 2) })) // [{ s: "ca" }]
 */
export const substring = define("substring", {
  ...takesTextOrBytes([STRING, INT, INT], STRING, 1),
  total: true,
  js: (use) =>
    orBytes(use, (text: string, position: number, count = 2 ** 31 - 1) => {
      const start = position < 0 ? codePoints(text).length + position : Math.max(position - 1, 0);
      return cut(text, Math.max(start, 0), Math.max(start + count, 0));
    }),
  duckdb: textOnDuckdb((args) => {
    const [text, position, count = 2 ** 31 - 1] = args;
    const start = `(CASE WHEN ${position} < 0 THEN length(${text}) + ${position} ELSE greatest(${position}, 1) - 1 END)`;
    return nullIfAny(args, `substring(${text}, greatest(${start}, 0) + 1, greatest(least(${start}, 0) + ${count}, 0))`);
  }),
  spark: native("substring"),
});

function endOnDuckdb(name: string): Lowering {
  return textOnDuckdb(([text, count]) => `${name}(${text}, CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END)`);
}

/**
 * `left(text, count)`: the first `count` characters.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ s: left($.s, 3) })) // [{ s: "row" }]
 */
export const left = define("left", {
  ...takesTextOrBytes([STRING, INT], STRING),
  total: true,
  js: (use) => orBytes(use, (text: string, count: number) => cut(text, 0, Math.max(count, 0))),
  duckdb: endOnDuckdb("left"),
  spark: native("left"),
});

/**
 * `right(text, count)`: the last `count` characters.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ s: right($.s, 4) })) // [{ s: "cast" }]
 */
export const right = define("right", {
  ...takes([STRING, INT], STRING),
  total: true,
  js: () => (text: string, count: number) => (count > 0 ? cut(text, -count) : ""),
  duckdb: endOnDuckdb("right"),
  spark: native("right"),
});

/**
 * `split_part(text, delimiter, position)`: one piece, counted from 1 or back from -1, or the empty string.
 * The delimiter is plain text.
 *
 * @example
 * Dataset.from([{ s: "a.b.c" }]).select(($) => ({ s: splitPart($.s, ".", -1) })) // [{ s: "c" }]
 */
export const splitPart = define("split_part", {
  ...takes([STRING, STRING, INT], STRING),
  js: (use) => (text: string, delimiter: string, position: number) => {
    const pieces = delimiter ? text.split(delimiter) : [text];
    return pieces[offsetOf(use, "split_part", position, pieces.length)] ?? "";
  },
  duckdb(args, _, sql) {
    const [text, delimiter, position] = args;
    const piece = `coalesce(list_extract(string_split(${text}, ${delimiter}), ${position}), '')`;
    return inProcessIf(`${position} = 0 OR ${delimiter} = ''`, sql, nullIfAny(args, piece));
  },
  spark: native("split_part"),
});

/** Spark counts overlapping occurrences, and a split does not. */
function overlapsItself(text: string): boolean {
  return Array.from({ length: text.length - 1 }, (_, i) => text.slice(i + 1)).some((end) => text.startsWith(end));
}

/**
 * `substring_index(text, delimiter, count)`: the text before the `count`th delimiter; with a negative count,
 * the text after that delimiter, counted from the end.
 *
 * @example
 * Dataset.from([{ s: "a.b.c" }]).select(($) => ({ s: substringIndex($.s, ".", 2) })) // [{ s: "a.b" }]
 */
export const substringIndex = define("substring_index", {
  ...takes([STRING, STRING, INT], STRING),
  total: true,
  js: () => (text: string, delimiter: string, count: number) => {
    if (delimiter === "" || count === 0) return "";
    const found = occurrence(text, delimiter, count > 0 ? 0 : text.length, count);
    if (found < 0) return text;
    return count > 0 ? text.slice(0, found) : text.slice(found + delimiter.length);
  },
  duckdb(args, use, sql) {
    const delimiter = literalValue(use.args[1]);
    if (typeof delimiter !== "string" || delimiter === "" || overlapsItself(delimiter)) return sql.inProcess();
    const [text, sign, count] = args;
    const bounds = `CASE WHEN ${count} < 0 THEN ${count} ELSE 1 END, CASE WHEN ${count} < 0 THEN -1 ELSE ${count} END`;
    return nullIfAny(
      args,
      `coalesce(array_to_string(list_slice(string_split(${text}, ${sign}), ${bounds}), ${sign}), '')`,
    );
  },
  spark: native("substring_index"),
});

/**
 * Reverses a string by code point, a binary value, or an array.
 *
 * @example
 * Dataset.from([{ xs: [1, 2, 3] }]).select(($) => ({ xs: reverse($.xs) })) // [{ xs: [3, 2, 1] }]
 */
export const reverse = define("reverse", {
  arity: [1, 1],
  total: true,
  type: (args, site) =>
    args[0].type.kind === "array" ? { returns: args[0].type } : takesTextOrBytes([STRING], STRING).type(args, site),
  js: (use) =>
    use.type.kind === "array"
      ? (items: unknown[]) => [...items].reverse()
      : orBytes(use, (text: string) => [...text].reverse().join("")),
  // DuckDB's own `reverse` keeps an accent with its letter.
  duckdb: textOnDuckdb(([value], { type }, sql) =>
    type.kind === "array"
      ? nullIfAny([value], `list_reverse(${value})`)
      : inProcessIf(containsAny(value, "^ -\\x{2ff}"), sql, `reverse(${value})`),
  ),
  spark: native("reverse"),
});
