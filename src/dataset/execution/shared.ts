import type { Plan } from "../../plan/nodes.js";
import { over } from "../../plan/steps/rows.js";
import { requirePortable } from "../planning/inference.js";
import { BULK_ROWS, type Chunk, Chunks, chunkOf } from "./chunks.js";
import { chunksOf, type Site } from "./flow.js";
import { gatherChunks } from "./gather.js";
import { type Task, wait } from "./task.js";

/** How many rows wait in memory for a slower reader, where the engine can store the rest. */
const MAX_WAITING_ROWS = 2 * BULK_ROWS;

interface Entry {
  /** Without its rows if they are stored. */
  readonly chunk: Chunk;
  readonly stored?: { readonly plan: Plan; drop(): Promise<void> };
  unread: number;
}

/** The same chunks for several readers. Each is produced once, and buffered until all have read it. */
export function shared(site: Site, source: Chunks, readers: number): Chunks[] {
  const { context, backend } = site;
  const entries = new Map<number, Entry>();
  let produced = 0;
  let waiting = 0;
  let failure: { error: unknown } | undefined;
  let busy: Promise<void> | undefined;

  function* keep(chunk: Chunk): Task<Entry> {
    const unread = readers - 1;
    if (waiting < MAX_WAITING_ROWS || context.inMemory(backend) || !backend.store) {
      waiting += chunk.rows.length;
      return { chunk, unread };
    }
    requirePortable(chunk.fields, backend.name);
    const { token, drop } = yield* wait(backend.store([chunk.rows], chunk, { signal: context.run.signal }));
    context.onEnd(drop);
    const plan: Plan = { kind: "cache", ...over(chunkOf(chunk, [])), token };
    return { chunk: { ...chunk, rows: [] }, stored: { plan, drop }, unread };
  }

  function* produce(size: number): Task<Chunk | undefined> {
    if (failure) throw failure.error;
    let release = (): void => {};
    // Readers behind a mapAsync run at the same time.
    busy = new Promise((resolve) => {
      release = resolve;
    });
    try {
      const next = yield* source.next(waiting < MAX_WAITING_ROWS ? size : Math.max(size, BULK_ROWS));
      const chunk = next && { ...next, borrowed: true, sequence: undefined };
      if (chunk) entries.set(produced, yield* keep(chunk));
      if (chunk) produced++;
      return chunk;
    } catch (error) {
      failure = { error };
      throw error;
    } finally {
      busy = undefined;
      release();
    }
  }

  function* take(index: number): Task<Chunk> {
    const entry = entries.get(index) as Entry;
    const { chunk, stored } = entry;
    const rows = stored && (yield* gatherChunks(site, chunksOf(site, stored))).rows;
    if (--entry.unread === 0) {
      entries.delete(index);
      waiting -= chunk.rows.length;
      if (stored) yield stored.drop();
    }
    return { ...chunk, rows: rows ?? chunk.rows };
  }

  return Array.from({ length: readers }, () => {
    let index = 0;
    return new Chunks(function* (size) {
      while (index === produced && busy) yield busy;
      const chunk = index < produced ? yield* take(index) : yield* produce(size);
      if (chunk) index++;
      return chunk;
    }, site.objects);
  });
}
