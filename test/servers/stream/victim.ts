// The query that kill.test.ts kills. It reports each batch, and with "availableNow" it runs to its end.
import { writeSync } from "node:fs";
import { join } from "node:path";
import { readStream, schema, t } from "rowcast";

const [broker, topic, root, trigger] = process.argv.slice(2);
const Event = schema({ id: t.int, at: t.timestamp });

/** However late a kill comes on a busy machine, the 20 lives leave some of the 100 batches unread. */
const MOST_BATCHES = 4;
let batches = 0;

function report(): void {
  writeSync(1, `${++batches}\n`);
  if (batches === MOST_BATCHES && trigger !== "availableNow")
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

const query = await readStream
  .kafka({ brokers: [broker], topic, maxOffsetsPerTrigger: 1000, rejects: join(root, "bad.jsonl") }, Event)
  .withWatermark("at", "10 minutes")
  .dropDuplicatesWithinWatermark(["id"])
  .writeStream.parquet(join(root, "out"), {
    checkpoint: join(root, "state"),
    trigger,
    onProgress: report,
  });
await query.awaitTermination();
