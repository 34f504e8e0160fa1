import type { Backend } from "../../engines/backend.js";
import { hasInstances, iterate } from "../../engines/memory/index.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import type { Layout } from "../../schema/data-type.js";
import type { Draft, Table } from "../planning/draft.js";
import { requirePortable } from "../planning/inference.js";
import { isAboutColumns } from "../planning/resolve.js";
import { BULK_ROWS, type Chunk, Chunks, chunkOf, growing } from "./chunks.js";
import type { ActionContext } from "./context.js";
import { type Task, wait } from "./task.js";

/** How far a source that may be endless is read for a column that its first rows lack. */
const MAX_READ_AHEAD = 1_000_000;
/** How many rows are asked for to see their types. */
const PEEK_ROWS = 16;

/** A step that can run over one chunk after another. It is built anew for each, so a wider type carries on from there. */
export interface ChunkStep {
  /** Over all the rows at once. */
  whole(input: Plan): Plan;
  /** Over one chunk, remembering what it must of the earlier ones. */
  chunk(input: Plan): Plan;
}

/** The plan for one chunk. */
export interface Part {
  readonly plan: Plan;
  /** Turns a row of the plan back into the user's object, which has the `layout` of a chunk of objects. */
  readonly restore?: ((row: unknown) => unknown) | undefined;
  readonly layout?: Layout | undefined;
  /** Its source had no rows, so not all columns are known. */
  readonly open?: boolean | undefined;
}

/** Rows that this process produces chunk by chunk, and the steps that still have to run over them. */
export interface Flow {
  readonly chunks: Chunks;
  readonly steps: readonly ChunkStep[];
  /** For objects, the one step. */
  readonly view?: ((chunk: Chunk) => Part) | undefined;
  /** The steps over the first chunk, or over a plan of its layout. */
  readonly first?: Plan | undefined;
  /** An `orderBy` holds for the rows. */
  readonly sorted?: boolean | undefined;
  /** A cheaper way to all the chunks' rows than reading them. */
  readonly table?: (() => Task<Table>) | undefined;
}

/** The result of evaluating a draft in an action. */
export type Rows = Table | Flow;

/** A draft's place in an action. */
export interface Site {
  readonly context: ActionContext;
  readonly backend: Backend;
  readonly objects: boolean;
  readonly async: boolean;
  /** The steps that its rows take to reach the user's code, if that is a plain chain in memory. */
  readonly later?: readonly Draft[] | undefined;
  /** A later limit may stop its rows early. */
  readonly limited?: boolean | undefined;
}

export function isFlow(rows: Rows): rows is Flow {
  return "chunks" in rows;
}

export function flowOf(chunks: Chunks, sorted?: boolean): Flow {
  return { chunks, steps: [], sorted };
}

export function isBare({ steps, view }: Flow): boolean {
  return steps.length === 0 && !view;
}

/** Builds on the next chunk. While that lacks a column or a type that `build` needs, it takes in later rows. */
export function* withLookahead<Result>(
  chunks: Chunks,
  rows: number,
  build: (chunk: Chunk) => Result,
): Task<Result | undefined> {
  for (let chunk = yield* chunks.peek(rows); chunk; chunk = yield* chunks.peek(rows)) {
    try {
      return build(chunk);
    } catch (error) {
      const { length } = chunk.rows;
      if (!isAboutColumns(error) || length >= MAX_READ_AHEAD) throw error;
      if (yield* chunks.extend(Math.max(length, PEEK_ROWS))) continue;
      chunks.check();
      throw error;
    }
  }
  return undefined;
}

export function* firstChunk({ chunks }: Flow): Task<Chunk> {
  return (yield* chunks.peek(PEEK_ROWS)) as Chunk;
}

export function stepsOver({ backend }: Site, { steps }: Flow, input: Plan, form: keyof ChunkStep): Plan {
  requirePortable(input.fields, backend.name);
  return steps.reduce((plan, step) => step[form](plan), input);
}

