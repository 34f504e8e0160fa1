import { forAction, needsAction } from "../../expression/action.js";
import { isVolatile } from "../../expression/expression.js";
import type { Plan } from "../nodes.js";
import { expressionsOf, hasVolatile, withExpressions } from "../traits.js";
import { fold, inputsOf, postOrder, withInputs } from "../traverse.js";
import { someNode } from "./walk.js";

export type Fix = ReturnType<typeof forAction>;

/** Fixes the time and the random seeds for one action, and caches rows with random values that the plan reads twice. */
export function fixVolatile(root: Plan, given?: Fix): Plan {
  if (!someNode(root, (node) => expressionsOf(node).some((each) => needsAction(each) || isVolatile(each)))) return root;
  const read = new Set<Plan>();
  const shared = new Set<Plan>();
  for (const node of postOrder(root, inputsOf)) {
    // In SQL, oversample reads its input a second time to size the classes.
    for (const input of inputsOf(node)) (read.has(input) || node.kind === "oversample" ? shared : read).add(input);
  }
  const fix = given ?? forAction();
  const random = new Set<Plan>();
  return fold(root, (node, inputs) => {
    const fixed = withExpressions(withInputs(node, inputs), fix);
    if (node.kind === "cache" || !(hasVolatile(node) || inputs.some((input) => random.has(input)))) return fixed;
    if (shared.has(node)) return { kind: "cache", fields: node.fields, scalar: node.scalar, input: fixed, token: {} };
    random.add(fixed);
    return fixed;
  });
}
