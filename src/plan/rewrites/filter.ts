import { canFail, columnsOf, type Expression } from "../../expression/expression.js";
import type { FilterNode, Plan } from "../nodes.js";
import { crosses, FARTHEST_MOVE } from "./walk.js";

/**
 * Moves a filter toward the source. Neither it nor a step that it passes may be able to fail,
 * since each would then see other rows than before.
 */
export function lowerFilter(node: FilterNode): Plan {
  return canFail(node.predicate) ? node : filtered(node.input, node.predicate, FARTHEST_MOVE);
}

function filtered(plan: Plan, predicate: Expression, reach: number): Plan {
  const below = (input: Plan): Plan => filtered(input, predicate, reach - 1);
  if (reach > 0 && "input" in plan && passes(predicate, plan)) return { ...plan, input: below(plan.input) };
  if (reach > 0 && plan.kind === "join" && plan.how !== "full") {
    if (plan.how !== "right" && readsOnly(predicate, plan.left)) return { ...plan, left: below(plan.left) };
    if ((plan.how === "inner" || plan.how === "cross" || plan.how === "right") && readsOnly(predicate, plan.right))
      return { ...plan, right: below(plan.right) };
  }
  return { kind: "filter", fields: plan.fields, scalar: plan.scalar, input: plan, predicate };
}

function passes(predicate: Expression, step: Plan): boolean {
  switch (step.kind) {
    case "repartition":
      return true;
    case "sort":
      return !step.keys.some(({ by }) => canFail(by));
    case "project":
      return crosses(predicate, step) && !step.expressions.some(canFail);
    case "generate":
      return readsOnly(predicate, step.input) && !canFail(step.source);
    case "replicate":
      return readsOnly(predicate, step.input) && !canFail(step.count);
    default:
      return false;
  }
}

function readsOnly(predicate: Expression, { fields }: Plan): boolean {
  return [...columnsOf(predicate)].every((name) => fields.some((field) => field.name === name));
}
