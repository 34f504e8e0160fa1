import type { Plan } from "../nodes.js";
import { isGuard } from "../traits.js";
import { fold, inputsOf, postOrder, withInputs } from "../traverse.js";
import { someNode } from "./walk.js";

type Test = (node: Plan) => boolean;

/** The nodes whose rows flow into one that passes `test`, without going through one that passes `stops`. */
export function upstreamOf(root: Plan, test: Test, stops?: Test): Set<Plan> {
  const upstream = new Set<Plan>();
  for (const node of postOrder(root, inputsOf).reverse()) {
    if (test(node) || (upstream.has(node) && !stops?.(node))) for (const input of inputsOf(node)) upstream.add(input);
  }
  return upstream;
}

const isLimit: Test = (node) => node.kind === "limit" && Number.isFinite(node.count);
const isCache: Test = ({ kind }) => kind === "cache";
const readsAll: Test = ({ kind }) => kind === "sort" || kind === "aggregate" || kind === "cache";

/**
 * Marks the guards that a limit would stop early or never start, so that engines run them to their end first: how far an
 * engine reads past a limit must not decide whether a job fails. Only rows that may never end are spared.
 */
export function markEagerGuards(root: Plan): Plan {
  if (!someNode(root, isGuard)) return root;
  const stopped = upstreamOf(root, isLimit, readsAll);
  const mayNotRead: Test = (node) =>
    node.kind === "limit" ? node.count === 0 : node.kind === "union" && stopped.has(node);
  // What is before a cache must not run again once that is full.
  const unread = upstreamOf(root, mayNotRead, isCache);
  const endless = new Set<Plan>();
  return fold(root, (node, inputs) => {
    const current = withInputs(node, inputs);
    const ends = !inputs.some((input) => endless.has(input));
    if (isGuard(node) && (stopped.has(node) || unread.has(node)) && (ends || node.kind === "dedupe"))
      return { ...current, eager: true };
    if (mayStartEndless(node) || !(ends || isLimit(node) || readsAll(node))) endless.add(current);
    return current;
  });
}

function mayStartEndless(node: Plan): boolean {
  return node.kind === "closure" || node.kind === "imported" || (node.kind === "local" && !Array.isArray(node.rows));
}
