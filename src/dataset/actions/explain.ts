import type { ExplainOptions } from "../../../types/options.js";
import { planText } from "../../display/plan-text.js";
import type { Run } from "../../engines/backend.js";
import { checkedOptions } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { traitsOf } from "../../plan/traits.js";
import { fold, inputsOf, postOrder, withInputs } from "../../plan/traverse.js";
import type { Layout } from "../../schema/data-type.js";
import { type Chunk, Chunks, chunkOf, NO_COLUMNS } from "../execution/chunks.js";
import { ActionContext } from "../execution/context.js";
import { evaluateStep, siteOf } from "../execution/evaluate.js";
import { chunksOf, flowOf, isFlow, type Rows } from "../execution/flow.js";
import { gather, gatherChunks } from "../execution/gather.js";
import { resolvePlan } from "../execution/outline.js";
import { runAsync, type Task, wait } from "../execution/task.js";
import { bindToObjects, firstDemand } from "../objects/bind.js";
import type { Draft, Table } from "../planning/draft.js";
import { countRows } from "./collect.js";
import { ACTION_OPTIONS, watched } from "./run.js";

/** With `analyze`, each step is counted by a run of its own, which gives the same figures on every engine. */
export function explainText(draft: Draft, options?: ExplainOptions): Promise<string> {
  const { analyze, ...action } = checkedOptions(options, { ...ACTION_OPTIONS, analyze: "boolean" }, "explain");
  return watched(action, async (run) => {
    const drafts = postOrder(draft, ({ inputs }) => inputs);
    const heading = `== Plan (${draft.backend.name}) ==\n`;
    if (analyze && drafts.some(runsInProcess)) {
      const context = new ActionContext(run);
      return heading + (await runAsync(context.perform(analyzedSteps(context, drafts))));
    }
    if (drafts.some(({ objects, async }) => objects || async))
      return heading + planText(await listedSteps(drafts, run));
    const plan = optimize(await resolvePlan(draft, run));
    const rowsOut = new Map<Plan, number>();
    if (analyze) await countNodes(draft, plan, run, rowsOut);
    return heading + planText(plan, rowsOut) + (await enginePlan(draft, plan, run));
  });
}

function runsInProcess({ backend, chunked, objects, async }: Draft): boolean {
  return Boolean(objects || async || (chunked && backend.name !== "spark"));
}

async function enginePlan({ backend }: Draft, plan: Plan, run: Run): Promise<string> {
  const own = await backend.explain(plan, run);
  return own && `\n== Engine's plan ==\n${own}`;
}

/** Adds the nodes that `rowsOut` lacks. */
async function countNodes(draft: Draft, plan: Plan, run: Run, rowsOut: Map<Plan, number>): Promise<void> {
  for (const node of postOrder(plan, (each) => (rowsOut.has(each) ? [] : inputsOf(each)))) {
    if (rowsOut.has(node)) continue;
    rowsOut.set(
      node,
      node.kind === "project" ? (rowsOut.get(node.input) as number) : await countRows(draft, node, run),
    );
  }
}

/** Objects and asynchronous rows have no single plan. This one only lists their steps, as they were written. */
async function listedSteps(drafts: readonly Draft[], run: Run): Promise<Plan> {
  const plans = new Map<Draft, Plan>();
  for (const draft of drafts) {
    const inputs = draft.inputs.map((input) => plans.get(input) as Plan);
    plans.set(draft, await stepOf(draft, inputs, run));
  }
  return plans.get(drafts[drafts.length - 1]) as Plan;
}

/** The steps as they were written, with their counts. What user code gives is held, so that it runs once. */
function* analyzedSteps(context: ActionContext, drafts: readonly Draft[]): Task<string> {
  const { run } = context;
  const tables = new Map<Draft, Table>();
  const rowsOut = new Map<Plan, number>();
  /** What is printed for each node that is counted. */
  const printed = new Map<Plan, Plan>();
  const printedOf = (node: Plan): Plan => printed.get(node) as Plan;
  for (const draft of drafts) {
    const site = siteOf(context, draft);
    const inputs = draft.inputs.map((input) => tables.get(input) as Table);
    const given = inputs.map(({ plan }) => plan);
    const rows =
      draft.needs?.kind === "cache" ? inputs[0] : yield* evaluateStep(site, draft, inputs.map(reread(draft)));
    let table =
      isFlow(rows) && site.objects
        ? { plan: yield* gatherChunks(site, chunksOf(site, rows)) }
        : yield* gather(site, rows);
    if (isFlow(rows) || draft.needs?.kind === "cache") {
      table = { ...table, plan: { ...table.plan } };
      const count = yield* wait(countRows(draft, table.plan, run));
      const step = yield* wait(stepOf(draft, given.map(printedOf), run, table.plan));
      for (const node of postOrder(step, inputsOf).filter((each) => !rowsOut.has(each)))
        rowsOut.set(node, traitsOf(node).rows === "same" ? (rowsOut.get(inputsOf(node)[0]) ?? count) : count);
      rowsOut.set(table.plan, count);
      printed.set(table.plan, step);
    } else {
      yield countNodes(draft, table.plan, run, rowsOut);
      for (const node of postOrder(table.plan, (each) => (printed.has(each) ? [] : inputsOf(each)))) {
        if (printed.has(node)) continue;
        const step =
          node.kind === "imported"
            ? { ...node, origin: printedOf(given[0]) }
            : withInputs(node, inputsOf(node).map(printedOf));
        printed.set(node, step);
        rowsOut.set(step, rowsOut.get(node) as number);
      }
    }
    tables.set(draft, table);
  }
  const root = drafts[drafts.length - 1];
  const { plan } = tables.get(root) as Table;
  return planText(printedOf(plan), rowsOut) + (yield* wait(enginePlan(root, optimize(context.timed(plan)), run)));
}

/** Held objects are handed to the next step as a flow, as only that keeps them as they are. */
function reread({ inputs }: Draft): (table: Table, side: number) => Rows {
  return (table, side) => (inputs[side].objects ? flowOf(Chunks.of(table.plan as Chunk)) : table);
}

async function stepOf(draft: Draft, inputs: readonly Plan[], run: Run, { fields }: Layout = NO_COLUMNS): Promise<Plan> {
  const { needs } = draft;
  if (needs?.kind === "move") return inputs[0];
  if (needs?.kind === "closure" || needs?.kind === "mapAsync" || needs?.kind === "groups") {
    const stage = { kind: "origin" in needs ? needs.origin : "groups" } as never;
    return { kind: "closure", ...NO_COLUMNS, input: inputs[0], stage };
  }
  if (needs?.kind === "cache") return { kind: "cache", ...NO_COLUMNS, input: inputs[0], token: {} };
  if (needs?.kind === "rows" && !draft.objects && fields.length > 0) return chunkOf({ fields, scalar: false }, []);
  if (needs?.kind === "rows") return { kind: "external", ...NO_COLUMNS, label: `Rows of ${needs.origin}` } as Plan;
  if (inputs.length === 0) return resolvePlan(draft, run);
  // Over no objects, every column is null and suits any step.
  const empty = inputs.map(() => chunkOf(NO_COLUMNS, []));
  const { plan, sides } = bindToObjects(draft, empty, firstDemand(draft));
  return fold<Plan>(plan, (node, below) => inputs[(sides as readonly Plan[]).indexOf(node)] ?? withInputs(node, below));
}
