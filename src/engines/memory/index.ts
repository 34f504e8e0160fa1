import type { Plan } from "../../plan/nodes.js";
import { prune } from "../../plan/rewrites/prune.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { canGenerate } from "../generate.js";
import { Execution } from "./run.js";

export { MOST_ROWS } from "./segment.js";

/** The plan's rows, lazily: nothing runs before the first is asked for. Without `generated`, no loop is generated. */
export function* iterate(plan: Plan, generated = canGenerate()): Generator<unknown> {
  yield* new Execution(generated, hasInstances(plan)).stream(prune(plan));
}

/** The plan's rows in a new array, by the fastest path. */
export function collect(plan: Plan, generated = canGenerate()): unknown[] {
  return new Execution(generated, hasInstances(plan)).hold(prune(plan));
}

/** Whether some of the plan's rows may be instances of a class, whose prototype their copies keep. */
export function hasInstances(plan: Plan): boolean {
  return someNode(plan, (node) => (node as { instances?: boolean }).instances === true);
}
