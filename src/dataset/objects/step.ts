import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { isRecord } from "../../schema/fields.js";
import { type Chunk, Chunks, chunkOf } from "../execution/chunks.js";
import { type Flow, flowOf, type Part, type Site } from "../execution/flow.js";
import { gatherChunks } from "../execution/gather.js";
import { concatenated } from "../execution/steps.js";
import { addedNodes, hasState, limitedChunks, streams, withState } from "../execution/streaming-steps.js";
import type { Task } from "../execution/task.js";
import type { Draft } from "../planning/draft.js";
import { SchemaInference } from "../planning/inference.js";
import { bindToObjects, firstDemand } from "./bind.js";
import { makesRows, restored } from "./restore.js";

/** Objects that all have the same keys, in one order and with a value each, are a table already. */
export function asTable(chunk: Chunk): Chunk | undefined {
  const { rows } = chunk;
  if (chunk.exact) return chunk;
  if (rows.length === 0 || (isRecord(rows[0]) && Object.getOwnPropertySymbols(rows[0]).length > 0)) return undefined;
  const inference = new SchemaInference();
  if (chunk.fields.length > 0) inference.madeFrom(chunk);
  inference.observeAll(rows, rows.length, true);
  return inference.ragged || inference.instances ? undefined : chunkOf(inference.layout(), rows);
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
    // Names are kept for later chunks; how to see a value depends on the rows at hand.
    demand = { ...demand, columns: others.length > 0 ? demand.columns : bound.demand.columns };
    return { ...restored(bound, [chunk, ...others]), input: bound.sides[0] };
  };
  const view = (chunk: Chunk): Part => {
    const plan = overTables(draft, [chunk, ...others]);
    return plan ? { plan } : overViews(chunk);
  };
  const first = (yield* left.peek(16)) as Chunk;
  if (first.last) return { chunks: left, steps: [], view };

  // With no rows, every column is null and suits any step.
  const { plan, input } = overViews(chunkOf({ fields: [], scalar: false }, []));
  demand = firstDemand(draft);
  if (plan.kind === "limit") return flowOf(limitedChunks(left, plan, true));
  const nodes = addedNodes(plan, input);
  if (!nodes?.every((node) => streams(node, true)))
    return { chunks: Chunks.of(yield* gatherChunks(site, left)), steps: [], view };
  if (!nodes.some(hasState)) return { chunks: left, steps: [], view };
  const remember = withState();
  const remembering = (chunk: Chunk): Part => {
    const part = overViews(chunk);
    return { ...part, plan: remember(part.plan, part.input) };
  };
  return { chunks: left, steps: [], view: remembering };
}
