// Orders arrive as files, some of them twice. Each becomes one row per unit, once: npx tsx examples/folder-stream.ts
import { Dataset, read, readStream, schema, t } from "rowcast";

const Order = schema({ order: t.string, qty: t.int, at: t.timestamp });

// Every run delivers the same two orders. The checkpoint remembers them, so only the first run writes units.
const orders = [
  { order: "A-1", qty: 2, at: new Date("2026-01-31T12:00:00Z") },
  { order: "A-2", qty: 1, at: new Date("2026-01-31T12:05:00Z") },
];
await Dataset.from([...orders, orders[0]], Order).write.csv("out/folder/incoming", { mode: "append" });

const query = await readStream
  .csv("out/folder/incoming", Order)
  .withWatermark("at", "1 hour")
  .dropDuplicatesWithinWatermark(["order"])
  .explodeQuantity("qty")
  .writeStream.parquet("out/folder/units", { checkpoint: "out/folder/state", trigger: "availableNow" });
await query.awaitTermination();

const { read: rows, duplicate, written } = query.progress;
console.log(`Read ${rows} orders, dropped ${duplicate} as duplicates, wrote ${written} units.`);
await read.parquet("out/folder/units", Order).show();
