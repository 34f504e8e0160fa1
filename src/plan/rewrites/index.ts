import { canFail } from "../../expression/expression.js";
import { LONG } from "../../schema/data-type.js";
import type { DedupeNode, NodeOf, Plan } from "../nodes.js";
import { fold, withInputs } from "../traverse.js";
import { countable, total } from "./count.js";
import { filtered, lowerFilter } from "./filter.js";
import { markEagerGuards } from "./guards.js";
import { pushCondition } from "./join.js";
import { lowerLimit } from "./limit.js";
import { prune } from "./prune.js";
import { repeatAsReplicate } from "./repeat.js";
import { type Fix, fixVolatile } from "./volatile.js";
import { someNode } from "./walk.js";

/** The rewrites that start at a node. What they may do with the nodes below it is in plan/traits.ts. */
const RULES: { readonly [Kind in Plan["kind"]]?: (node: NodeOf<Kind>) => Plan } = {
  limit: lowerLimit,
  filter: lowerFilter,
  generate: repeatAsReplicate,
  dedupe: dedupeBeforeSort,
  join: (node) => pushCondition(node, filtered),
};

/**
 * The plan that one action runs: the same rows in the same order, for less work on any engine.
 * An action that runs several plans passes one `fix` for all, so that they agree on the time.
 */
export function optimize(plan: Plan, fix?: Fix): Plan {
  return prune(rewrite(plan, fix));
}

/** A plan of one row, whose one field, `count`, is the number of the given plan's rows. */
export function countPlan(plan: Plan, fix?: Fix): Plan {
  return total(countable(rewrite(plan, fix), LONG));
}

function rewrite(given: Plan, fix: Fix | undefined): Plan {
  const plan = markEagerGuards(fixVolatile(given, fix));
  if (!someNode(plan, ({ kind }) => RULES[kind] !== undefined)) return plan;
  return fold(plan, (node, inputs) => {
    const current = withInputs(node, inputs);
    return RULES[current.kind]?.(current as never) ?? current;
  });
}

/** Picks each key's best row first, and sorts only those. The sort stays on top, so later steps see its ordering. */
function dedupeBeforeSort(node: DedupeNode): Plan {
  const sort = node.input;
  if (sort.kind !== "sort" || sort.keys.some(({ by }) => canFail(by))) return node;
  const orderBy = node.keep === "first" || node.keep === "last" ? [...node.orderBy, ...sort.keys] : node.orderBy;
  return { ...sort, input: { ...node, input: sort.input, orderBy } };
}
