import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { property, range, SHORTHANDS } from "./characters.js";

const CONTROLS: Readonly<Record<string, string>> = { t: "\t", n: "\n", r: "\r", f: "\f", a: "\x07", e: "\x1b" };

export function refusal(pattern: string, feature: string): RowcastError {
  const message = `The pattern ${describeValue(pattern)} has ${feature}, which only Spark matches as Java does. Rewrite it.`;
  return new RowcastError("UNSUPPORTED", message);
}

/** Reads the characters and classes of a Java pattern. */
export class PatternReader {
  /** The letters of the inline flags that are on. */
  flags = "";
  #rest: string;

  constructor(readonly pattern: string) {
    this.#rest = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (all, quoted?: string) =>
      quoted === undefined ? all : Array.from(quoted, (one) => `\\x{${one.codePointAt(0)?.toString(16)}}`).join(""),
    );
  }

  /** Consumes what an anchored expression matches, if it does. */
  take(expression: RegExp): RegExpExecArray | null {
    if (this.flags.includes("x")) this.#rest = this.#rest.replace(/^(?:[\t-\r ]|#.*)+/, "");
    const match = expression.exec(this.#rest);
    if (match) this.#rest = this.#rest.slice(match[0].length);
    return match;
  }

  invalid(): never {
    const message = `The regular expression ${describeValue(this.pattern)} is invalid. To match a sign, put \\ before it.`;
    throw new RowcastError("INVALID_ARGUMENT", message);
  }

  refuse(feature: string): never {
    throw refusal(this.pattern, feature);
  }

  /** An expression that matches one character: a class, an escape or the character itself. */
  character(): string {
    if (this.take(/^\[/)) return this.#bracketed();
    return this.#named() ?? `[${range(this.#literal(), undefined, this.flags)}]`;
  }

  #literal(): string {
    const number = this.take(/^\\(?:0([0-3]?[0-7]{1,2})|x([\da-fA-F]{2})|x\{(0*(?:10|[\da-fA-F]?)[\da-fA-F]{1,4})\})/);
    if (number) return String.fromCodePoint(Number.parseInt(number[1] ?? number[2] ?? number[3], number[1] ? 8 : 16));
    const units = this.take(/^(?:\\u[dD][89abAB][\da-fA-F]{2}(?=\\u[dD][c-fC-F]))?\\u[\da-fA-F]{4}/);
    if (units) return JSON.parse(`"${units[0]}"`);
    const control = this.take(/^\\c(.)/s);
    if (control) return String.fromCharCode(control[1].charCodeAt(0) ^ 64);
    const [, letter, plain] = this.take(/^(?:\\([a-zA-Z\d])|(?:\\|(?!\\))(.))/su) ?? this.invalid();
    if (letter === "N") this.refuse("a named character");
    return plain ?? CONTROLS[letter] ?? this.invalid();
  }

  #named(): string | undefined {
    const match = this.take(/^\\(?:[dwshv]|p(?:(\w)|\{(.*?)\}))/i);
    if (!match) return undefined;
    const letter = match[0][1];
    const set =
      SHORTHANDS[letter.toLowerCase()] ??
      property(match[1] ?? match[2], this.flags.includes("i")) ??
      this.refuse(`the class ${match[0]}`);
    return `[${letter < "a" ? "^" : ""}${set}]`;
  }

  #bracketed(): string {
    const negated = this.take(/^\^/);
    const sides: string[][] = [[]];
    do {
      const members = sides[sides.length - 1];
      if (this.take(/^&&/)) sides.push([]);
      else members.push(this.take(/^\[/) ? this.#bracketed() : (this.#named() ?? this.#range()));
    } while (!this.take(/^\]/));
    if (sides.some((members) => members.length === 0)) this.refuse("an empty side of &&");
    const unions = sides.map((members) =>
      members.every((member) => /^\[(?!\^)/.test(member))
        ? `[${members.map((member) => member.slice(1, -1)).join("")}]`
        : `(?:(?=${members.join("|")})[^])`,
    );
    const [first] = unions;
    if (unions.length === 1 && first[0] === "[") return negated ? `[^${first.slice(1)}` : first;
    return `(?:(?${negated ? "!" : "="}${unions.map((union) => `(?=${union})`).join("")})[^])`;
  }

  #range(): string {
    const first = this.#literal();
    const last = this.take(/^-(?![[\]])/) ? this.#literal() : undefined;
    if (last && Number(last.codePointAt(0)) < Number(first.codePointAt(0))) this.invalid();
    return `[${range(first, last, this.flags)}]`;
  }
}
