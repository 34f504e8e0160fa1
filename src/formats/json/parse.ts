import { MAX_NESTING } from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";

/** A number as it was written. */
export class NumberToken {
  constructor(readonly text: string) {}
}

/** A number that may have more digits than a double keeps. DuckDB reads this pattern too. */
export const LONG_NUMBER = /\d[\d.]{15}/;
const LONG_VALUE = new RegExp(String.raw`[:,[]\s*-?(${LONG_NUMBER.source}[\d.eE+-]*)`, "g");

const SPACE = /(?:\s+|\/\/[^\r\n]*|\/\*.*?\*\/)*/sy;
const WORD = /true|false|null|NaN|-?Infinity|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS: Readonly<Record<string, boolean | null>> = { true: true, false: false, null: null };
const SHOWN = 1000;

/**
 * Parses JSON without losing anything: numbers are NumberTokens, and objects are Maps, which keep the order of keys.
 * It also takes comments, trailing commas, NaN and Infinity. Bad text gives a Fault.
 */
export function parseExactly(text: string): unknown {
  let at = 0;

  const fail = (wanted: string): never => {
    const found = at < text.length ? JSON.stringify(text.slice(at, at + 12)) : "the end";
    const reason = `The text is not valid JSON: expected ${wanted} at character ${at + 1}, but found ${found}.`;
    throw new Fault("MALFORMED_ROW", text, reason);
  };

  const peek = (): string | undefined => {
    if (text[at] > " " && text[at] !== "/") return text[at];
    SPACE.lastIndex = at;
    SPACE.test(text);
    at = SPACE.lastIndex;
    return text[at];
  };

  const string = (): string => {
    const end = text[at] === '"' ? stringEnd(text, at) : fail("a quoted name");
    try {
      const value: string = JSON.parse(text.slice(at, end < 0 ? at : end));
      at = end;
      return value;
    } catch {
      return fail("a closed string with valid escapes");
    }
  };

  const items = (close: string, depth: number, item: () => void): void => {
    if (depth >= MAX_NESTING) throw tooDeep(text);
    for (at++; peek() !== close; ) {
      item();
      if (peek() === ",") at++;
      else if (text[at] !== close) fail(`a comma or ${close}`);
    }
    at++;
  };

  const value = (depth: number): unknown => {
    const first = peek();
    if (first === '"') return string();
    if (first === "[") {
      const array: unknown[] = [];
      items("]", depth, () => array.push(value(depth + 1)));
      return array;
    }
    if (first === "{") {
      const object = new Map<string, unknown>();
      items("}", depth, () => {
        const key = string();
        if (peek() !== ":") fail("a colon");
        at++;
        object.set(key, value(depth + 1));
      });
      return object;
    }
    WORD.lastIndex = at;
    const word = WORD.exec(text)?.[0] ?? fail("a value");
    at += word.length;
    return word in WORDS ? WORDS[word] : new NumberToken(word);
  };

  try {
    const result = value(0);
    return peek() === undefined ? result : fail("the end");
  } catch (fault) {
    if (fault instanceof Fault) return fault;
    throw fault;
  }
}

/** Whether JSON.parse may round a number into one that a column takes: a whole one, or with `decimals` any. */
export function losesDigits(text: string, decimals: boolean): boolean {
  LONG_VALUE.lastIndex = 0;
  for (let found = LONG_VALUE.exec(text); found; found = LONG_VALUE.exec(text))
    if (decimals || Number.isInteger(Number(found[1]))) return true;
  return false;
}

/** What JSON.parse gives; `undefined` if it fails, or if the text may be nested too deeply. */
export function parseQuickly(text: string): unknown {
  if (text.length > 2 * MAX_NESTING && depthOf(text) > MAX_NESTING) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function depthOf(text: string): number {
  if (!text.includes("[") && !text.includes("{", 1)) return 1;
  let [depth, deepest] = [0, 0];
  for (let at = 0; at >= 0 && at < text.length && deepest <= MAX_NESTING; ) {
    const char = text[at];
    if (char === "[" || char === "{") deepest = Math.max(deepest, ++depth);
    else if (char === "]" || char === "}") depth--;
    at = char === '"' ? stringEnd(text, at) : at + 1;
  }
  return deepest;
}

function tooDeep(text: string): Fault {
  const reason = `The value is nested more than the limit of ${MAX_NESTING} levels deep.`;
  return new Fault("LIMIT_EXCEEDED", text.slice(0, SHOWN), reason);
}

/** The index after the string that opens at `start`, or -1 if it is not closed. */
export function stringEnd(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text[before] === "\\") before--;
    if ((at - before) % 2 === 1) return at + 1;
  }
  return -1;
}

/** The entries of an object from either parser; nothing for any other value. */
export function entriesOf(value: unknown): Iterable<[string, unknown]> | undefined {
  if (value instanceof Map) return value;
  return isObject(value) ? Object.entries(value) : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> | Map<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof NumberToken);
}

/** Parsed JSON as compact text. */
export function jsonText(value: unknown): string {
  if (value instanceof NumberToken) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  const entries = entriesOf(value);
  if (!entries) return JSON.stringify(value);
  return `{${Array.from(entries, ([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`).join(",")}}`;
}
