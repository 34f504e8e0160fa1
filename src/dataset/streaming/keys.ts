import { keySyntax } from "../../expression/constructors.js";
import type { Syntax } from "../../expression/syntax.js";
import type { Plan } from "../../plan/nodes.js";
import { kept, type Output, project } from "../../plan/steps/project.js";
import { bindKeys } from "../../plan/steps/rows.js";
import { typeName } from "../../schema/data-type.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { authored, keyList, listed } from "../steps/callbacks.js";

/** A stream's dedupe takes columns, as Spark's does. An expression is a column that exists only around the dedupe. */
export interface DedupeKeys {
  /** The key columns, or `undefined` for all. */
  readonly names: readonly string[] | undefined;
  /** Those of them that hold expressions. */
  readonly computed: readonly string[];
  /** The dedupe's input. */
  readonly input: Draft;
  /** Removes the computed columns from the dedupe's output. */
  finish(output: Draft): Draft;
}

export function dedupeKeys(draft: Draft, given: unknown, step: string): DedupeKeys {
  if (typeof given !== "function") {
    const names = given === undefined ? undefined : keyList(given, step);
    return { names, computed: [], input: draft, finish: (output) => output };
  }
  const names: string[] = [];
  const computed = new Map<string, Syntax>();
  const read = (result: unknown): void => {
    for (const key of listed(result, step).map(keySyntax)) {
      const name = key.kind === "name" ? key.name : `key ${textOf(key)}`;
      names.push(name);
      if (key.kind !== "name") computed.set(name, key);
    }
  };
  let scalar = false;
  const append = (input: Plan): Plan => {
    scalar = input.scalar;
    const outputs = [...computed].map(([name, key]): Output => [name, bindKeys(input, [key], step)[0]]);
    return outputs.length === 0 ? input : project(input, [...kept(input.fields), ...outputs]);
  };
  const remove = (input: Plan): Plan => ({
    ...project(input, kept(input.fields.filter(({ name }) => !computed.has(name)))),
    scalar,
  });
  const input = authored(given, read, append)(draft);
  return {
    names,
    computed: [...computed.keys()],
    input,
    finish: (output) => (computed.size === 0 ? output : derive([output], remove)),
  };
}

/** A checkpoint knows a key by this text, so it is part of the format. Its case is ignored, so `^` marks a capital. */
function textOf(key: Syntax): string {
  if (key.kind === "name") return key.name;
  if (key.kind === "lambda") return `(${key.parameters}) -> ${textOf(key.body)}`;
  if (key.kind === "call")
    return `${key.name}(${[...key.args.map(textOf), ...(key.target ? [typeName(key.target)] : [])]})`;
  const text = JSON.stringify(key.value, (_, value) => (typeof value === "bigint" ? String(value) : value));
  return text.replace(/\p{Lu}/gu, "^$&");
}
