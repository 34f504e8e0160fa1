import { canFail, type Expression } from "../../expression/expression.js";
import { conjunction, conjunctsOf, readsOnly } from "../expressions.js";
import { keyOf, splitCondition } from "../join-keys.js";
import type { JoinNode, JoinType, Plan } from "../nodes.js";
import { arranged } from "./walk.js";

type Side = "left" | "right";
/** Filters a plan by some conjuncts, as near to its source as they can go. */
type Push = (plan: Plan, conjuncts: readonly Expression[]) => Plan;

/** The sides that may be filtered first by a test `after` the join, and by a test in its condition (`on`). */
const FILTERED: Record<JoinType, { readonly after: readonly Side[]; readonly on: readonly Side[] }> = {
  inner: { after: ["left", "right"], on: ["left", "right"] },
  cross: { after: ["left", "right"], on: [] },
  left: { after: ["left"], on: ["right"] },
  right: { after: ["right"], on: ["left"] },
  full: { after: [], on: [] },
  semi: { after: ["left"], on: ["left", "right"] },
  anti: { after: ["left"], on: ["right"] },
};

/** Whether the conjunct is a key of a cross join within this side of one. It may move there even if it can fail. */
function keysProduct(conjunct: Expression, node: JoinNode, side: Side): boolean {
  const inner = node[side];
  if (node.how !== "cross" || inner.kind !== "join" || inner.how !== "cross") return false;
  return keyOf(conjunct, inner) !== undefined || keysProduct(conjunct, inner, "left");
}

/** Moves each conjunct that reads one of `sides` alone, and cannot fail, into that side. Returns the others. */
function intoSides(
  node: JoinNode,
  conjuncts: readonly Expression[],
  sides: readonly Side[],
  push: Push,
): [JoinNode, Expression[]] {
  let [join, rest] = [node, [...conjuncts]];
  for (const side of sides) {
    const own = rest.filter(
      (conjunct) => readsOnly(conjunct, node[side]) && (!canFail(conjunct) || keysProduct(conjunct, node, side)),
    );
    rest = rest.filter((conjunct) => !own.includes(conjunct));
    if (own.length > 0) join = { ...join, [side]: push(node[side], own) };
  }
  return [join, rest];
}

export function pushCondition(node: JoinNode, push: Push): Plan {
  if (!node.condition) return node;
  const [join, rest] = intoSides(node, conjunctsOf(node.condition), FILTERED[node.how].on, push);
  return { ...join, condition: conjunction(rest) };
}

/** Turns (a × b) × c into (a × c) × b if the conjuncts equate a with c but not with b, so that a × b is never made. */
function reordered(node: JoinNode, conjuncts: readonly Expression[]): JoinNode | undefined {
  const { left: inner, right: c } = node;
  if (node.how !== "cross" || inner.kind !== "join" || inner.how !== "cross") return undefined;
  const { left: a, right: b } = inner;
  const equatesWith = (right: Plan): boolean => conjuncts.some((conjunct) => keyOf(conjunct, { left: a, right }));
  if (equatesWith(b) || !equatesWith(c)) return undefined;
  const left = { ...inner, fields: [...a.fields, ...c.fields], right: c };
  return { ...node, fields: [...left.fields, ...b.fields], left, right: b };
}

/** Moves a filter's conjuncts into a join's sides, keys and condition. Returns those that must stay above it. */
export function filterJoin(node: JoinNode, conjuncts: readonly Expression[], push: Push): [Plan, Expression[]] {
  const swapped = reordered(node, conjuncts);
  if (swapped) return [arranged(push(swapped, conjuncts), node.fields), []];
  const [join, rest] = intoSides(node, conjuncts, FILTERED[node.how].after, push);
  const inner = node.how === "inner" || node.how === "cross";
  // Without keys every row meets a partner, so a key that can fail sees no row that the filter would not have.
  const allPairs = node.keys.length === 0 && !node.condition;
  const shared = node.left.fields.filter(({ name }) => node.right.fields.some((field) => field.name === name));
  const unshared = { ...node, fields: node.fields.filter(({ name }) => !shared.some((field) => field.name === name)) };
  const moves = (conjunct: Expression): boolean =>
    inner && readsOnly(conjunct, unshared) && (!canFail(conjunct) || (allPairs && keyOf(conjunct, node) !== undefined));
  const moved = rest.filter(moves);
  if (moved.length === 0) return [join, rest];
  const { keys, condition } = splitCondition([...conjunctsOf(node.condition), ...moved], node);
  return [
    { ...join, how: "inner", keys: [...node.keys, ...keys], condition },
    rest.filter((conjunct) => !moved.includes(conjunct)),
  ];
}
