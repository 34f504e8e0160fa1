// Where rows are known to end, an action reads further than laziness needs, so that chunk sizes do not decide its result.
import { collect } from "../../engines/memory/index.js";
import { countPlan } from "../../plan/rewrites/index.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { isGuard } from "../../plan/traits.js";
import { postOrder } from "../../plan/traverse.js";
import type { Draft, Table } from "../planning/draft.js";
import { infersTypes } from "../planning/resolve.js";
import { BULK_ROWS, type Chunk, Chunks } from "./chunks.js";
import { chunksOf, type Flow, flowOf, type Site } from "./flow.js";
import { drained, gatherChunks, MAX_INFERRED_ROWS } from "./gather.js";
import type { Task } from "./task.js";

/** How many rows are held, by where they come from. A file's may be wide, and an iterator's may be slow to come. */
const HELD_ROWS = { memory: MAX_INFERRED_ROWS, file: 2 * BULK_ROWS, iterator: 0 };

function upstream(draft: Draft): Draft[] {
  return postOrder(draft, ({ inputs }) => inputs);
}

function originOf(source: Draft): keyof typeof HELD_ROWS {
  const { needs } = source;
  if (needs?.kind === "rows") return needs.array || source.padded ? "memory" : needs.reads ? "file" : "iterator";
  if (needs) return needs.kind === "array" ? "memory" : "file";
  const plan = source.build([]);
  if (plan.kind === "local") return Array.isArray(plan.rows) ? "memory" : "iterator";
  return plan.kind === "range" ? "memory" : "file";
}

function originsOf(drafts: readonly Draft[]): (keyof typeof HELD_ROWS)[] {
  return drafts.filter(({ inputs }) => inputs.length === 0).map(originOf);
}

/** Whether all the draft's sources are held in memory already. */
export function isInMemory(draft: Draft): boolean {
  return originsOf(upstream(draft)).every((origin) => origin === "memory");
}

function isClosure({ needs }: Draft): boolean {
  return needs?.kind === "closure" || needs?.kind === "mapAsync";
}

/** A closure's input. A field that an earlier closure gives only to late rows is then null in the early ones too. */
export function withLateFields(site: Site, draft: Draft, input: Chunks): Chunks {
  const { objects, async, limited, context } = site;
  if (objects || async || limited || context.settings.sampling || context.settings.inferences) return input;
  const drafts = upstream(draft.inputs[0]);
  if (!drafts.some((earlier) => isClosure(earlier) && infersTypes(earlier))) return input;
  let most = Math.min(...originsOf(drafts).map((origin) => HELD_ROWS[origin]));
  return new Chunks(function* (size) {
    let chunk: Chunk | undefined = most > 0 ? yield* input.peek(most) : undefined;
    while (chunk && !chunk.sequence && chunk.rows.length < most && (yield* input.extend(most)))
      chunk = yield* input.peek(most);
    most = 0;
    return yield* input.next(chunk ? 0 : size);
  });
}

function surelyEnds(draft: Draft): boolean {
  const drafts = upstream(draft);
  return !drafts.some(isClosure) && !originsOf(drafts).includes("iterator");
}

/** The rows of a guard, which have all passed it if a later limit would stop it early. */
export function* pastGuard(site: Site, draft: Draft, flow: Flow): Task<Flow> {
  if (!site.limited || site.context.settings.sampling || !isInMemory(draft) || !surelyEnds(draft)) return flow;
  return flowOf(Chunks.of(yield* gatherChunks(site, chunksOf(site, flow))), flow.sorted);
}

/** Runs the guards of a union's second side, which a later limit may never reach. */
export function* runGuards(site: Site, draft: Draft, { plan }: Table): Task<void> {
  const { limited, context, backend } = site;
  if (!limited || context.settings.sampling || !someNode(plan, isGuard) || !surelyEnds(draft)) return;
  const count = countPlan(context.timed(plan));
  if (context.inMemory(backend)) collect(count);
  else yield drained(site, count);
}
