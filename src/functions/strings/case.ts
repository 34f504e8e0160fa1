import type { Lowering } from "../../expression/definition.js";
import { STRING } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { inProcessIf, withArgumentNamed } from "../in-process.js";
import { takes } from "../signature.js";
import { notAscii } from "./code-points.js";
import { containsAny, RECENT_LETTERS, SPECIAL_LOWER, SPECIAL_UPPER } from "./special-casing.js";

/** Uses the `exact` SQL for text that has one of the `special` characters, and the `usual` SQL otherwise. */
function caseOnDuckdb(
  special: string,
  usual: (text: string) => string,
  exact: (text: string, inProcess: string) => string,
): Lowering {
  return (args, use, sql) => {
    const [arg] = use.args;
    const choice = (tested: string, rare: string, text: string): string =>
      `CASE WHEN ${containsAny(tested, special)} THEN ${rare} ELSE ${usual(text)} END`;
    // Trimming adds no character, so testing the untrimmed text saves binding the trimmed one to a name.
    const untrimmed = arg.kind === "call" && /^[lr]?trim$/.test(arg.fn.name) && sql.operands?.(0)?.at(-1);
    if (untrimmed) return choice(untrimmed, withArgumentNamed(args, use, sql, exact), args[0]);
    return withArgumentNamed(args, use, sql, (text, inProcess) => choice(text, exact(text, inProcess), text));
  };
}

/**
 * The text in lower case.
 *
 * @example
 * Dataset.from([{ s: "ÀB" }]).select(($) => ({ s: lower($.s) })) // [{ s: "àb" }]
 */
export const lower = define("lower", {
  ...takes([STRING], STRING),
  total: true,
  js: () => (text: string) => text.toLowerCase(),
  duckdb: caseOnDuckdb(
    SPECIAL_LOWER,
    (text) => `lower(${text})`,
    (text, inProcess) => {
      const dotted = `replace(${text}, 'İ', 'i' || chr(775))`;
      const prepared = `regexp_replace(${dotted}, '([Α-Ωά-ώ])Σ( |$)', '\\1ς\\2', 'g')`;
      const unclear = `regexp_matches(${prepared}, '[${RECENT_LETTERS}\\x{3a2}]|Σ([^Α-Ωά-ώ]|$)')`;
      return `CASE WHEN ${unclear} THEN ${inProcess} ELSE lower(${prepared}) END`;
    },
  ),
  spark: native("lower"),
});

/**
 * The text in upper case.
 *
 * @example
 * Dataset.from([{ s: "straße" }]).select(($) => ({ s: upper($.s) })) // [{ s: "STRASSE" }]
 */
export const upper = define("upper", {
  ...takes([STRING], STRING),
  total: true,
  js: () => (text: string) => text.toUpperCase(),
  duckdb: caseOnDuckdb(
    SPECIAL_UPPER.replace("ß", ""),
    (text) => `upper(replace(${text}, 'ß', 'SS'))`,
    (_, inProcess) => inProcess,
  ),
  spark: native("upper"),
});

/** Unicode's title case, which JavaScript lacks. It differs from the capital for digraphs, ligatures and Georgian. */
function titleCase(character: string): string {
  if (!/\p{Changes_When_Titlecased}/u.test(character)) return character;
  const small = character.toLowerCase();
  const titled = [..."ǅǈǋǲᾼῌῼ"].find((title) => title.toLowerCase() === small);
  if (titled) return titled;
  if (/[\u1f80-\u1fa7]/.test(character)) return String.fromCharCode(character.charCodeAt(0) + 8);
  const capitals = character.toUpperCase();
  if (/[\u1fb2\u1fb4\u1fb7\u1fc2\u1fc4\u1fc7\u1ff2\u1ff4\u1ff7]/.test(character))
    return `${capitals.slice(0, -1)}\u0345`;
  return capitals.replace(/(?<=\p{Lu}).+/u, (rest) => rest.toLowerCase());
}

/**
 * Puts the first letter of each word in upper case, and the rest in lower case. Only a space ends a word.
 *
 * @example
 * Dataset.from([{ s: "hELLO big-world" }]).select(($) => ({ s: initcap($.s) })) // [{ s: "Hello Big-world" }]
 */
export const initcap = define("initcap", {
  ...takes([STRING], STRING),
  total: true,
  js: () => (text: string) =>
    text.replace(
      /([^ ])[^ ]*/gu,
      (word, first: string) => titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length),
    ),
  duckdb([text], _, sql) {
    const word = sql.lambda(1, (part) => `upper(left(${part}, 1)) || lower(substring(${part}, 2))`);
    // Digraphs and Georgian have a title case that is not their capital.
    const initial = `(^| )[${SPECIAL_UPPER}Ǆ-ǌǱ-ǳ\\x{10d0}-\\x{10ff}\\x{1c90}-\\x{1cbf}]`;
    return inProcessIf(
      `${notAscii(text)} AND regexp_matches(${text}, '[${SPECIAL_LOWER}]|${initial}')`,
      sql,
      `array_to_string(list_transform(string_split(${text}, ' '), ${word}), ' ')`,
    );
  },
  spark: native("initcap"),
});
