import { MAX_ROWS, tooManyRows } from "../../engines/memory/index.js";
import type { ImportedNode, Plan } from "../../plan/nodes.js";
import { over } from "../../plan/steps/rows.js";
import type { Layout } from "../../schema/data-type.js";
import type { Table } from "../planning/draft.js";
import { requirePortable, SAMPLE_ROWS } from "../planning/inference.js";
import { repeatable } from "../sources/repeatable.js";
import { BULK_ROWS, type Chunk, type Chunks, chunkOf, merged, NO_COLUMNS, padded, sameLayout } from "./chunks.js";
import { chunksOf, type Flow, firstChunk, isFlow, type Rows, type Site, stepsOver } from "./flow.js";
import { runAsync, runSync, type Task, wait } from "./task.js";

/** How many rows are asked for at once by a reader that will hold them all. */
const HELD_ROWS = 2 ** 22;
/** How many rows are held to infer types from, where the step that reads them would not hold them itself. */
export const MAX_INFERRED_ROWS = 2 ** 21;
/** How many rows are buffered before a partial dedupe runs on them. */
const MIN_THINNED_ROWS = 2 ** 18;

/** A table of a chunk that has all the rows. */
export function tableOf(chunk: Chunk): Table {
  return chunk.open ? { plan: chunk, open: true, fallback: chunkOf(NO_COLUMNS, []) } : { plan: chunk };
}

/** All the chunks as one, or the first `most` rows. */
export function* gatherChunks({ context, objects }: Site, chunks: Chunks, most = Infinity): Task<Chunk> {
  const held: Chunk[] = [];
  let size = 0;
  do {
    const chunk = yield* chunks.next(context.settings.sampling ? SAMPLE_ROWS : Math.min(most, HELD_ROWS));
    if (!chunk) break;
    held.push(chunk);
    size += chunk.rows.length;
    if (most === Infinity && size + (chunk.sequence?.remaining ?? 0) > MAX_ROWS) throw tooManyRows();
  } while (size < (context.settings.sampling ? 1 : most));
  return merged(held, objects);
}

/** All the chunks as one, without rows that `survivors` has dropped on the way. It holds about twice the survivors. */
export function* gatherSurvivors(
  site: Site,
  chunks: Chunks,
  survivors: (chunk: Chunk) => readonly unknown[],
): Task<Chunk> {
  let all = yield* gatherChunks(site, chunks, MIN_THINNED_ROWS);
  while (!site.context.settings.sampling && (yield* chunks.peek(BULK_ROWS))) {
    const rows = survivors(all);
    const more = yield* gatherChunks(site, chunks, Math.max(rows.length, MIN_THINNED_ROWS));
    all = merged([{ ...all, rows }, more], site.objects);
  }
  return all;
}

/** All the rows as one plan, in their widest types. DuckDB holds them in tables, which spill to disk. */
export function* gather(site: Site, rows: Rows): Task<Table> {
  if (!isFlow(rows)) return rows;
  const { context, backend } = site;
  if (context.inMemory(backend) && !rows.table) return tableOf(yield* gatherChunks(site, chunksOf(site, rows)));
  const source = rows.table ? yield* wait(rows.table()) : yield* stored(site, rows);
  return rows.steps.length === 0 ? source : { plan: stepsOver(site, rows, source.plan, "whole") };
}

/** The rows for a reader that reads them once. Past a bound the rest stream, and must keep the types of those before them. */
export function* readOnce(site: Site, chunks: Chunks): Task<Chunk> {
  if (site.async || site.context.settings.sampling) return yield* gatherChunks(site, chunks);
  const first = yield* gatherChunks(site, chunks, MAX_INFERRED_ROWS);
  if (first.rows.length < MAX_INFERRED_ROWS) return first;
  function* all(): Generator<unknown> {
    for (let chunk: Chunk | undefined = first; chunk; chunk = nextNow(site, chunks, BULK_ROWS)) yield* chunk.rows;
  }
  return { ...first, rows: all() as never, intake: { origin: "the rows", declared: false } };
}

