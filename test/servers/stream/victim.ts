// The query that kill.test.ts kills. It reports each batch, and with "availableNow" it runs to its end.
import { join } from "node:path";
import { readStream, schema, t } from "rowcast";

const [broker, topic, root, trigger] = process.argv.slice(2);
const Event = schema({ id: t.int, at: t.timestamp });

const query = await readStream
  .kafka({ brokers: [broker], topic, maxOffsetsPerTrigger: 1000, rejects: join(root, "bad.jsonl") }, Event)
  .withWatermark("at", "10 minutes")
  .dropDuplicatesWithinWatermark(["id"])
  .writeStream.parquet(join(root, "out"), {
    checkpoint: join(root, "state"),
    trigger,
    onProgress: ({ read }) => console.log(read),
  });
await query.awaitTermination();
