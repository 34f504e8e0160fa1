import type { Engine } from "../../types/index.js";
import type { Backend } from "../engines/backend.js";
import { datasetOf } from "./dataset.js";
import { createReader } from "./sources/reader.js";
import { fromObjects, fromRows, fromTuples, range } from "./sources/rows.js";
import { closeStreams, createStreamReader } from "./streaming/reader.js";

/** `from`, `fromTuples` and `range`, which `Dataset` and every engine have. */
function createFactory(backend: Backend): Record<"from" | "fromTuples" | "range", (...args: never[]) => unknown> {
  return {
    from: (rows: unknown, schema?: unknown) => datasetOf(fromRows(backend, rows, schema)),
    fromTuples: (rows: unknown, columns: unknown) => datasetOf(fromTuples(backend, rows, columns)),
    range: (count: number) => datasetOf(range(backend, count)),
  };
}

/** `Dataset` also has `of`, as only the memory engine can hold objects as they are. */
export function createMemoryFactory(
  backend: Backend,
): ReturnType<typeof createFactory> & { of(objects: unknown): unknown } {
  return { ...createFactory(backend), of: (objects) => datasetOf(fromObjects(backend, objects)) };
}

export function createEngine(backend: Backend): Engine {
  return {
    ...createFactory(backend),
    read: createReader(backend),
    readStream: createStreamReader(backend),
    async close(): Promise<void> {
      await closeStreams(backend);
      await backend.close();
    },
  } satisfies Record<keyof Engine, unknown> as unknown as Engine;
}
