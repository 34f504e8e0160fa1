import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";

export const MAX_TEXT_LENGTH = 1_000_000;

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** For a string or a quoted name, its value. */
  readonly text: string;
  readonly at: number;
}

const BLANK = /\s+|--.*|\/\*[\s\S]*?\*\//y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?![\p{L}\d_])/iuy;
const WORD = /[\p{L}\p{M}\d_]+/uy;
// `>` always stands alone, so that `ARRAY<ARRAY<INT>>` needs no special case.
const SYMBOL = /<=>|<>|<=|<<|!=|==|\|\||->|::|[-+*/%=<>!~&|^.,:()[\]]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|([01][0-7]{2})|([\s\S]))/g;
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** A cursor over the tokens of SQL or DDL text. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private index = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    if (typeof source !== "string")
      throw new RowcastError("INVALID_ARGUMENT", `Expected SQL text, not ${describeValue(source)}.`);
    if (source.length > MAX_TEXT_LENGTH)
      throw new RowcastError("LIMIT_EXCEEDED", `SQL text may have at most ${MAX_TEXT_LENGTH} characters.`);
    let at = 0;
    while (at < source.length) at = this.scan(at);
    this.tokens.push({ kind: "end", text: "", at });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  /** Whether these keywords, in lower case, or symbols come next. The parts of a symbol such as `>=` must touch. */
  sees(...texts: string[]): boolean {
    return texts.every((text, i) => {
      const token = this.peek(i);
      if (token.kind === "word") return token.text.toLowerCase() === text;
      return (
        token.kind === "symbol" && token.text === text && (texts[i - 1] !== ">" || token.at === this.peek(i - 1).at + 1)
      );
    });
  }

  accept(...texts: string[]): boolean {
    const seen = this.sees(...texts);
    if (seen) this.index += texts.length;
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.error(`expected ${text.toUpperCase()}`);
  }

  seesName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "quoted";
  }

  name(): string {
    if (!this.seesName()) throw this.error("expected a name");
    return this.next().text;
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** Runs one level of a recursive rule. */
  nested<Result>(limit: number, rule: () => Result): Result {
    if (++this.depth > limit)
      throw new RowcastError("LIMIT_EXCEEDED", `SQL text may nest at most ${limit} levels deep.`);
    const result = rule();
    this.depth--;
    return result;
  }

  /** Returns the result if all the text was consumed, and otherwise throws. */
  finish<Result>(result: Result): Result {
    if (this.peek().kind !== "end") throw this.error("expected the end");
    return result;
  }

  error(fault: string, at = this.peek().at): RowcastError {
    const place =
      at < this.source.length
        ? `at position ${at + 1}, ${describeValue(this.source.slice(at, at + 20))}`
        : "at the end";
    return new RowcastError("SYNTAX_ERROR", `Cannot parse ${describeValue(this.source)}: ${fault} ${place}.`);
  }

  private scan(at: number): number {
    const { source } = this;
    const match = (pattern: RegExp): string | undefined => {
      pattern.lastIndex = at;
      return pattern.exec(source)?.[0];
    };
    const blank = match(BLANK);
    if (blank) return at + blank.length;
    if (source.startsWith("/*", at)) throw this.error("a comment is not closed", at);
    if (/^(['"`]|r['"])/i.test(source.slice(at, at + 2))) return this.scanQuoted(at);
    for (const [kind, pattern] of [
      ["number", NUMBER],
      ["word", WORD],
      ["symbol", SYMBOL],
    ] as const) {
      const text = match(pattern);
      if (text === undefined) continue;
      this.tokens.push({ kind, text, at });
      return at + text.length;
    }
    throw this.error("unexpected character", at);
  }

  private scanQuoted(at: number): number {
    const { source } = this;
    const raw = /r/i.test(source[at]);
    const quote = source[raw ? at + 1 : at];
    const escapes = !raw && quote !== "`";
    let text = "";
    for (let i = at + (raw ? 2 : 1); i < source.length; i++) {
      if (escapes && source[i] === "\\") text += source[i++];
      else if (source[i] === quote && (raw || source[++i] !== quote)) {
        this.tokens.push({
          kind: quote === "`" ? "quoted" : "string",
          text: escapes ? text.replace(ESCAPE, unescaped) : text,
          at,
        });
        return raw ? i + 1 : i;
      }
      text += source[i];
    }
    throw this.error("a quote is not closed", at);
  }
}

function unescaped(_: string, short?: string, long?: string, octal?: string, other = ""): string {
  const hex = short ?? long;
  if (hex) return String.fromCodePoint(Number.parseInt(hex, 16));
  return octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (ESCAPED[other] ?? other);
}
