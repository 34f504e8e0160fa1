import { execFileSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Admin, Consumer } from "@platformatic/kafka";
import { readStream, type StreamQuery } from "rowcast";
import { duckdb, scratch } from "../support/data.js";
import { Event, type Topic, unique } from "../support/events.js";
import type { Sample } from "../support/long-stream.js";
import { pyspark } from "../support/pyspark.js";
import { type Fact, type Figure, median, race } from "../support/race.js";

const MILLION = 1_000_000;
const brokers = process.env.KAFKA_BROKERS!.split(",");
const client = { clientId: "bench", bootstrapBrokers: brokers };
const [output, checkpoint] = [scratch("unique"), scratch("checkpoint")];

const finish = async (starting: Promise<StreamQuery>): Promise<void> => (await starting).awaitTermination();
const uniqueAmong = (events: number): number => events - Math.floor(events / 3);

function reset(): void {
  for (const folder of [output, checkpoint]) rmSync(folder, { recursive: true, force: true });
}

/** Measures on a topic of three partitions, in which every third event repeats one of the last 3,000. */
async function withEvents(count: number, measure: (topic: Topic) => Promise<Figure[]>): Promise<Figure[]> {
  const topic = { brokers, topic: `bench-${randomUUID()}` };
  const folder = scratch(topic.topic);
  mkdirSync(folder);
  await duckdb.run(`COPY (
    SELECT 'event-' || n AS id, make_timestamptz(1700000000000000 + n * 10000) AS "at", 'user-' || (hash(n) % 50000) AS "user", (n % 1000)::INT AS amount
    FROM (SELECT if(i % 3 = 2, greatest(0, i - i // 3 - 1 - (hash(i) % 3000)::BIGINT), i - i // 3) AS n FROM range(${count}) AS numbers(i)))
    TO '${folder}/events.parquet'`);
  const admin = new Admin(client);
  await admin.createTopics({ topics: [topic.topic], partitions: 3, replicas: 1 });
  try {
    const once = { checkpoint: `${folder}/_sent`, trigger: "availableNow" };
    await finish(readStream.parquet(folder, Event).writeStream.kafka({ ...topic, key: "id" }, once));
    return await measure(topic);
  } finally {
    await admin.deleteTopics({ topics: [topic.topic] });
    await admin.close();
  }
}

/** What one would write without rowcast. It checks nothing, forgets nothing, and writes neither rows nor a checkpoint. */
async function bareConsumer({ topic }: Topic, count: number): Promise<Set<string>> {
  const consumer = new Consumer({ ...client, groupId: randomUUID(), maxWaitTime: 100 });
  const messages = await consumer.consume({ topics: [topic], mode: "earliest", autocommit: false });
  const seen = new Set<string>();
  let read = 0;
  await new Promise<void>((resolve, reject) =>
    messages.on("error", reject).on("data", ({ value }) => {
      seen.add(JSON.parse(value.toString()).id);
      if (++read === count) resolve();
    }),
  );
  await messages.close();
  await consumer.close();
  return seen;
}

async function writtenIds(): Promise<string[]> {
  return (await duckdb.runAndReadAll(`SELECT id FROM '${output}/*.parquet'`)).getColumns()[0] as string[];
}

async function speed(topic: Topic): Promise<Figure[]> {
  const python = pyspark();
  try {
    return await race<unknown>({
      work: "dedupe 1 million Kafka events into Parquet",
      ours: () =>
        finish(unique(readStream, topic).writeStream.parquet(output, { checkpoint, trigger: "availableNow" })),
      peers: [
        {
          name: "a bare consumer with a `Set`, writing nothing",
          target: 1.5,
          idioms: [() => bareConsumer(topic, MILLION)],
        },
        { name: "PySpark", target: 1, idioms: [python.kafka(brokers.join(), topic.topic, output, checkpoint)] },
      ],
      digest: async (seen) => digestIds(seen instanceof Set ? [...seen] : await writtenIds()),
      reset,
      rounds: 3,
    });
  } finally {
    python.close();
  }
}

function digestIds(ids: string[]): string {
  return `${ids.length} ids, ${createHash("md5").update(ids.sort().join()).digest("hex")}`;
}

async function growth(topic: Topic): Promise<Fact[]> {
  reset();
  const script = fileURLToPath(new URL("../support/long-stream.ts", import.meta.url));
  const args = [...process.execArgv, script, JSON.stringify(topic), output, checkpoint];
  const samples: Sample[] = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
  const counts = await duckdb.runAndReadAll(`SELECT count(*), count(DISTINCT id) FROM '${output}/*.parquet'`);
  if (counts.getRows()[0].some((count) => Number(count) !== uniqueAmong(10 * MILLION)))
    throw new Error(`The long stream wrote ${counts.getRows()[0].join(" rows with ")} ids.`);

  // The batches of the half million events before each mark.
  const near = (mark: number): Sample[] => samples.filter(({ read }) => read > mark - MILLION / 2 && read <= mark);
  const fact = (what: string, name: keyof Sample, text: (value: number) => string): Fact => ({
    work: `a stream's ${what}, at 1 million events and at 10 million`,
    result: [MILLION, 10 * MILLION].map((mark) => text(median(near(mark).map((sample) => sample[name])))).join(", "),
  });
  const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return [
    fact("live heap", "heap", mebibytes),
    fact("resident memory", "resident", mebibytes),
    fact("checkpoint", "checkpoint", mebibytes),
    fact("time for a batch of 100,000", "millis", (millis) => `${Math.round(millis)} ms`),
  ];
}

export default async (): Promise<Figure[]> => [
  ...(await withEvents(MILLION, speed)),
  ...(await withEvents(10 * MILLION, growth)),
];
