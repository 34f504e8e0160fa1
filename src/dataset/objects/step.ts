import { collect } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { collectedLayout, withDecimalText } from "../../schema/decimal-text.js";
import { isRecord } from "../../schema/fields.js";
import { type Chunk, Chunks, chunkOf, NO_COLUMNS } from "../execution/chunks.js";
import { type Flow, flowOf, type Part, type Site } from "../execution/flow.js";
import { gatherChunks, gatherSurvivors } from "../execution/gather.js";
import { concatenated } from "../execution/steps.js";
import {
  addedNodes,
  hasState,
  keepsBestRows,
  limitedChunks,
  streams,
  withState,
} from "../execution/streaming-steps.js";
import type { Task } from "../execution/task.js";
import type { Draft } from "../planning/draft.js";
import { SchemaInference } from "../planning/inference.js";
import { requireClash } from "../planning/resolve.js";
import { bindToObjects, firstDemand, needsAllColumns } from "./bind.js";
import { makesRows, restored } from "./restore.js";

/** The user's array as a chunk. If an action returned it, its decimals and dates are still known. */
export function objectsOf(rows: readonly unknown[]): Chunk {
  return chunkOf(collectedLayout(rows) ?? NO_COLUMNS, rows);
}

/** Objects that all have the same keys, in one order and with a value each, are a table already. */
function asTable(chunk: Chunk): Chunk | undefined {
  const { rows } = chunk;
  if (chunk.exact) return chunk;
  if (rows.length === 0 || (isRecord(rows[0]) && Object.getOwnPropertySymbols(rows[0]).length > 0)) return undefined;
  const inference = new SchemaInference();
  if (chunk.fields.length > 0) inference.madeFrom(chunk);
  inference.observeAll(rows, rows.length, true);
  return inference.ragged || inference.instances ? undefined : chunkOf(withDecimalText(inference.layout(), rows), rows);
}

/** One plan for a chain of plain steps over an array that is a table already. It saves a pass for each step. */
export function wholePlan(draft: Draft): Plan | undefined {
  const chain: Draft[] = [];
  let source = draft;
  for (; source.inputs.length === 1 && !source.needs; source = source.inputs[0]) chain.push(source);
  if (source.needs?.kind !== "rows" || !source.needs.array || chain.length === 0) return undefined;
  try {
    let plan: Plan | undefined = asTable(objectsOf(source.needs.array));
    for (let i = chain.length - 1; plan && i >= 0; i--) plan = chain[i].build([plan]);
    return plan;
  } catch (error) {
    if (error instanceof RowcastError) return undefined;
    throw error;
  }
}

/** The step over objects that are tables, if it then gives what it would over their views. */
function overTables(draft: Draft, chunks: readonly Chunk[]): Plan | undefined {
  try {
    const tables = chunks.map(asTable);
    if (tables.includes(undefined)) return undefined;
    const plan = draft.build(tables as Chunk[]);
    // A step over two tables rebuilds the rows that it only chooses.
    return chunks.length === 1 || (makesRows(plan) && !someNode(plan, ({ kind }) => kind === "set")) ? plan : undefined;
  } catch (error) {
    if (error instanceof RowcastError) return undefined;
    throw error;
  }
}

/** A step over objects. It looks only at the rows that reach it, and only at the columns that it names. */
export function* applyToObjects(site: Site, draft: Draft, inputs: Chunks[]): Task<Flow> {
  if (draft.step === "union")
    return flowOf(
      concatenated(
        inputs.map((side) => () => side),
        true,
      ),
    );
  const [left, right] = inputs;
  const others = right ? [yield* gatherChunks(site, right)] : [];
  let demand = firstDemand(draft);
  const overViews = (chunk: Chunk): Part & { input: Plan } => {
    const bound = bindToObjects(draft, [chunk, ...others], demand);
    // Column names are kept for later chunks; how a value is typed depends on the current rows.
    demand = { ...demand, columns: others.length > 0 ? demand.columns : bound.demand.columns };
    return { ...restored(bound, [chunk, ...others]), input: bound.sides[0] };
  };
  const view = (chunk: Chunk): Part => {
    const plan = overTables(draft, [chunk, ...others]);
    return plan ? { plan } : overViews(chunk);
  };
  const first = (yield* left.peek(16)) as Chunk;
  if (draft.outerSuffix && first.last && first.rows.length === 0 && others[0].rows.length > 0)
    requireClash(view(first).plan, draft.outerSuffix);
  if (first.last) return { chunks: left, steps: [], view };

  // With no rows, every column is null and suits any step.
  const { plan, input } = overViews(chunkOf(NO_COLUMNS, []));
  demand = firstDemand(draft);
  if (plan.kind === "limit") return flowOf(limitedChunks(left, plan, true));
  const nodes = addedNodes(plan, input);
  if (draft.blocking || needsAllColumns(plan) || !nodes?.every((node) => streams(node, true))) {
    const survivors = (chunk: Chunk): readonly unknown[] => {
      const { plan, restore } = view(chunk);
      const rows = collect(optimize(site.context.timed(plan)));
      return restore ? rows.map(restore) : rows;
    };
    const all = yield* keepsBestRows(nodes) ? gatherSurvivors(site, left, survivors) : gatherChunks(site, left);
    return { chunks: Chunks.of(all), steps: [], view };
  }
  if (!nodes.some(hasState)) return { chunks: left, steps: [], view };
  const remember = withState();
  const remembering = (chunk: Chunk): Part => {
    const part = overViews(chunk);
    return { ...part, plan: remember(part.plan, part.input) };
  };
  return { chunks: left, steps: [], view: remembering };
}
