// One long query in a process of its own, so that its memory is its own. Arguments: topic as JSON, output, checkpoint.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { readStream } from "rowcast";
import { unique } from "./events.js";

/** The state after a batch. */
export interface Sample {
  readonly read: number;
  readonly millis: number;
  readonly heap: number;
  readonly resident: number;
  readonly checkpoint: number;
}

const [topic, output, checkpoint] = process.argv.slice(2);
const samples: Sample[] = [];
let began = performance.now();

function sample({ read }: { read: number }): void {
  const millis = performance.now() - began;
  globalThis.gc?.();
  const { heapUsed: heap, rss: resident } = process.memoryUsage();
  const bytes = readdirSync(checkpoint).reduce((sum, name) => sum + statSync(join(checkpoint, name)).size, 0);
  samples.push({ read, millis, heap, resident, checkpoint: bytes });
  began = performance.now();
}

const query = await unique(readStream, JSON.parse(topic)).writeStream.parquet(output, {
  checkpoint,
  trigger: "availableNow",
  onProgress: sample,
});
await query.awaitTermination();
console.log(JSON.stringify(samples));
