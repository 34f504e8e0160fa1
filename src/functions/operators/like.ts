import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import type { Lowering, ScalarDefinition, Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { BOOLEAN, STRING } from "../../schema/data-type.js";
import { failure } from "../collection.js";
import { operator } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { memoized } from "../memoize.js";
import { escapeCodePoint } from "../regex/text.js";
import { literalValue, takes } from "../signature.js";
import { containsAny, SPECIAL_LOWER } from "../strings/special-casing.js";

function escapeOf({ args }: Pick<Use, "args">): string {
  const character = args[2] ? literalValue(args[2]) : "\\";
  if (typeof character === "string" && character.length === 1) return character;
  throw new RowcastError("INVALID_ARGUMENT", "The ESCAPE of LIKE must be one constant character.");
}

/** Finds the parts between the `%` one after another, so that no pattern backtracks. */
function likeMatcher(pattern: string, use: Use): (text: string) => boolean {
  const escaper = escapeOf(use);
  const parts = ["^"];
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const escaped = characters[i] === escaper;
    const character = characters[escaped ? ++i : i];
    if (escaped && ![escaper, "%", "_"].includes(character)) {
      const message = `In the LIKE pattern ${describeValue(pattern)}, ${escaper} must stand before %, _ or itself.`;
      throw failure(use, "INVALID_ARGUMENT", message);
    }
    if (!escaped && character === "%") parts.push("");
    else parts[parts.length - 1] += !escaped && character === "_" ? "." : escapeCodePoint(character);
  }
  parts[parts.length - 1] += "$";
  const searches = parts.filter((part) => /[^^$]|\^\$/.test(part)).map((part) => new RegExp(part, "gsu"));
  return (text) => {
    let position = 0;
    return searches.every((search) => {
      search.lastIndex = position;
      const found = search.test(text);
      position = search.lastIndex;
      return found;
    });
  };
}

function likeRule(fold: (text: string) => string): Pick<ScalarDefinition, "arity" | "type" | "js"> {
  const { arity, type } = takes([STRING, STRING, STRING], BOOLEAN, 1);
  return {
    arity,
    type(args, site) {
      escapeOf({ args });
      return type(args, site);
    },
    js(use) {
      const matcherOf = memoized((pattern) => likeMatcher(fold(pattern), use));
      return (text: string, pattern: string) => matcherOf(pattern)(fold(text));
    },
  };
}

/** Whether the pattern is a constant without an escape, which is all that could be wrong with it. */
function isPlainPattern(use: Use): boolean {
  const constant = literalValue(use.args[1]);
  return typeof constant === "string" && !constant.includes(escapeOf(use));
}

function likeOnDuckdb([text, pattern]: readonly string[], use: Use, sql: Sql): string {
  if (isPlainPattern(use)) return `${text} LIKE ${pattern}`;
  return inProcessIf(`contains(${pattern}, ${sql.literal(escapeOf(use), STRING)})`, sql, `${text} LIKE ${pattern}`);
}

function likeOnSpark(keyword: string): Lowering {
  return ([text, pattern], use) => {
    if (escapeOf(use) === "\\") return `${text} ${keyword} ${pattern}`;
    // ESCAPE takes only a plain literal.
    const unit = escapeOf(use).charCodeAt(0).toString(16).padStart(4, "0");
    return `${text} ${keyword} ${pattern} ESCAPE '\\u${unit}'`;
  };
}

export const like = operator("like", {
  ...likeRule((text) => text),
  total: isPlainPattern,
  duckdb: likeOnDuckdb,
  spark: likeOnSpark("LIKE"),
});

export const ilike = operator("ilike", {
  ...likeRule((text) => text.toLowerCase()),
  duckdb: ([text, pattern], use, sql) =>
    inProcessIf(
      `${containsAny(text, SPECIAL_LOWER)} OR ${containsAny(pattern, SPECIAL_LOWER)} OR contains(lower(${pattern}), ${sql.literal(escapeOf(use), STRING)})`,
      sql,
      `lower(${text}) LIKE lower(${pattern})`,
    ),
  spark: likeOnSpark("ILIKE"),
});
