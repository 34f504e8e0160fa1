import { canFail } from "../../expression/expression.js";
import { LONG } from "../../schema/data-type.js";
import type { DedupeNode, Plan } from "../nodes.js";
import { fold, withInputs } from "../traverse.js";
import { tally, total } from "./count.js";
import { lowerFilter } from "./filter.js";
import { lowerLimit } from "./limit.js";
import { prune } from "./prune.js";
import { repeatAsReplicate } from "./repeat.js";
import { someNode } from "./walk.js";

/** A plan with the same rows, order and errors, that is less work for any engine. */
export function optimize(plan: Plan): Plan {
  return prune(rewrite(plan));
}

/** A plan of one row, whose one field, `count`, is the number of the given plan's rows. */
export function countPlan(plan: Plan): Plan {
  return total(tally(rewrite(plan), LONG));
}

function rewrite(plan: Plan): Plan {
  if (!someNode(plan, (node) => ruleFor(node) !== undefined)) return plan;
  return fold(plan, (node, inputs) => {
    const current = withInputs(node, inputs);
    return ruleFor(current)?.(current as never) ?? current;
  });
}

function ruleFor({ kind }: Plan): ((node: never) => Plan) | undefined {
  switch (kind) {
    case "limit":
      return lowerLimit;
    case "filter":
      return lowerFilter;
    case "generate":
      return repeatAsReplicate;
    case "dedupe":
      return dedupeBeforeSort;
    default:
      return undefined;
  }
}

/** Picks each key's best row first, and sorts only those. The sort stays on top, so later steps see its ordering. */
function dedupeBeforeSort(node: DedupeNode): Plan {
  const sort = node.input;
  if (sort.kind !== "sort" || sort.keys.some(({ by }) => canFail(by))) return node;
  const orderBy = node.keep === "none" ? node.orderBy : [...node.orderBy, ...sort.keys];
  return { ...sort, input: { ...node, input: sort.input, orderBy } };
}
