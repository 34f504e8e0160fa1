import type { BatchSink } from "../engines/streams.js";
import type { Sink } from "./connector.js";
import type { Job } from "./job.js";

/** Passes each batch to a `foreachBatch` function as a dataset in memory. As in Spark, an empty batch is passed too. */
export function foreachBatchSink(job: Job, sink: BatchSink): Sink {
  let layout = job.layout;
  return {
    async write(batch, chunks) {
      const rows: unknown[] = [];
      let widened = false;
      for await (const chunk of chunks) {
        widened ||= rows.length > 0 && chunk.layout !== layout;
        layout = chunk.layout;
        for (const row of chunk.rows) rows.push(row);
      }
      // Until a closure's result types have been inferred, no dataset can be built.
      if (!layout) return;
      const intake = widened ? { origin: "foreachBatch", declared: false } : undefined;
      await sink.deliver({ kind: "local", fields: layout.fields, scalar: layout.scalar, rows, intake }, batch);
    },
  };
}
