import { literal } from "../../expression/expression.js";
import { LONG } from "../../schema/data-type.js";
import { callOf } from "../bind/build.js";
import type { LimitNode, Plan } from "../nodes.js";
import { traitsOf } from "../traits.js";
import { FARTHEST_MOVE } from "./walk.js";

/** Pushes a limit down toward the source. Skipped rows are still computed, so an offset stays where it is. */
export function lowerLimit(node: LimitNode): Plan {
  const end = node.offset + node.count;
  if (node.count === 0 || !Number.isSafeInteger(end)) return node;
  const lowered = firstRows(node.input, end, FARTHEST_MOVE);
  if (node.offset === 0) return lowered;
  return {
    ...node,
    input: lowered.kind === "limit" && lowered.offset === 0 && lowered.count === end ? lowered.input : lowered,
  };
}

function firstRows(plan: Plan, count: number, depth: number): Plan {
  const cut = (input: Plan): Plan => ({
    kind: "limit",
    fields: plan.fields,
    scalar: plan.scalar,
    input,
    offset: 0,
    count,
  });
  const below = (input: Plan): Plan => firstRows(input, count, depth - 1);
  if (depth <= 0) return cut(plan);
  if ("input" in plan && traitsOf(plan).passesLimit(plan)) return { ...plan, input: below(plan.input) };
  switch (plan.kind) {
    case "range":
      return { ...plan, count: Math.min(plan.count, count) };
    case "limit":
      return plan.count <= count ? plan : lowerLimit({ ...plan, count });
    case "replicate": {
      const copies = plan.count;
      if (copies.kind !== "literal") return cut({ ...plan, count: callOf("least", [copies, literal(count, LONG)]) });
      const most = Math.min(copies.value as number, count);
      const input = most > 0 ? firstRows(plan.input, Math.ceil(count / most), depth - 1) : plan.input;
      return cut({ ...plan, input, count: literal(most, LONG) });
    }
    case "union": {
      // Each side gets half the depth, or a plan that shares its inputs would double at every union.
      const [left, right] = [plan.left, plan.right].map((side) => firstRows(side, count, (depth >> 1) - 1));
      return cut({ ...plan, left, right });
    }
    default:
      return cut(plan);
  }
}
