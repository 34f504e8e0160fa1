import type { ActionOptions, ExplainOptions, ShowOptions } from "../../../types/options.js";
import { planText } from "../../display/plan-text.js";
import { schemaTree } from "../../display/schema-tree.js";
import { table } from "../../display/table.js";
import { checked, checkedOptions } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { inputsOf, postOrder } from "../../plan/traverse.js";
import { resolvePlan, resolvePlanNow } from "../execution/outline.js";
import type { Draft } from "../planning/draft.js";
import { firstRows } from "./actions.js";
import { countRows, fetchRows } from "./collect.js";
import { ACTION_OPTIONS, rowsNow, watched, withPlan, withPlanNow } from "./run.js";

const DEFAULT_ROWS = 20;
const DEFAULT_WIDTH = 20;

/** Text that is there at once for a dataset in memory. */
type Text = string | Promise<string>;

export async function print(text: () => Text): Promise<void> {
  const made = text();
  console.log(typeof made === "string" ? made : await made);
}

export function showText(draft: Draft, rows = DEFAULT_ROWS, options?: ShowOptions): Text {
  const { truncate = true, ...action } = checkedOptions(options, { ...ACTION_OPTIONS, truncate: "any" }, "show");
  checked(rows, "count", "The number of rows to show");
  const width =
    typeof truncate === "boolean"
      ? truncate
        ? DEFAULT_WIDTH
        : 0
      : checked(truncate, "count", "The option truncate of show");
  const shown = firstRows(draft, rows + 1);
  if (isSynchronous(draft) && !action.signal?.aborted)
    return withPlanNow(shown, (plan) => table(plan, rowsNow(plan), rows, width));
  return watched(action, (run) =>
    withPlan(shown, run, async (plan) => table(plan, await fetchRows(draft, optimize(plan), run), rows, width)),
  );
}

function isSynchronous(draft: Draft): boolean {
  return draft.backend.name === "memory" && !draft.async;
}

export function schemaText(draft: Draft, options?: ActionOptions): Text {
  const action = checkedOptions(options, ACTION_OPTIONS, "printSchema");
  if (isSynchronous(draft)) return schemaTree(resolvePlanNow(draft).fields);
  return watched(action, async (run) => schemaTree((await resolvePlan(draft, run)).fields));
}

export function explainText(draft: Draft, options?: ExplainOptions): Promise<string> {
  const { analyze, ...action } = checkedOptions(options, { ...ACTION_OPTIONS, analyze: "boolean" }, "explain");
  return watched(action, async (run) => {
    const plan = optimize(await resolvePlan(draft, run));
    const rowsOut = new Map<Plan, number>();
    // Each step is counted by a run of its own, which gives the same figures on every engine.
    for (const node of analyze ? postOrder(plan, inputsOf) : []) {
      rowsOut.set(
        node,
        node.kind === "project" ? (rowsOut.get(node.input) as number) : await countRows(draft, node, run),
      );
    }
    const own = await draft.backend.explain(plan, run);
    return `== Plan (${draft.backend.name}) ==\n${planText(plan, rowsOut)}${own && `\n== Engine's plan ==\n${own}`}`;
  });
}
