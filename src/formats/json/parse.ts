import { JsonNumber, JsonSyntaxError, parseExactJson, stringEnd } from "../../functions/json/syntax.js";
import { MAX_NESTING } from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";

/** A number that may have more digits than a double keeps. DuckDB reads this pattern too. */
export const LONG_NUMBER = /\d[\d.]{15}/;
const LONG_VALUE = new RegExp(String.raw`[:,[]\s*-?(${LONG_NUMBER.source}[\d.eE+-]*)`, "g");

const SHOWN = 1000;

/**
 * Parses JSON without losing anything: numbers are JsonNumbers, and objects are Maps, which keep the order of keys.
 * It also takes comments, trailing commas, NaN and Infinity. Bad text gives a Fault.
 */
export function parseExactly(text: string): unknown {
  try {
    return parseExactJson(text, { dialect: "file", maxDepth: MAX_NESTING, object: (members) => new Map(members) });
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const { expected, at } = error;
    if (expected === undefined) return tooDeep(text);
    const found = at < text.length ? JSON.stringify(text.slice(at, at + 12)) : "the end";
    const reason = `The text is not valid JSON: expected ${expected} at character ${at + 1}, but found ${found}.`;
    return new Fault("MALFORMED_ROW", text, reason);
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

/** The entries of an object from either parser; undefined for any other value. */
export function entriesOf(value: unknown): Iterable<[string, unknown]> | undefined {
  if (value instanceof Map) return value;
  return isObject(value) ? Object.entries(value) : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> | Map<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof JsonNumber);
}

/** Parsed JSON as compact text. */
export function jsonText(value: unknown): string {
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(",")}]`;
  const entries = entriesOf(value);
  if (!entries) return JSON.stringify(value);
  return `{${Array.from(entries, ([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`).join(",")}}`;
}
