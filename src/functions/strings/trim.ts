import { columnCall } from "../../expression/column.js";
import type { Lowering, ScalarDefinition } from "../../expression/definition.js";
import { STRING } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { takes } from "../signature.js";
import { codePoints, cut } from "./code-points.js";

function trimming(name: string): Pick<ScalarDefinition, "arity" | "type" | "js" | "total"> & { form(): unknown } {
  const [start, end] = [name !== "rtrim", name !== "ltrim"];
  return {
    form: (...args: unknown[]) => columnCall(name, args.reverse()),
    ...takes([STRING, STRING], STRING, 1),
    total: true,
    js:
      () =>
      (...values: string[]) => {
        const [text, unwanted = " "] = values.reverse();
        const characters = codePoints(text);
        let [first, last] = [0, characters.length];
        while (start && first < last && unwanted.includes(characters[first])) first++;
        while (end && first < last && unwanted.includes(characters[last - 1])) last--;
        return cut(text, first, last);
      },
  };
}

function trimOnDuckdb(name: string): Lowering {
  return (args, use) => {
    if (args.length > 1) return `${name}(${args[1]}, ${args[0]})`;
    const [text] = args;
    const trimmed = `${name}(${text}, ' ')`;
    // DuckDB's trim decodes every character, so it is skipped for text that has no padding.
    const padded = `prefix(${text}, ' ') OR suffix(${text}, ' ')`;
    return use.args[0].kind === "column" ? `CASE WHEN ${padded} THEN ${trimmed} ELSE ${text} END` : trimmed;
  };
}

/**
 * Removes spaces, and no other white space, from both ends. `trim($.s, "xy")` removes any of those characters.
 * SQL names them first: `trim(BOTH 'xy' FROM s)`, or `trim('xy', s)`.
 *
 * @example
 * Dataset.from([{ s: "  a b " }]).select(($) => ({ s: trim($.s) })) // [{ s: "a b" }]
 */
export const trim = define("trim", { ...trimming("trim"), duckdb: trimOnDuckdb("trim"), spark: native("trim") });

/**
 * Like `trim`, at the start only.
 *
 * @example
 * Dataset.from([{ s: "  a " }]).select(($) => ({ s: ltrim($.s) })) // [{ s: "a " }]
 */
export const ltrim = define("ltrim", { ...trimming("ltrim"), duckdb: trimOnDuckdb("ltrim"), spark: native("ltrim") });

/**
 * Like `trim`, at the end only.
 *
 * @example
 * Dataset.from([{ s: "  a " }]).select(($) => ({ s: rtrim($.s) })) // [{ s: "  a" }]
 */
export const rtrim = define("rtrim", { ...trimming("rtrim"), duckdb: trimOnDuckdb("rtrim"), spark: native("rtrim") });