/** The next chunk, for a caller that cannot wait. */
export function nextNow({ context }: Site, chunks: Chunks, rows: number): Chunk | undefined {
  context.synchronous++;
  try {
    return runSync(chunks.next(rows));
  } finally {
    context.synchronous--;
  }
}

/** Runs a plan for what it fills or checks. */
export async function drained({ backend, context }: Site, plan: Plan): Promise<void> {
  for await (const _ of backend.batches(plan, context.earlyRun));
}

/** @nodeOnly */
function* stored(site: Site, flow: Flow): Task<Table> {
  const { context, backend } = site;
  const { chunks } = flow;
  const source = (layout: Layout, batches: ImportedNode["batches"]): ImportedNode => ({
    kind: "imported",
    fields: layout.fields,
    scalar: layout.scalar,
    engine: "memory",
    origin: originOf(context.reads),
    sorted: flow.sorted,
    batches,
  });
  const inMemory = (chunk: Chunk, rows: Iterable<unknown> = chunk.rows): Table => {
    requirePortable(chunk.fields, backend.name);
    if (chunk.open) return tableOf(chunk);
    if (context.reads.size === 0) return { plan: { ...chunk, rows, sorted: flow.sorted } };
    return { plan: source(chunk, () => batched(rows, chunk)) };
  };
  if (context.settings.sampling) return inMemory(yield* firstChunk(flow));
  if (!backend.store) {
    const chunk = yield* readOnce(site, chunks);
    return inMemory(chunk, repeatable(chunk.rows));
  }
  let chunk = yield* chunks.next(BULK_ROWS);
  if (chunk?.last) return inMemory(chunk);
  const tables: Plan[] = [];
  while (chunk) {
    let layout: Layout = { fields: chunk.fields, scalar: chunk.scalar };
    requirePortable(layout.fields, backend.name);
    async function* untilWider(): AsyncGenerator<readonly unknown[]> {
      while (chunk && sameLayout(chunk, layout)) {
        // The same types may have come to admit nulls, or text that is no decimal.
        layout = { fields: chunk.fields, scalar: chunk.scalar };
        yield chunk.rows;
        chunk = await runAsync(chunks.next(STORED_ROWS));
      }
    }
    const { token, drop } = yield* wait(backend.store(untilWider(), layout, context.earlyRun));
    context.onEnd(drop);
    tables.push({ kind: "cache", ...over(source(layout, unreachable)), token });
  }
  return { plan: yield* concatenated(site, tables) };
}

/** Chunks on their way into a table are small, so that the rows are collected in V8's young generation. */
const STORED_ROWS = 2048;

function unreachable(): never {
  throw new Error("A stored table was read after its action had ended.");
}

async function* batched(rows: Iterable<unknown>, { intake, ...layout }: Chunk): AsyncGenerator<readonly unknown[]> {
  let batch: unknown[] = [];
  for (const row of rows) {
    if (batch.push(row) < STORED_ROWS) continue;
    yield intake ? padded(batch, layout) : batch;
    batch = [];
  }
  yield intake ? padded(batch, layout) : batch;
}

/** One plan over all that the action has read, to tell a write which files those were. */
function originOf(reads: ReadonlySet<Plan>): Plan {
  let origin: Plan = chunkOf(NO_COLUMNS, []);
  for (const right of reads) origin = { kind: "union", ...NO_COLUMNS, left: origin, right };
  return origin;
}

/** Tables of ever wider layouts, as one. The earlier ones are padded as rows in memory are, and stored again. */
function* concatenated(site: Site, tables: readonly Plan[]): Task<Plan> {
  const last = tables[tables.length - 1];
  if (tables.length === 1) return last;
  const { context, backend } = site;
  async function* all(): AsyncGenerator<readonly unknown[]> {
    for (const table of tables)
      for await (const batch of backend.batches(table, { signal: context.run.signal }))
        yield table === last ? batch : padded(batch, last);
  }
  const { token, drop } = yield* wait(
    (backend.store as NonNullable<typeof backend.store>)(all(), last, context.earlyRun),
  );
  context.onEnd(drop);
  return { ...last, token } as Plan;
}
