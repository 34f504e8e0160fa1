// The query of `engine.sql`, which is in the engine's own dialect.
import type { Literal } from "../../expression/expression.js";

/** A parameter's name, or its position from 0. */
export type ParameterKey = string | number;

/** The payload of the `external` node of a query. */
export interface UserQuery {
  readonly text: string;
  readonly values: ReadonlyMap<ParameterKey, Literal>;
  /** The parameters that are datasets, in the order of the node's inputs. */
  readonly tables: readonly ParameterKey[];
}

/**
 * The name under which a query sees a dataset. It is the parameter's, so that it can qualify a column, unless the query
 * may have a table of its own by that name: one would hide the other.
 */
export function tableNameOf({ text, tables }: UserQuery, key: ParameterKey): string {
  const usable = typeof key === "string" && /^[\p{L}\p{N}_]+$/u.test(key);
  const bare = String.raw`(?<![\p{L}\p{N}_:$.]|\bAS\s+)${key}(?![\p{L}\p{N}_]|["\x60]?\.)`;
  return usable && !new RegExp(bare, "iu").test(text) ? key : `rowcast_parameter_${tables.indexOf(key)}`;
}

/**
 * Replaces each `:name`, `?`, `$name` and `$1` for which `replacement` has SQL, and drops a final semicolon.
 * `quoted` matches the dialect's strings and quoted names.
 * A colon that follows a word or a closing mark is part of a cast, a slice or a struct.
 */
export function withParameters(
  text: string,
  quoted: RegExp,
  replacement: (key: ParameterKey) => string | undefined,
): string {
  const token = new RegExp(
    String.raw`${quoted.source}|--[^\n\r]*|/\*|[?;]|(?<![\p{L}\p{N}_$])\$[\p{L}\p{N}_]+|(?<![\p{L}\p{N}_:'"\x60)\]]):[\p{L}_][\p{L}\p{N}_]*`,
    "gsu",
  );
  let [result, copied, position] = ["", 0, 0];
  for (let found = token.exec(text); found; found = token.exec(text)) {
    const [word] = found;
    if (word === "/*") token.lastIndex = commentEnd(text, token.lastIndex);
    let sql: string | undefined;
    if (word === "?") sql = replacement(position++);
    else if (/^\$\d+$/.test(word)) sql = replacement(Number(word.slice(1)) - 1);
    else if (word[0] === ":" || word[0] === "$") sql = replacement(word.slice(1));
    else if (word === ";" && /^(?:\s|--[^\n]*(?:\n|$))*$/.test(text.slice(token.lastIndex))) sql = "";
    if (sql === undefined) continue;
    result += `${text.slice(copied, found.index)} ${sql}`;
    copied = token.lastIndex;
  }
  return result + text.slice(copied);
}

/** The query as a SELECT, after the definitions of its tables. The brackets shut out `WITH ... INSERT`. */
export function withTables(query: string, definitions: readonly string[]): string {
  const select = `SELECT * FROM (${query}\n)`;
  return definitions.length === 0 ? select : `WITH ${definitions.join(", ")} ${select}`;
}

/** Comments nest in both dialects. */
function commentEnd(text: string, from: number): number {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const found = mark.exec(text);
    if (!found) return text.length;
    depth += found[0] === "/*" ? 1 : -1;
  }
  return mark.lastIndex;
}
