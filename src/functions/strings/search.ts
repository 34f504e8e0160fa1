import { BOOLEAN, INT, STRING } from "../../schema/data-type.js";
import { failure } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { takes } from "../signature.js";
import { codePoints, cut, occurrence, orBytes, takesTextOrBytes, textOnDuckdb } from "./code-points.js";

const tests = { ...takesTextOrBytes([STRING, STRING], BOOLEAN), total: true };

/**
 * `contains(text, part)`: whether the text holds the part.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ found: contains($.s, "wc") })) // [{ found: true }]
 */
export const contains = define("contains", {
  ...tests,
  js: (use) => orBytes(use, (text: string, part: string) => text.includes(part)),
  duckdb: textOnDuckdb(native("contains")),
  spark: native("contains"),
});

/**
 * `startswith(text, prefix)`: whether the text starts with the prefix.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ found: startswith($.s, "row") })) // [{ found: true }]
 */
export const startswith = define("startswith", {
  ...tests,
  js: (use) => orBytes(use, (text: string, part: string) => text.startsWith(part)),
  duckdb: textOnDuckdb(native("starts_with")),
  spark: native("startswith"),
});

/**
 * `endswith(text, suffix)`: whether the text ends with the suffix.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ found: endswith($.s, "row") })) // [{ found: false }]
 */
export const endswith = define("endswith", {
  ...tests,
  js: (use) => orBytes(use, (text: string, part: string) => text.endsWith(part)),
  duckdb: textOnDuckdb(native("ends_with")),
  spark: native("endswith"),
});

/**
 * `instr(text, part, start = 1, occurrence = 1)`: the position of the part, counted from 1, or 0 if it is not there.
 * A negative start searches back from that far before the end.
 *
 * @example
 * Dataset.from([{ s: "rowcast" }]).select(($) => ({ n: instr($.s, "cast") })) // [{ n: 4 }]
 */
export const instr = define("instr", {
  ...takes([STRING, STRING, INT, INT], INT, 2),
  js:
    (use) =>
    (text: string, part: string, start = 1, nth = 1) => {
      if (nth < 1) throw failure(use, "INVALID_ARGUMENT", `The occurrence of instr must be 1 or more, not ${nth}.`);
      if (part === "") return 1;
      if (start === 0 || -start > codePoints(text).length) return 0;
      const found = occurrence(text, part, cut(text, 0, start > 0 ? start - 1 : start).length, Math.sign(start) * nth);
      return found < 0 ? 0 : codePoints(text.slice(0, found)).length + 1;
    },
  duckdb([text, part, start, nth], _, sql) {
    if (!start) return `CAST(instr(${text}, ${part}) AS INTEGER)`;
    const found = `instr(substring(${text}, ${start}), ${part})`;
    const position = `CAST(CASE WHEN ${found} = 0 THEN 0 ELSE ${found} + ${start} - 1 END AS INTEGER)`;
    return nth ? sql.inProcess() : inProcessIf(`${start} < 1 OR ${part} = ''`, sql, position);
  },
  spark: native("instr"),
});

/**
 * `replace(text, search, replacement = '')`: replaces every occurrence of plain text.
 *
 * @example
 * Dataset.from([{ s: "a.b.c" }]).select(($) => ({ s: replace($.s, ".", "/") })) // [{ s: "a/b/c" }]
 */
export const replace = define("replace", {
  ...takes([STRING, STRING, STRING], STRING, 1),
  total: true,
  js:
    () =>
    (text: string, search: string, replacement = "") =>
      search ? text.split(search).join(replacement) : text,
  duckdb: ([text, search, replacement = "''"]) => `replace(${text}, ${search}, ${replacement})`,
  spark: native("replace"),
});

/**
 * `translate(text, from, to)`: replaces each character of `from` with the one in its place in `to`, or with nothing.
 *
 * @example
 * Dataset.from([{ s: "1.234,50" }]).select(($) => ({ s: translate($.s, ",.", ".") })) // [{ s: "1234.50" }]
 */
export const translate = define("translate", {
  ...takes([STRING, STRING, STRING], STRING),
  total: true,
  js: () => (text: string, from: string, to: string) => {
    const [sought, replacements] = [codePoints(from), codePoints(to)];
    let result = "";
    for (const character of text) {
      const at = sought.indexOf(character);
      result += at < 0 ? character : (replacements[at] ?? "");
    }
    return result;
  },
  duckdb: native("translate"),
  spark: native("translate"),
});
