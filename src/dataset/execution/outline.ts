import type { Run } from "../../engines/backend.js";
import type { Plan } from "../../plan/nodes.js";
import { postOrder } from "../../plan/traverse.js";
import type { Layout } from "../../schema/data-type.js";
import type { Draft, Table } from "../planning/draft.js";
import { SAMPLE_ROWS, SchemaInference } from "../planning/inference.js";
import { buildTable, infersTypes, resolveCurrent } from "../planning/resolve.js";
import { chunkOf, NO_COLUMNS } from "./chunks.js";
import { ActionContext, type ActionSettings } from "./context.js";
import { closureTable, evaluate, siteOf } from "./evaluate.js";
import { chunksOf, isFlow } from "./flow.js";
import { runAsync, runSync, type Task } from "./task.js";

// An outline is a draft as one plan, with its closures as nodes. It serves where the types or the steps are wanted
// rather than the rows: schemas, `explain`, and streams.

/**
 * The outline, for the types that the context has inferred so far. Files must have been described.
 * `known` has the columns that steps named in objects of which none were left.
 */
export function outlineOf({ inferences }: ActionContext, root: Draft, known?: ReadonlyMap<Draft, Layout>): Plan {
  const tables = new Map<Draft, Table>();
  for (const draft of postOrder(root, (node) => (node.objects ? [] : node.inputs))) {
    const inputs = draft.objects ? [] : draft.inputs.map((input) => tables.get(input) as Table);
    const inference = inferences.get(draft);
    let table: Table;
    if (draft.needs?.kind === "array") table = draft.needs.table(true);
    else if (!draft.objects)
      table = infersTypes(draft) ? closureTable(draft, inputs[0], inference) : buildTable(draft, inputs);
    else if (inference && !inference.empty) table = { plan: chunkOf(inference.layout(), []) };
    else table = { plan: chunkOf(known?.get(draft) ?? NO_COLUMNS, []), open: true };
    tables.set(draft, table);
  }
  return (tables.get(root) as Table).plan;
}

/** Infers what types the outline needs from the first rows, and runs no other closure. */
function* sampled(context: ActionContext, root: Draft): Task<Plan> {
  const needsRows = (draft: Draft): boolean =>
    draft.objects ||
    (draft.needs?.kind !== "array" && infersTypes(draft) && context.inferences.get(draft)?.empty !== false);
  const drafts = postOrder(root, (draft) => (needsRows(draft) ? [] : draft.inputs));
  for (const { needs } of drafts) if (needs?.kind === "fields") yield needs.describe(context.run);
  const sources = drafts.filter(needsRows);
  const known = new Map<Draft, Layout>();
  for (const [i, rows] of (yield* evaluate(context, sources)).entries()) {
    if (!isFlow(rows)) continue;
    const chunks = chunksOf(siteOf(context, sources[i]), rows);
    let chunk = yield* chunks.next(SAMPLE_ROWS);
    if (chunk) known.set(sources[i], chunk);
    while (chunk?.rows.length === 0) chunk = yield* chunks.next(SAMPLE_ROWS);
    if (!sources[i].objects || !chunk) continue;
    const inference = new SchemaInference();
    inference.madeFrom(chunk);
    inference.observeAll(chunk.rows);
    context.inferences.set(sources[i], inference);
  }
  return outlineOf(context, root, known);
}

/** The outline of any draft, before rewrites. */
export async function resolvePlan(draft: Draft, run: Run = {}, settings?: ActionSettings): Promise<Plan> {
  if (draft.padded) return resolvePlan(draft.padded, run, settings);
  if (draft.immediate) return resolveCurrent(draft).plan;
  const context = new ActionContext(run, { ...settings, sampling: true });
  return runAsync(context.perform(sampled(context, draft)));
}

/** The same, for a draft in memory that waits for nothing. */
export function resolvePlanNow(draft: Draft): Plan {
  if (draft.padded) return resolvePlanNow(draft.padded);
  if (draft.immediate) return resolveCurrent(draft).plan;
  const context = new ActionContext({}, { sync: true, sampling: true });
  return runSync(context.perform(sampled(context, draft)));
}