/** The next chunk, and the plan of the flow's steps over it. */
export function* nextPart(site: Site, flow: Flow, rows: number): Task<(Part & { chunk: Chunk }) | undefined> {
  const { chunks, view } = flow;
  if (flow.steps.length > 0) {
    const early = yield* chunks.peek(rows);
    if (early && rows >= BULK_ROWS && early.rows.length < rows / 2 && !early.last) yield* chunks.extend(rows);
    const plan = yield* withLookahead(chunks, rows, (chunk) => stepsOver(site, flow, chunk, "chunk"));
    return plan && { plan: site.context.timed(plan), chunk: (yield* chunks.next(0)) as Chunk };
  }
  const chunk = yield* chunks.next(rows);
  if (!chunk || !view) return chunk && { plan: chunk, chunk };
  const { plan, restore, layout } = view(chunk);
  return { plan: site.context.timed(plan), restore, layout, chunk };
}

/** The rows of a table or a flow, with all steps applied. */
export function chunksOf(site: Site, rows: Rows): Chunks {
  if (!isFlow(rows)) {
    if (site.backend.name !== "memory") site.context.reads.add(rows.plan);
    return partChunks(site, { plan: site.context.timed(rows.plan), open: rows.open }, hasInstances(rows.plan));
  }
  if (isBare(rows)) return rows.chunks;
  let current: Chunks | undefined;
  let last = false;
  // Each part costs a query, so it should cover more than a few rows.
  const least = growing(1, site.context.inMemory(site.backend) ? 1 : BULK_ROWS / 2);
  return new Chunks(function* (size) {
    for (;;) {
      const chunk = current && (yield* current.next(size));
      if (chunk) return { ...chunk, last: last && chunk.last };
      const part = yield* nextPart(site, rows, Math.max(size, least()));
      if (!part) return undefined;
      last = part.chunk.last === true;
      current = partChunks(site, part, part.chunk.instances);
    }
  }, site.objects);
}

/** Runs one plan on its engine. */
function partChunks(site: Site, { plan, restore, layout = plan, open }: Part, instances: boolean | undefined): Chunks {
  const { context, backend, objects } = site;
  let given = false;
  const made = (rows: readonly unknown[], last: boolean): Chunk => {
    const chunk = chunkOf(layout, restore ? rows.map(restore) : rows, instances);
    chunk.exact = !restore && !instances;
    chunk.last = last;
    chunk.open = open && last && rows.length === 0 && !given;
    given = true;
    return chunk;
  };
  if (plan.kind === "local" && !plan.intake && Array.isArray(plan.rows)) return Chunks.of(made(plan.rows, true));
  const read = context.inMemory(backend) ? readInMemory(context, plan) : readFromEngine(context, backend, plan);
  let failure: { error: unknown } | undefined;
  return new Chunks(function* (size) {
    if (failure) throw failure.error;
    const rows: unknown[] = [];
    try {
      const last = yield* read(rows, size);
      return made(rows, last);
    } catch (error) {
      // The rows before a failure are delivered first, since a `take` may need no more.
      if (rows.length === 0) throw error;
      failure = { error };
      return made(rows, false);
    }
  }, objects);
}

/** Adds about `size` rows to `rows`, and returns whether they were the last. */
type Read = (rows: unknown[], size: number) => Task<boolean>;

function readInMemory(context: ActionContext, plan: Plan): Read {
  const iterator = iterate(optimize(plan));
  const withdraw = context.onEnd(() => iterator.return(undefined));
  return function* (rows, size) {
    while (rows.length < size) {
      if (rows.length % 4096 === 0) yield* context.pause();
      const next = iterator.next();
      if (next.done) {
        withdraw();
        return true;
      }
      rows.push(next.value);
    }
    return false;
  };
}

/** @nodeOnly */
function readFromEngine(context: ActionContext, backend: Backend, plan: Plan): Read {
  let iterator: AsyncIterator<readonly unknown[]> | undefined;
  let withdraw: (() => void) | undefined;
  return function* (rows, size) {
    if (!iterator) {
      iterator = backend.batches(optimize(plan), context.earlyRun)[Symbol.asyncIterator]();
      withdraw = context.onEnd(() => iterator?.return?.());
    }
    while (rows.length < size) {
      const next = yield* wait(iterator.next());
      if (next.done) {
        withdraw?.();
        return true;
      }
      for (const row of next.value) rows.push(row);
    }
    return false;
  };
}
