import { evaluator } from "../../engines/memory/evaluate.js";
import { KeyTable } from "../../engines/memory/key-table.js";
import { sampler } from "../../engines/sample.js";
import { type Expression, expressionChildren } from "../../expression/expression.js";
import type { DedupeNode, LimitNode, Plan, SampleNode } from "../../plan/nodes.js";
import { over } from "../../plan/steps/rows.js";
import { expressionsOf, hasVolatile, isRowWise } from "../../plan/traits.js";
import { inputsOf, withInputs } from "../../plan/traverse.js";
import { valueKey, valueText } from "../../schema/value-key.js";
import { type Chunk, Chunks, growing } from "./chunks.js";

// Which steps can run over one chunk after another, and what they remember in between.

/** The nodes that a step put on top of its first input, from that input up. */
export function addedNodes(plan: Plan, input: Plan): Plan[] | undefined {
  const nodes: Plan[] = [];
  for (let node: Plan | undefined = plan; node; node = inputsOf(node)[0]) {
    if (node === input) return nodes.reverse();
    nodes.push(node);
  }
  return undefined;
}

/** A seeded `rand` would start its sequence again in each chunk. */
function isSeeded(expression: Expression): boolean {
  if (expression.kind === "call" && expression.fn.volatile && expression.args.length > 0) return true;
  return expressionChildren(expression).some(isSeeded);
}

/** Whether a node can run chunk by chunk. Only the memory engine streams a join or a dedupe; DuckDB's can spill. */
export function streams(node: Plan, inMemory: boolean): boolean {
  if (expressionsOf(node).some(isSeeded)) return false;
  if (node.kind === "dedupe") return inMemory && node.keep === "first" && node.orderBy.length === 0;
  if (node.kind === "join") return inMemory && node.how !== "right" && node.how !== "full";
  return node.kind === "sample" || isRowWise(node);
}

/** Whether a step keeps one best row of each key, so that it may first be applied to a part of its input. */
export function keepsBestRows(nodes: readonly Plan[] | undefined): boolean {
  const [node, ...others] = nodes ?? [];
  if (node?.kind !== "dedupe" || others.length > 0 || hasVolatile(node)) return false;
  return node.keep === "first" || node.keep === "last";
}

export function hasState(node: Plan): node is DedupeNode | SampleNode {
  return node.kind === "dedupe" || node.kind === "sample";
}

type Predicate = (row: unknown) => boolean;

/** Replaces the nodes that remember rows by filters whose memory lasts from one chunk's plan to the next. */
export function withState(): (plan: Plan, input: Plan) => Plan {
  const states: ((node: never) => Predicate)[] = [];
  return (plan, input) => {
    let index = 0;
    return (addedNodes(plan, input) as Plan[]).reduce((below, node): Plan => {
      if (!hasState(node)) return withInputs(node, [below, ...inputsOf(node).slice(1)]);
      states[index] ??= node.kind === "dedupe" ? firstOfKey() : continuedSample();
      return { kind: "closure", ...over(below), stage: { kind: "filter", fn: states[index++](node as never) } };
    }, input);
  };
}

/** Keys are made from values alone, so that they stay the same when a type widens or `distinct` gains a column. */
function firstOfKey(): (node: DedupeNode) => Predicate {
  const [single, several] = [new KeyTable(), new KeyTable()];
  return ({ keys, input }) => {
    const [first, ...others] = keys.map((key) => evaluator(key, input));
    return (row) => {
      let rest = "";
      for (let i = 0; i < others.length; i++) {
        const value = others[i](row);
        if (value !== null) rest += `,${i}=${valueText(value)}`;
      }
      return rest ? several.isNew(valueText(first(row)) + rest) : single.isNew(valueKey(first(row)));
    };
  };
}

function continuedSample(): (node: SampleNode) => Predicate {
  let drawn = 0;
  return (node) => {
    let keeps: Predicate | undefined;
    return (row) => {
      // The draws are a Weyl sequence, which a seed can enter at any place.
      keeps ??= sampler(node, (node.seed + Math.imul(drawn, 0x9e3779b9)) | 0);
      drawn++;
      return keeps(row);
    };
  };
}

/** It asks its input for little more than it needs. */
export function limitedChunks(input: Chunks, { offset, count }: LimitNode, objects: boolean): Chunks {
  const end = offset + count;
  const least = growing(16, 4096);
  let seen = 0;
  return new Chunks(function* (size) {
    const chunk: Chunk | undefined = yield* input.next(Math.min(size, Math.max(end - seen, least())));
    if (!chunk) return undefined;
    const rows = count === 0 ? [] : chunk.rows.slice(Math.max(0, offset - seen), end - seen);
    seen += chunk.rows.length;
    return { ...chunk, rows, last: chunk.last || seen >= end || count === 0, sequence: undefined };
  }, objects);
}
