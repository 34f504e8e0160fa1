import { RowcastError } from "../../errors/error.js";
import type { Lowering } from "../../expression/definition.js";
import { arrayType, BOOLEAN, INT, STRING } from "../../schema/data-type.js";
import { nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { memoized } from "../memoize.js";
import { compile, findAll, groupIndex, replacementParts, wellFormed } from "../regex/match.js";
import { onRe2 } from "../regex/re2.js";
import { literalValue, takes } from "../signature.js";
import { cut } from "./code-points.js";

/**
 * `rlike(text, pattern)`, or `text RLIKE pattern`: whether a Java regular expression matches somewhere in the text.
 *
 * @example
 * Dataset.from([{ s: "ab12" }]).select(($) => ({ found: rlike($.s, "[0-9]+$") })) // [{ found: true }]
 */
export const rlike = define("rlike", {
  ...takes([STRING, STRING], BOOLEAN),
  js: () => (text: string, pattern: string) => findAll(pattern, text, 1).length > 0,
  duckdb: ([text, pattern], use, sql) => onRe2(text, use, sql, () => `regexp_matches(${text}, ${pattern})`),
  spark: native("rlike"),
});

function extract(text: string, pattern: string, group: number, most: number): string[] {
  return findAll(pattern, text, most).map((match) => wellFormed(match[groupIndex(pattern, group)] ?? ""));
}

function extractOnDuckdb(all: boolean): Lowering {
  return ([text, pattern], use, sql) =>
    onRe2(text, use, sql, ({ matchesEmpty }, source) => {
      const group = use.args[2] ? literalValue(use.args[2]) : 1;
      if (typeof group !== "number" || groupIndex(source, group) > 9) return undefined;
      if (!all) return `regexp_extract(${text}, ${pattern}, ${group})`;
      const orEmpty = sql.lambda(1, (found) => `coalesce(${found}, '')`);
      return matchesEmpty ? undefined : `list_transform(regexp_extract_all(${text}, ${pattern}, ${group}), ${orEmpty})`;
    });
}

/**
 * `regexp_extract(text, pattern, group = 1)`: a group of the first match, or the empty string. Group 0 is the whole match.
 *
 * @example
 * Dataset.from([{ s: "100-200" }]).select(($) => ({ s: regexpExtract($.s, "([0-9]+)-([0-9]+)", 2) })) // [{ s: "200" }]
 */
export const regexpExtract = define("regexp_extract", {
  ...takes([STRING, STRING, INT], STRING, 1),
  js:
    () =>
    (text: string, pattern: string, group = 1) =>
      extract(text, pattern, group, 1)[0] ?? "",
  duckdb: extractOnDuckdb(false),
  spark: native("regexp_extract"),
});

/**
 * `regexp_extract_all(text, pattern, group = 1)`: a group of every match.
 *
 * @example
 * Dataset.from([{ s: "a1 b22" }]).select(($) => ({ xs: regexpExtractAll($.s, "[0-9]+", 0) })) // [{ xs: ["1", "22"] }]
 */
export const regexpExtractAll = define("regexp_extract_all", {
  ...takes([STRING, STRING, INT], arrayType(STRING), 1),
  js:
    () =>
    (text: string, pattern: string, group = 1) =>
      extract(text, pattern, group, Infinity),
  duckdb: extractOnDuckdb(true),
  spark: native("regexp_extract_all"),
});

const partsOf = memoized((pattern) => memoized((replacement) => replacementParts(pattern, replacement)));
const replaces = takes([STRING, STRING, STRING, INT], STRING, 1);

/**
 * `regexp_replace(text, pattern, replacement, position = 1)`: replaces every match from a constant position on.
 * In the replacement, `$1` is a group and `\` escapes.
 *
 * @example
 * Dataset.from([{ s: "a-b" }]).select(($) => ({ s: regexpReplace($.s, "(.)-(.)", "$2$1") })) // [{ s: "ba" }]
 */
export const regexpReplace = define("regexp_replace", {
  arity: replaces.arity,
  type(args, site) {
    const position = args[3] ? literalValue(args[3]) : 1;
    if (position !== null && !(Number(position) > 0))
      throw new RowcastError("INVALID_ARGUMENT", "The position of regexp_replace must be a constant from 1 up.");
    return replaces.type(args, site);
  },
  js:
    () =>
    (whole: string, pattern: string, replacement: string, position = 1) => {
      let result = position > 1 ? cut(whole, 0, position - 1) : "";
      const text = whole.slice(result.length);
      if (position > 1 && text === "") return whole;
      let parts: (string | number)[] | undefined;
      let end = 0;
      for (const match of findAll(pattern, text)) {
        parts ??= partsOf(pattern)(replacement);
        result += text.slice(end, match.index);
        for (const part of parts) result += typeof part === "string" ? part : (match[part] ?? "");
        end = match.index + match[0].length;
      }
      return wellFormed(result + text.slice(end));
    },
  duckdb: ([text, pattern], use, sql) =>
    onRe2(text, use, sql, ({ matchesEmpty }, source) => {
      const replacement = literalValue(use.args[2]);
      // The two differ in which empty matches they find, which matters only if something replaces those.
      if ((matchesEmpty && replacement !== "") || use.args[3] || typeof replacement !== "string") return undefined;
      const parts = replacementParts(source, replacement);
      if (parts.some((part) => typeof part === "number" && part > 9)) return undefined;
      const rewrite = parts.map((part) => (typeof part === "number" ? `\\${part}` : part.replaceAll("\\", "\\\\")));
      return `regexp_replace(${text}, ${pattern}, ${sql.literal(rewrite.join(""), STRING)}, 'g')`;
    }),
  spark: native("regexp_replace"),
});

/**
 * `split(text, pattern, limit = -1)`: the pieces between the matches of a regular expression, empty ones too.
 * With a positive limit, the last piece holds the rest.
 *
 * @example
 * Dataset.from([{ s: "a,b,,c" }]).select(($) => ({ xs: split($.s, ",", 3) })) // [{ xs: ["a", "b", ",c"] }]
 */
export const split = define("split", {
  ...takes([STRING, STRING, INT], arrayType(STRING), 1),
  js:
    () =>
    (text: string, pattern: string, limit = -1) => {
      if (limit <= 0 && pattern.length === 1 && !"\\.$^|?*+()[{".includes(pattern)) return text.split(pattern);
      // The empty pattern cuts between characters, and not after the last.
      const matches = pattern ? findAll(pattern, text) : [...text.matchAll(/(?=.)/gsu)];
      const pieces: string[] = [];
      let end = 0;
      for (const { index, 0: found } of matches) {
        if (pieces.length === limit - 1) break;
        if (index > 0 || found) pieces.push(text.slice(end, index));
        end = index + found.length;
      }
      pieces.push(text.slice(end));
      return compile(pattern).matchesEmpty ? pieces.map(wellFormed) : pieces;
    },
  duckdb(args, use, sql) {
    const [text, pattern] = args;
    const limit = Number(use.args[2] ? literalValue(use.args[2]) : 0);
    if (literalValue(use.args[1]) === "" && limit <= 0) return nullIfAny(args, `string_split(${text}, '')`);
    return onRe2(text, use, sql, ({ matchesEmpty }, source) => {
      // DuckDB searches the rest of the text anew after each match, so anchors lose their left context.
      const anchored = /(?<!\[)\^|\\[bB]|\\\[\^/.test(source);
      if (matchesEmpty || anchored || Number.isNaN(limit)) return undefined;
      if (!/^(?:[^\\.$^|?*+()[{]|\\[^\w\s])+$/.test(source))
        return limit > 0 ? undefined : nullIfAny(args, `string_split_regex(${text}, ${pattern})`);
      const delimiter = sql.literal(source.replace(/\\(.)/gs, "$1"), STRING);
      const pieces = `string_split(${text}, ${delimiter})`;
      if (limit <= 0) return nullIfAny(args, pieces);
      const limited = sql.lambda(1, (all) => {
        const rest = `array_to_string(list_slice(${all}, ${limit}, -1), ${delimiter})`;
        return `CASE WHEN len(${all}) > ${limit} THEN list_append(list_slice(${all}, 1, ${limit - 1}), ${rest}) ELSE ${all} END`;
      });
      return `list_transform([${pieces}], ${limited})[1]`;
    });
  },
  spark: native("split"),
});
