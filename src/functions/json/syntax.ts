/** A number as it was written, so that no digit is lost before its type is known. */
export interface JsonNumber {
  readonly digits: string;
}
/** An object's members in order, repeated names too. */
export interface JsonObject {
  readonly members: readonly (readonly [name: string, value: Json])[];
}
export type Json = null | boolean | string | JsonNumber | JsonObject | readonly Json[];

const MOST_NESTED = 1000;
const TOKEN =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them inside strings
  /[ \t\n\r]*(?:([[\]{}:,])|("[^"\\\0-\x1f]*(?:\\.[^"\\\0-\x1f]*)*"|'[^'\\\0-\x1f]*(?:\\.[^'\\\0-\x1f]*)*')|(true|false|null|NaN|[+-]?Infinity|[+-]INF|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.]))/y;

/**
 * Reads the first value of a text as Spark's parser does: it also takes single quotes, NaN and the infinities,
 * and ignores what follows. Gives `undefined` for malformed text.
 */
export function parseJson(text: string): Json | undefined {
  let position = 0;

  function next(): RegExpExecArray {
    TOKEN.lastIndex = position;
    const token = TOKEN.exec(text);
    if (!token) throw new SyntaxError();
    position = TOKEN.lastIndex;
    return token;
  }

  function list<Item>(closer: string, item: (first: RegExpExecArray) => Item): Item[] {
    const items: Item[] = [];
    for (let token = next(); token[1] !== closer; token = next()) {
      if (items.length > 0 && token[1] !== ",") throw new SyntaxError();
      items.push(item(items.length > 0 ? next() : token));
    }
    return items;
  }

  function value([, sign, quoted, word]: RegExpExecArray, depth: number): Json {
    if (quoted) return unquoted(quoted);
    if (word) return /^[tfn]/.test(word) ? JSON.parse(word) : { digits: word };
    if (depth === MOST_NESTED || !"[{".includes(sign)) throw new SyntaxError();
    if (sign === "[") return list("]", (first) => value(first, depth + 1));
    return {
      members: list("}", ([, , name]) => {
        if (!name || next()[1] !== ":") throw new SyntaxError();
        return [unquoted(name), value(next(), depth + 1)];
      }),
    };
  }

  try {
    return value(next(), 0);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function unquoted(quoted: string): string {
  const body = quoted.slice(1, -1);
  if (!body.includes("\\")) return body;
  return JSON.parse(`"${body.replace(/\\.|"/g, (found) => (found === "\\'" ? "'" : found === '"' ? '\\"' : found))}"`);
}

/** A string as Spark writes it: its hexadecimal digits are capitals. */
export function quoteJson(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(....)|.)/g, (all, hex?: string) =>
    hex ? `\\u${hex.toUpperCase()}` : all,
  );
}
