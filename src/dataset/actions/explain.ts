import type { ExplainOptions } from "../../../types/options.js";
import { planText } from "../../display/plan-text.js";
import type { Run } from "../../engines/backend.js";
import { checkedOptions } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { traitsOf } from "../../plan/traits.js";
import { fold, inputsOf, postOrder, withInputs } from "../../plan/traverse.js";
import { chunkOf, NO_COLUMNS } from "../execution/chunks.js";
import { ActionContext } from "../execution/context.js";
import { resolvePlan } from "../execution/outline.js";
import { runAsync } from "../execution/task.js";
import { bindToObjects, firstDemand } from "../objects/bind.js";
import type { Draft } from "../planning/draft.js";
import { countRows, rowCount } from "./collect.js";
import { ACTION_OPTIONS, watched } from "./run.js";

/** With `analyze`, each step is counted by a run of its own, which gives the same figures on every engine. */
export function explainText(draft: Draft, options?: ExplainOptions): Promise<string> {
  const { analyze, ...action } = checkedOptions(options, { ...ACTION_OPTIONS, analyze: "boolean" }, "explain");
  return watched(action, async (run) => {
    const heading = `== Plan (${draft.backend.name}) ==\n`;
    const rowsOut = new Map<Plan, number>();
    if (postOrder(draft, ({ inputs }) => inputs).some(({ objects, async }) => objects || async))
      return heading + planText(await stepByStep(draft, run, analyze ? rowsOut : undefined), rowsOut);
    const plan = optimize(await resolvePlan(draft, run));
    for (const node of analyze ? postOrder(plan, inputsOf) : []) {
      const rows = node.kind === "project" ? (rowsOut.get(node.input) as number) : await countRows(draft, node, run);
      rowsOut.set(node, rows);
    }
    const own = await draft.backend.explain(plan, run);
    return heading + planText(plan, rowsOut) + (own && `\n== Engine's plan ==\n${own}`);
  });
}

/** Objects and awaited rows have no one plan. This one only lists their steps, as they were written. */
async function stepByStep(root: Draft, run: Run, rowsOut: Map<Plan, number> | undefined): Promise<Plan> {
  const plans = new Map<Draft, Plan>();
  for (const draft of postOrder(root, ({ inputs }) => inputs)) {
    const inputs = draft.inputs.map((input) => plans.get(input) as Plan);
    const plan = await stepOf(draft, inputs, run);
    plans.set(draft, plan);
    if (!rowsOut) continue;
    const context = new ActionContext(run);
    const rows = await runAsync(context.perform(rowCount(context, draft)));
    for (const node of postOrder(plan, inputsOf).filter((each) => !rowsOut.has(each)))
      rowsOut.set(node, traitsOf(node).rows === "same" ? (rowsOut.get(inputsOf(node)[0]) as number) : rows);
  }
  return plans.get(root) as Plan;
}

async function stepOf(draft: Draft, inputs: readonly Plan[], run: Run): Promise<Plan> {
  const { needs } = draft;
  if (needs?.kind === "move") return inputs[0];
  if (needs?.kind === "closure" || needs?.kind === "mapAsync" || needs?.kind === "groups") {
    const stage = { kind: "origin" in needs ? needs.origin : "groups" } as never;
    return { kind: "closure", ...NO_COLUMNS, input: inputs[0], stage };
  }
  if (needs?.kind === "rows") return { kind: "external", ...NO_COLUMNS, label: `Rows of ${needs.origin}` } as Plan;
  if (inputs.length === 0) return resolvePlan(draft, run);
  // Over no objects, every column is null and suits any step.
  const empty = inputs.map(() => chunkOf(NO_COLUMNS, []));
  const { plan, sides } = bindToObjects(draft, empty, firstDemand(draft));
  return fold<Plan>(plan, (node, below) => inputs[(sides as readonly Plan[]).indexOf(node)] ?? withInputs(node, below));
}
