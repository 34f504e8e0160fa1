// Spark counts text in code points and binary values in bytes.
import type { Implementation, Lowering, Signature, Site } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { BINARY, type DataType, STRING } from "../../schema/data-type.js";
import { mismatch, takes } from "../signature.js";

const SURROGATE = /[\ud800-\udfff]/;

/** The text in a form that is indexed by code point: an array if it has astral characters, else the string itself. */
export function codePoints(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

/** `slice`, by code point. */
export function cut(text: string, start: number, end?: number): string {
  const piece = codePoints(text).slice(start, end);
  return typeof piece === "string" ? piece : piece.join("");
}

/** Where the `nth` occurrence starts, searching on from `start`, or back from it if `nth` is negative. They may overlap. */
export function occurrence(text: string, wanted: string, start: number, nth: number): number {
  let found = start - Math.sign(nth);
  for (let left = Math.abs(nth); left > 0; left--) {
    found = nth > 0 ? text.indexOf(wanted, found + 1) : found > 0 ? text.lastIndexOf(wanted, found - 1) : -1;
    if (found < 0) break;
  }
  return found;
}

/** Like `takes`, but if every STRING argument is binary, they stay so, and so does a STRING result. */
export function takesTextOrBytes(params: readonly DataType[], returns: DataType, optional = 0): Signature {
  const asBytes = (type: DataType): DataType => (type === STRING ? BINARY : type);
  const [text, bytes] = [takes(params, returns, optional), takes(params.map(asBytes), asBytes(returns), optional)];
  return {
    arity: text.arity,
    type: (args, site) =>
      (args.every(({ type }, i) => params[i] !== STRING || type.kind === "binary") ? bytes : text).type(args, site),
  };
}

/** Text is converted to its UTF-8 bytes. */
export function acceptBytes(arg: Expression, site: Site): DataType {
  if (["string", "binary", "null"].includes(arg.type.kind)) return BINARY;
  throw mismatch(site, "text or a binary value", arg);
}

/** From text or a binary value to text. */
export const takesBytes: Signature = {
  arity: [1, 1],
  type: ([value], site) => ({ params: [acceptBytes(value, site)], returns: STRING }),
};

export function isBinary({ args }: Use): boolean {
  return args[0]?.type.kind === "binary";
}

export function bytesToText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

export function textToBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Runs a function of text on binary arguments too, with one character for each byte. */
export function orBytes(use: Use, implementation: Implementation): Implementation {
  if (!isBinary(use)) return implementation;
  return (...values: unknown[]) => {
    const texts = values.map((value) => (value instanceof Uint8Array ? bytesToText(value) : value));
    const result = implementation(...(texts as never[]));
    return typeof result === "string" ? textToBytes(result) : result;
  };
}

/** DuckDB's string functions do not take binary values. */
export function textOnDuckdb(text: Lowering): Lowering {
  return (args, use, sql) => (isBinary(use) ? sql.inProcess() : text(args, use, sql));
}

export function notAscii(text: string): string {
  return `strlen(${text}) <> length(${text})`;
}
