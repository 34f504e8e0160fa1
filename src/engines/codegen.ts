import type { Row } from "../schema/data-type.js";
import { setField } from "../schema/fields.js";

// The rule for all generated code: a name enters it only through `quoted`, and a value or function only as an argument.

const MAX_CACHED = 512;
const compiled = new Map<string, unknown>();
let allowed: boolean | undefined;

/** False where `new Function` is forbidden, as under a Content Security Policy. */
export function canGenerate(): boolean {
  try {
    allowed ??= new Function("return true")() as boolean;
  } catch {
    allowed = false;
  }
  return allowed;
}

/** Runs `body` with the properties of `helpers` in scope, and gives what it returns. */
export function generate<Result>(body: string, helpers: Readonly<Record<string, unknown>> = {}): Result {
  return new Function(...Object.keys(helpers), `"use strict";${body}`)(...Object.values(helpers));
}

/** Like `generate` without helpers, but the same text gives the same result, which V8 has already optimised. */
export function generateOnce<Result>(body: string): Result {
  if (!compiled.has(body)) {
    if (compiled.size === MAX_CACHED) compiled.clear();
    compiled.set(body, generate(body));
  }
  return compiled.get(body) as Result;
}

export function quoted(name: string): string {
  return JSON.stringify(name);
}

/** An object literal with one piece of code for each name. A plain `"__proto__":` would set the prototype. */
export function recordLiteral(names: readonly string[], values: readonly string[]): string {
  return `{${names.map((name, i) => `${name === "__proto__" ? `[${quoted(name)}]` : quoted(name)}:${values[i]}`)}}`;
}

/** Makes rows from values in the order of `names`. */
export function recordMaker(names: readonly string[], generated = canGenerate()): (values: readonly unknown[]) => Row {
  if (generated) {
    const values = names.map((_, i) => `v[${i}]`);
    return generateOnce(`return v=>(${recordLiteral(names, values)})`);
  }
  return (values) => {
    const row: Row = {};
    for (let i = 0; i < names.length; i++) setField(row, names[i], values[i]);
    return row;
  };
}
