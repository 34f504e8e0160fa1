/** A number as it was written, so that no digit is lost before its type is known. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

/** An object's members in order, repeated names too. */
export interface JsonObject {
  readonly members: readonly (readonly [name: string, value: Json])[];
}
export type Json = null | boolean | string | JsonNumber | JsonObject | readonly Json[];

/** Where parsing stopped. It is not an `Error`, since bad text may be common and a stack trace is slow to make. */
export class JsonSyntaxError {
  /** `expected` is undefined if the text is nested too deeply. */
  constructor(
    readonly expected: string | undefined,
    readonly at: number,
  ) {}
}

interface Dialect {
  readonly space: RegExp;
  /** A number, `true`, `false` or `null`. */
  readonly word: RegExp;
  readonly singleQuotes?: boolean;
  readonly rawControlCharacters?: boolean;
  readonly trailingCommas?: boolean;
  /** Text after the first value is ignored. */
  readonly ignoresRest?: boolean;
}

const WORD = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/.source;
const JACKSON = { space: /[ \t\n\r]*/y, singleQuotes: true, ignoresRest: true };

/** The extensions to standard JSON that each reader accepts. */
const DIALECTS = {
  file: {
    space: /(?:\s+|\/\/[^\r\n]*|\/\*.*?\*\/)*/sy,
    word: new RegExp(`NaN|-?Infinity|${WORD}`, "y"),
    trailingCommas: true,
  },
  from_json: { ...JACKSON, word: new RegExp(`(?:NaN|[+-]?Infinity|[+-]INF|${WORD})(?![\\w.])`, "y") },
  get_json_object: { ...JACKSON, word: new RegExp(`(?:${WORD})(?![\\w.])`, "y"), rawControlCharacters: true },
} satisfies Record<string, Dialect>;

export interface JsonOptions {
  readonly dialect: keyof typeof DIALECTS;
  readonly maxDepth: number;
  object(members: [name: string, value: unknown][]): unknown;
}

const WORDS: Readonly<Record<string, boolean | null>> = { true: true, false: false, null: null };
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them inside strings
const NEEDS_DECODING = /[\\\0-\x1f]/;

/** Parses JSON without losing digits or the order of keys. Throws a `JsonSyntaxError`. */
export function parseExactJson(text: string, options: JsonOptions): unknown {
  const dialect: Dialect = DIALECTS[options.dialect];
  let at = 0;

  const fail = (expected?: string): never => {
    throw new JsonSyntaxError(expected, at);
  };

  const peek = (): string | undefined => {
    if (text[at] > " " && text[at] !== "/") return text[at];
    dialect.space.lastIndex = at;
    dialect.space.test(text);
    at = dialect.space.lastIndex;
    return text[at];
  };

  const seesString = (): boolean => peek() === '"' || (dialect.singleQuotes === true && text[at] === "'");

  const string = (): string => {
    const end = stringEnd(text, at);
    const value = end < 0 ? undefined : unescaped(text.slice(at + 1, end - 1), dialect);
    if (value === undefined) return fail("a closed string with valid escapes");
    at = end;
    return value;
  };

  const items = <Item>(close: string, depth: number, item: () => Item): Item[] => {
    if (depth >= options.maxDepth) fail();
    const found: Item[] = [];
    at++;
    for (let more = peek() !== close; more; ) {
      found.push(item());
      more = peek() === ",";
      if (more) at++;
      else if (text[at] !== close) fail(`a comma or ${close}`);
      if (dialect.trailingCommas && peek() === close) break;
    }
    at++;
    return found;
  };

  const member = (depth: number): [string, unknown] => {
    const name = seesString() ? string() : fail("a quoted name");
    if (peek() !== ":") fail("a colon");
    at++;
    return [name, value(depth)];
  };

  const value = (depth: number): unknown => {
    if (seesString()) return string();
    if (text[at] === "[") return items("]", depth, () => value(depth + 1));
    if (text[at] === "{") return options.object(items("}", depth, () => member(depth + 1)));
    dialect.word.lastIndex = at;
    const word = dialect.word.exec(text)?.[0] ?? fail("a value");
    at += word.length;
    return word in WORDS ? WORDS[word] : new JsonNumber(word);
  };

  const result = value(0);
  return dialect.ignoresRest || peek() === undefined ? result : fail("the end");
}

/** The index after the string whose opening quote is at `start`, or -1 if it is not closed. */
export function stringEnd(text: string, start: number): number {
  const quote = text[start];
  for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    let before = at - 1;
    while (text[before] === "\\") before--;
    if ((at - before) % 2 === 1) return at + 1;
  }
  return -1;
}

function unescaped(body: string, { singleQuotes, rawControlCharacters }: Dialect): string | undefined {
  if (singleQuotes && !NEEDS_DECODING.test(body)) return body;
  const standard = (found: string): string => {
    if (found.length > 1) return found === "\\'" ? "'" : found;
    return found === '"' || rawControlCharacters ? JSON.stringify(found).slice(1, -1) : found;
  };
  try {
    // JSON.parse also copies the text, so that a value does not keep a file's whole chunk alive.
    return JSON.parse(`"${singleQuotes ? body.replace(/\\.|"|[^ -\uffff]/gs, standard) : body}"`);
  } catch {
    return undefined;
  }
}

/** Reads JSON as one of Spark's functions does. Returns `undefined` for malformed text. */
export function parseJson(text: string, dialect: "from_json" | "get_json_object" = "from_json"): Json | undefined {
  try {
    return parseExactJson(text, { dialect, maxDepth: 1000, object: (members) => ({ members }) }) as Json;
  } catch (error) {
    if (error instanceof JsonSyntaxError) return undefined;
    throw error;
  }
}

/** A string as Spark writes it: its hexadecimal digits are capitals. */
export function quoteJson(text: string): string {
  const quoted = JSON.stringify(text);
  if (!quoted.includes("\\u")) return quoted;
  return quoted.replace(/\\(?:u(....)|.)/g, (all, hex?: string) => (hex ? `\\u${hex.toUpperCase()}` : all));
}
