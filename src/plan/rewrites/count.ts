import { canFail, columnRef, type Expression, literal } from "../../expression/expression.js";
import { type DataType, type Field, LONG } from "../../schema/data-type.js";
import { aggregateOf, callOf, converted } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { computes, expressionsOf, hasVolatile, traitsOf } from "../traits.js";
import { fold, withInputs } from "../traverse.js";
import { prune } from "./prune.js";
import { project, someNode } from "./walk.js";

/** A plan to count in place of another. Each row counts as much as its `weight` column says, or else as one. */
export interface Countable {
  readonly plan: Plan;
  readonly weight?: string;
}

/** The cheapest plan that counts a plan's rows and still raises its errors. No copy is made. `type` is the weight's. */
export function countable(whole: Plan, type: DataType): Countable {
  let plan = prune(whole, []);
  // Without its sort, the column of a key would no longer be computed, and an error in it would be lost.
  const sortsMatter = someNode(plan, computes);
  const isSkippable = (step: Plan): boolean =>
    traitsOf(step).rows === "same" && (step.kind !== "sort" || !(sortsMatter || expressionsOf(step).some(canFail)));
  while ("input" in plan && isSkippable(plan)) plan = plan.input;
  if (plan.kind !== "range" && !someNode(plan, ({ kind }) => kind === "replicate")) return { plan };
  let weight = "copies";
  while (someNode(plan, ({ fields }) => fields.some(({ name }) => name.toLowerCase() === weight))) weight += "_";
  const field = { name: weight, type };
  const weighted =
    plan.kind === "range"
      ? withWeight({ ...plan, count: 1 }, field, literal(plan.count, type))
      : copiesAsWeight(plan, field);
  return weighted ? { plan: weighted, weight } : { plan };
}

/** One row, whose one field, `count`, is the number of rows that the countable plan stands for. */
export function total({ plan: input, weight }: Countable): Plan {
  const fields = [{ name: "count", type: LONG }];
  const call = weight ? aggregateOf("sum", [columnRef({ name: weight, type: LONG })]) : aggregateOf("count", []);
  const summed: Plan = {
    kind: "aggregate",
    fields: [{ name: "count", type: call.type }],
    scalar: false,
    input,
    keys: [],
    calls: [call],
  };
  return weight
    ? project(summed, fields, [callOf("coalesce", [columnRef(summed.fields[0]), literal(0, LONG)])])
    : summed;
}

function withWeight(plan: Plan, field: Field, weight: Expression): Plan {
  const rest = plan.fields.filter((other) => other !== field);
  return project(plan, [field, ...rest], [weight, ...rest.map(columnRef)]);
}

/** Turns the copies of the last steps into a first column. Undefined if those steps make none. */
function copiesAsWeight(root: Plan, field: Field): Plan | undefined {
  const weight = columnRef(field);
  return fold<Plan | undefined>(root, (node, [first, second]) => {
    const layout = { fields: [field, ...node.fields], scalar: false };
    if (node.kind === "replicate" && !node.index) {
      const count = converted(node.count, field.type);
      const input = withWeight(first ?? node.input, field, first ? callOf("*", [weight, count]) : count);
      // Later steps must not see a row of which there are no copies.
      return node === root
        ? input
        : { kind: "filter", ...layout, input, predicate: callOf(">", [weight, literal(0, field.type)]) };
    }
    if (node.kind === "union" && (first || second)) {
      const once = (side: Plan): Plan => withWeight(side, field, literal(1, field.type));
      return { ...withInputs(node, [first ?? once(node.left), second ?? once(node.right)]), ...layout };
    }
    // The step must treat all copies of a row alike.
    if (!first || !traitsOf(node).copiesAlike || hasVolatile(node)) return undefined;
    if (node.kind === "project") return project(first, layout.fields, [weight, ...node.expressions]);
    return { ...withInputs(node, [first]), ...layout };
  });
}
