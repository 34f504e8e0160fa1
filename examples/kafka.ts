// Kafka delivers events twice; this keeps each once. It may be killed at any moment, and started again.
// Start a local broker with `npm run servers`, export what it prints, then: npx tsx examples/kafka.ts [TOPIC]
import { Dataset, read, readStream, schema, t } from "rowcast";

const Event = schema({ id: t.string, at: t.timestamp });
const topic = {
  brokers: (process.env.KAFKA_BROKERS ?? "localhost:9092").split(","),
  topic: process.argv[2] ?? "events",
};

// A stand-in for the real producer, which sends these three events again on every run.
const sent = [
  { id: "a", at: new Date("2026-01-31T12:00:00Z") },
  { id: "b", at: new Date("2026-01-31T12:01:00Z") },
  { id: "a", at: new Date("2026-01-31T12:02:00Z") },
];
await Dataset.from(sent, Event).write.json("out/kafka/outbox", { mode: "append" });
const producer = await readStream
  .json("out/kafka/outbox", Event)
  .writeStream.kafka({ ...topic, key: "id" }, { checkpoint: "out/kafka/outbox-state", trigger: "availableNow" });
await producer.awaitTermination();

// Without the trigger, this runs until query.stop().
const query = await readStream
  .kafka({ ...topic, rejects: "out/kafka/bad.jsonl" }, Event)
  .withWatermark("at", "1 hour")
  .dropDuplicatesWithinWatermark(["id"])
  .writeStream.parquet("out/kafka/events", { checkpoint: "out/kafka/state", trigger: "availableNow" });
await query.awaitTermination();

const { read: messages, duplicate, written } = query.progress;
console.log(`Read ${messages} events, dropped ${duplicate} as duplicates, wrote ${written}.`);
await read.parquet("out/kafka/events", Event).orderBy("id").show();
