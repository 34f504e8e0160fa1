import type { Backend } from "../engines/backend.js";
import { iterate } from "../engines/memory/index.js";
import { load } from "./lazy/modules.js";

const BATCH_ROWS = 1024;
/** How long the memory engine may block the event loop before it yields to timers and aborts. */
const TURN_MILLIS = 50;

let opening: Promise<Backend> | undefined;

function opened(): Promise<Backend> {
  opening ??= load("duckdb").then(({ openBackend }) => openBackend());
  opening.catch(() => {
    opening = undefined;
  });
  return opening;
}

/** The DuckDB engine behind the top-level `read`. It opens on first use, and lives as long as the process. */
export const defaultBackend: Backend = {
  name: "duckdb",
  async *batches(plan, run) {
    yield* (await opened()).batches(plan, run);
  },
  store: async (batches, layout, run) => ((await opened()) as Required<Backend>).store(batches, layout, run),
  describe: async (source, run) => (await opened()).describe(source, run),
  prepareWrite: async (request, run) => (await opened()).prepareWrite(request, run),
  write: async (plan, request, run) => (await opened()).write(plan, request, run),
  explain: async (plan, run) => (await opened()).explain(plan, run),
  close: async () => {},
};

/** The memory engine handles no files: the dataset layer moves rows to the default engine to write them. */
export const memoryBackend: Backend = {
  ...defaultBackend,
  name: "memory",
  async *batches(plan, { signal, report }) {
    let batch: unknown[] = [];
    let rows = 0;
    let pause = Date.now() + TURN_MILLIS;
    // Batches start small, so that a reader who stops early has not run far ahead.
    for (const row of iterate(plan)) {
      if (batch.push(row) <= Math.min(rows, BATCH_ROWS - 1)) continue;
      rows += batch.length;
      signal?.throwIfAborted();
      yield batch;
      batch = [];
      if (Date.now() < pause) continue;
      report?.({ rows });
      await new Promise((resume) => setTimeout(resume));
      pause = Date.now() + TURN_MILLIS;
    }
    signal?.throwIfAborted();
    if (batch.length > 0) yield batch;
  },
  explain: async () => "",
};
