import { RowcastError } from "../../errors/error.js";
import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { inProcessIf } from "../in-process.js";
import { literalValue } from "../signature.js";
import { compile } from "./match.js";
import type { Pattern } from "./translate.js";

/**
 * Whether Java and DuckDB's RE2 give a pattern the same meaning. Syntax that is not listed here is assumed to differ.
 */
function isShared(source: string): boolean {
  const escaped = String.raw`\\[dDwWsStnrf!-/:-@[-\x60{-~ ]`;
  const single = String.raw`(?:${escaped}|[^\\[\]&:^-])`;
  const members = String.raw`\[\^?-?(?:[^\\[\]&:^-]-[^\\[\]&:^-]|${single}|&(?!&)|(?<!\[\^?)[:^])+-?\]`;
  const atom = String.raw`(?:${escaped}|${members}|[^\\[({?*+|^$])(?:(?:[?*+]|\{\d{1,2}(?:,\d{0,2})?\})\??)?`;
  // DuckDB turns a simple pattern into LIKE, and then drops an anchor from its middle.
  const anchors = String.raw`^\^|\$$|(?<=(?<!\\)\|)[$^]|[$^](?=\|)`;
  const rest = source
    .replace(/^\(\?i\)/, "")
    .replace(new RegExp(String.raw`${atom}|\((?:\?:)?|\||${anchors}|\\[bB]`, "gu"), "");
  // RE2 refuses counts whose product passes 1,000.
  return rest === "" && !/\}.*\)\{/s.test(source) && source.length < 1000;
}

/** The characters on which the two may still disagree about this pattern, as parts of an RE2 class. */
function sensitiveCharacters(source: string): string {
  if (/\\[bB]/.test(source)) return "^\\t -~";
  const lineEnds = /(?<!\\)(?:\\\\)*[.$]/.test(source) ? "\\n\\r\\x85\\x{2028}\\x{2029}" : "";
  // RE2 takes the long s and the Kelvin sign for cases of ASCII letters.
  return lineEnds + (/\\[sS]/.test(source) ? "\\v" : "") + (source.startsWith("(?i") ? "\\x{17f}\\x{212a}" : "");
}

/**
 * Runs a constant pattern in RE2 wherever it matches as Java does, and every other in JavaScript. `native` returns
 * `undefined` if RE2 cannot handle the call's other arguments.
 */
export function onRe2(
  text: string,
  use: Use,
  sql: Sql,
  native: (pattern: Pattern, source: string) => string | undefined,
): string {
  const source = literalValue(use.args[1]);
  if (typeof source !== "string" || !isShared(source) || /^\(\?i.*[^\0-\x7f]/su.test(source)) return sql.inProcess();
  let value: string | undefined;
  try {
    value = native(compile(source), source);
  } catch (error) {
    // The JavaScript fallback raises this error, if a row reaches the call.
    if (!(error instanceof RowcastError)) throw error;
  }
  if (value === undefined) return sql.inProcess();
  // Java may find an empty match inside a surrogate pair.
  const characters = sensitiveCharacters(source);
  const astral = compile(source).matchesEmpty && characters[0] !== "^" ? "\\x{10000}-\\x{10ffff}" : "";
  return characters + astral ? inProcessIf(`regexp_matches(${text}, '[${characters}${astral}]')`, sql, value) : value;
}
