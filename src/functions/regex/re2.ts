import { RowcastError } from "../../errors/error.js";
import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { known, unless } from "../collection.js";
import { compile } from "./match.js";
import type { Pattern } from "./translate.js";

/** Whether Java and DuckDB's RE2 read a pattern alike. What is not listed here is taken to differ. */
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

/** Whether the two may still disagree on text that has a line break, a control character or a letter beyond ASCII. */
function isSensitive(source: string): boolean {
  return /^\(\?i|\\[sSbB]|(?<!\\)(?:\\\\)*[.$]/.test(source);
}

/**
 * Runs a constant pattern in RE2 wherever it matches as Java does, and every other in JavaScript.
 * `native` gives `undefined` if RE2 cannot serve the rest of the call.
 */
export function onRe2(
  text: string,
  use: Use,
  sql: Sql,
  native: (pattern: Pattern, source: string) => string | undefined,
): string {
  const source = known(use.args[1]);
  if (typeof source !== "string" || !isShared(source) || /^\(\?i.*[^\0-\x7f]/su.test(source)) return sql.inProcess();
  let value: string | undefined;
  try {
    value = native(compile(source), source);
  } catch (error) {
    // The JavaScript raises it again, for the first row that reaches the fault.
    if (!(error instanceof RowcastError)) throw error;
  }
  if (value === undefined) return sql.inProcess();
  return isSensitive(source) ? unless(`regexp_matches(${text}, '[^\\t -~]')`, sql, value) : value;
}
