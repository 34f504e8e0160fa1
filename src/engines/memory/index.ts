import { needsAction } from "../../expression/action.js";
import { type Expression, isVolatile } from "../../expression/expression.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { prune } from "../../plan/rewrites/prune.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { expressionsOf, isRowWise } from "../../plan/traits.js";
import { canGenerate } from "../codegen.js";
import { Execution } from "./run.js";

export { MAX_ROWS, tooManyRows } from "./segment.js";

/** The plan's rows, lazily: nothing runs before the first is asked for. Without `generated`, no loop is generated. */
export function* iterate(plan: Plan, generated = canGenerate()): Generator<unknown> {
  const execution = new Execution(generated, hasInstances(plan));
  yield* execution.stream(execution.guarded(prune(plan)));
}

/** The plan's rows in a new array, by the fastest path. */
export function collect(plan: Plan, generated = canGenerate()): unknown[] {
  const execution = new Execution(generated, hasInstances(plan));
  return execution.hold(execution.guarded(prune(plan)));
}

export type Prepared = (rows: readonly unknown[]) => unknown[];

/** `collect` for any array of plain rows in the place of the plan's source. Undefined unless it is one reusable loop. */
export function prepare(plan: Plan): Prepared | undefined {
  const varies = (each: Expression): boolean => needsAction(each) || isVolatile(each);
  if (someNode(plan, (node) => node.kind !== "local" && (!isRowWise(node) || expressionsOf(node).some(varies))))
    return undefined;
  return new Execution(true, false).prepare(optimize(plan));
}

/** Whether some of the plan's rows may be instances of a class, whose prototype their copies keep. */
export function hasInstances(plan: Plan): boolean {
  return someNode(plan, (node) => (node as { instances?: boolean }).instances === true);
}
