import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { readStream } from "rowcast";
import { connect } from "rowcast/spark";
import { afterAll, describe, expect, test } from "vitest";
import { lateRowTests } from "../../stream/late.js";
import { Event, eventsOf, finished, readLines, warnings, workspace } from "../../stream/support.js";
import { serverVariable } from "../support/env.js";
import { newTopic } from "./kafka-support.js";

const spark = await connect(serverVariable("SPARK_REMOTE"), { config: { "spark.sql.shuffle.partitions": 2 } });
afterAll(() => spark.close());

const HOUR = 3_600_000;
const unique = (events, delay = "1 hour") => events.withWatermark("at", delay).dropDuplicatesWithinWatermark(["key"]);

/** A topic whose partitions each hold some events, spread evenly between two hours. */
async function backlog(...partitions: [count: number, from: number, to: number][]) {
  const topic = await newTopic(partitions.length);
  for (const [partition, [count, from, to]] of partitions.entries()) {
    const at = (i: number) => new Date(Date.UTC(2026, 0) + (from + ((to - from) * i) / count) * HOUR);
    const events = Array.from({ length: count }, (_, i) => ({ event: "", key: `${partition}-${i}`, at: at(i) }));
    await topic.send(events, () => partition);
  }
  return topic;
}

test("with default options, a day in three uneven partitions loses no row on either engine", async () => {
  const { root } = workspace();
  const { source } = await backlog([270_000, 0, 24], [30_000, 0, 24], [3, 21, 22]);
  for (const [name, reader] of Object.entries({ here: readStream, there: spark.readStream })) {
    const options = { checkpoint: join(root, `state-${name}`), trigger: "availableNow" };
    const progress = await finished(unique(reader.kafka(source, Event)).writeStream.parquet(join(root, name), options));
    expect(progress).toMatchObject({ late: 0, written: 300_003 });
  }
});

test("partitions that are ahead pause, so a backlog keeps few keys, also across restarts", async () => {
  const { checkpoint, once } = workspace();
  const { source } = await backlog([30_000, 0, 300], [30_000, 300, 600]);
  const { writeStream } = unique(readStream.kafka({ ...source, maxOffsetsPerTrigger: 1000 }, Event));
  const keyBytes = () =>
    readdirSync(checkpoint)
      .filter((name) => name.startsWith("keys-"))
      .reduce((sum, name) => sum + statSync(join(checkpoint, name)).size, 0);
  const read = [0, 0];
  let [mostBytes, lead] = [0, 0];
  for (const failing of [10, -1]) {
    const note = async (rows, id) => {
      if (id === failing) throw new Error("no room");
      for (const { key } of await rows.collect()) read[key[0]]++;
      if (read[0] < 30_000) lead = read[1];
      mostBytes = Math.max(mostBytes, keyBytes());
    };
    await finished(writeStream.foreachBatch(note, once)).catch((error) => expect(error.message).toBe("no room"));
  }
  expect(read).toEqual([30_000, 30_000]);
  expect(lead).toBeLessThan(3000);
  // All the keys take a megabyte.
  expect(mostBytes).toBeLessThan(300_000);
});

test("rows at one instant are not late under a delay of zero, and the watermark catches up at the end", async () => {
  warnings();
  const { once } = workspace();
  const topic = await newTopic(2);
  await topic.send(eventsOf("Z@500 A@7 B@7 C@7 D@7 E@7"), (i) => Math.min(i, 1));
  const { writeStream } = unique(readStream.kafka({ ...topic.source, maxOffsetsPerTrigger: 1 }, Event), "0 seconds");
  const run = () => finished(writeStream.foreachBatch(() => {}, once));
  expect(await run()).toMatchObject({ late: 0, written: 6 });
  await topic.send(eventsOf("F@500 G@501"));
  expect(await run()).toMatchObject({ late: 1, written: 1 });
});

test("late Kafka messages reach the same file on either engine", async () => {
  warnings();
  const { root } = workspace();
  const topic = await newTopic(2);
  for (const events of ["A@0 B@100", "C@90 D@91 E@3"]) {
    await topic.send(eventsOf(events));
    for (const [name, reader] of Object.entries({ here: readStream, there: spark.readStream })) {
      const options = { checkpoint: join(root, `_${name}`), trigger: "availableNow", late: join(root, `${name}.late`) };
      const { writeStream } = unique(reader.kafka(topic.source, Event), "10 seconds");
      await finished(writeStream.json(join(root, name), options));
    }
  }
  const [here, there] = ["here", "there"].map((name) => readLines(join(root, `${name}.late`)));
  expect(here.map(({ event }) => event)).toEqual(["A@0", "C@90", "E@3"]);
  expect(there).toEqual(here);
});

describe("on Spark", () => lateRowTests(spark.readStream));
