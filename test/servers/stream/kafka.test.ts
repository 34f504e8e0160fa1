import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once as event } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createPartitionsV3, metadataV12 } from "@platformatic/kafka";
import { Dataset, readStream, schema, t } from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { kafkaJars } from "../../../scripts/servers/install.js";
import {
  batchesOf,
  Event,
  eventsOf,
  failure,
  finished,
  Line,
  namesOf,
  readLines,
  rowsOf,
  until,
  warnings,
  workspace,
} from "../../stream/support.js";
import { newTopic } from "./kafka-support.js";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

test("Java's codecs and transactions are read, and only what is committed", async () => {
  const { root, once } = workspace();
  const { source } = await newTopic(1);
  const java = spawn(
    "java",
    ["-XX:TieredStopAtLevel=1", "-cp", join(kafkaJars, "*"), here("Produce.java"), source.brokers[0], source.topic],
    { stdio: ["pipe", "pipe", "ignore"] },
  );
  onTestFinished(() => void java.kill("SIGKILL"));
  await Promise.race([event(java.stdout, "data"), event(java, "exit")]);
  const lines = (skus: string[], length: number) =>
    skus.flatMap((sku) => Array.from({ length }, (_, qty) => ({ sku, qty })));
  const transactions = lines(["committed", "retried"], 3);
  const stream = readStream.kafka({ ...source, maxOffsetsPerTrigger: 3333 }, Line);
  const rows: unknown[] = [];
  // A commit's marker is written a moment after the producer goes on.
  await until(async () => rows.push(...(await rowsOf(stream, once))) >= 25_006);
  expect(rows).toEqual([...lines(["none", "gzip", "snappy", "lz4", "zstd"], 5000), ...transactions]);

  const stepwise = readStream.kafka({ ...source, startingOffsets: { 0: 25_000 }, maxOffsetsPerTrigger: 1 }, Line);
  expect(await rowsOf(stepwise, { ...once, checkpoint: join(root, "stepwise") })).toEqual(transactions);

  java.stdin.end();
  await event(java, "exit");
  rows.length = 0;
  await until(async () => rows.push(...(await rowsOf(stream, once))));
  expect(rows).toEqual(lines(["open"], 3));
});

test("a new query starts where it is told, and an old one where it stopped", async () => {
  const { root, once } = workspace();
  const topic = await newTopic(2);
  await topic.send(eventsOf("A@1 B@2 C@3 D@4"));
  const run = (name: string, startingOffsets) =>
    namesOf(readStream.kafka({ ...topic.source, startingOffsets }, Event), { ...once, checkpoint: join(root, name) });
  expect(await run("default", undefined)).toBe("A@1 C@3 B@2 D@4");
  expect(await run("latest", "latest")).toBe("");
  for (const wrong of [{ 0: 1 }, { 0: 1, 1: 3 }, { 0: 1, 1: 1, 2: 0 }])
    await expect(run("given", wrong)).rejects.toMatchObject(failure("INVALID_ARGUMENT", '{"0":2,"1":2}'));
  expect(await run("given", { 0: 1n, 1: 2 })).toBe("C@3");
  await topic.send(eventsOf("E@5"));
  expect([await run("latest", "latest"), await run("default", "earliest")]).toEqual(["E@5", "E@5"]);
});

test("a partition that is added is read from its start", async () => {
  const { checkpoint } = workspace();
  const topic = await newTopic(1);
  const query = await readStream
    .kafka({ ...topic.source, startingOffsets: "latest" }, Event)
    .writeStream.foreachBatch(() => {}, { checkpoint });
  onTestFinished(() => query.stop());
  await topic.request(
    createPartitionsV3,
    [{ name: topic.source.topic, count: 2, assignments: [{ brokerIds: [1] }] }],
    10_000,
    false,
  );
  await until(async () => (await topic.ends().catch(() => [])).length === 2);
  await topic.send(eventsOf("A@1 B@2 C@3"), (i) => i % 2);
  await until(() => query.progress.read === 3 || !query.isActive);
  expect(query.progress.written).toBe(3);
});

test("a bad message names its place, or goes to rejects once", async () => {
  const { rejects, once } = workspace();
  const topic = await newTopic(2);
  const large = "é\uFFFD".repeat(150_000);
  await topic.send([{ sku: large, qty: 1 }, { sku: "b" }, "{oops", "", Buffer.of(0x7b, 0xff), "[1]"], (i) =>
    Math.min(i, 1),
  );
  await topic.sendNull(1);
  const start = (options, fn = () => {}) =>
    finished(readStream.kafka({ ...topic.source, ...options }, Line).writeStream.foreachBatch(fn, once));
  await expect(start({})).rejects.toMatchObject({
    ...failure("NULL_VALUE", `topic "${topic.source.topic}", partition 1, offset 0`),
    column: "qty",
  });
  await expect(start({ rejects }, () => Promise.reject(new Error("no room")))).rejects.toThrow("no room");
  expect(await rowsOf(readStream.kafka({ ...topic.source, rejects }, Line), once)).toEqual([{ sku: large, qty: 1 }]);
  expect(readLines(rejects).map(({ partition, offset, message }) => [partition, offset, message])).toEqual([
    [1, 0, '{"sku":"b"}'],
    [1, 1, "{oops"],
    [1, 2, ""],
    [1, 3, null],
    [1, 4, "[1]"],
    [1, 5, null],
  ]);
});

test("deleted offsets, a topic made anew and a missing topic are errors, unless the loss is accepted", async () => {
  const seen = warnings();
  const { once } = workspace();
  const topic = await newTopic(1);
  const run = (options = {}) => namesOf(readStream.kafka({ ...topic.source, ...options }, Event), once);
  await expect(run({ topic: `${topic.source.topic}-typo` })).rejects.toMatchObject(failure("TOPIC_NOT_FOUND", "-typo"));
  await topic.send(eventsOf("A@1"));
  await run();
  await topic.send(eventsOf("B@2 C@3 D@4"));
  await topic.deleteBefore(3);
  await expect(run()).rejects.toMatchObject(
    failure("OFFSETS_LOST", "offset 1, but Kafka has deleted the messages before offset 3"),
  );
  expect(await run({ failOnDataLoss: false })).toBe("D@4");

  await topic.recreate();
  await topic.send(eventsOf("E@5 F@6 G@7 H@8 I@9"));
  await expect(run()).rejects.toMatchObject(failure("OFFSETS_LOST", "created again"));
  expect(await run({ failOnDataLoss: false })).toBe("E@5 F@6 G@7 H@8 I@9");
  expect(seen).toEqual([expect.stringContaining("deleted"), expect.stringContaining("created again")]);
});

test("offsets that are deleted under a planned batch are an error too", async () => {
  const seen = warnings();
  const { once } = workspace();
  const topic = await newTopic(1);
  const stream = (failOnDataLoss: boolean) => readStream.kafka({ ...topic.source, failOnDataLoss }, Event);
  await topic.send(eventsOf("A@1 B@2 C@3"));
  await expect(
    finished(stream(true).writeStream.foreachBatch(() => Promise.reject(new Error("no room")), once)),
  ).rejects.toThrow("no room");
  await topic.deleteBefore(2);
  await expect(namesOf(stream(true), once)).rejects.toMatchObject(failure("OFFSETS_LOST", "before offset 2"));
  expect([await namesOf(stream(false), once), seen.length]).toEqual(["C@3", 1]);
});

test("the sink sends every type so that the source reads it back, with the id of its batch", async () => {
  const { root, input, once } = workspace();
  const All = schema({
    id: t.bigint,
    at: t.timestamp,
    day: t.date,
    price: t.decimal(30, 2),
    ratios: t.array(t.double.nullable()),
    bytes: t.binary,
    byDay: t.map(t.date, t.struct({ ok: t.boolean, note: t.string.nullable() })),
  });
  const row = {
    id: 2n ** 62n + 1n,
    at: new Date(-1),
    day: "2026-02-28",
    price: "1234567890123456789012.50",
    ratios: [Number.NaN, -0, Number.NEGATIVE_INFINITY, 1e300, null],
    bytes: Uint8Array.of(0, 255),
    byDay: new Map([["2026-01-01", { ok: true, note: 'a "b"\n' }]]),
  } as const;
  const topic = await newTopic(2);
  for (const copies of [1, 5000]) {
    await Dataset.from([row], All).replicate(copies).write.parquet(input, { mode: "append" });
    await finished(readStream.parquet(input, All).writeStream.kafka(topic.source, once));
  }
  const batches = await batchesOf(readStream.kafka(topic.source, All).distinct(), {
    ...once,
    checkpoint: join(root, "back"),
  });
  expect([...batches.values()].flat()).toEqual([row]);
  expect((await topic.messages()).map(({ batch }) => batch).sort()).toEqual(["0", ...Array(5000).fill("1")]);
});

test("a message that Kafka refuses stops the query before its batch completes", async () => {
  const { input, arrive, once } = workspace();
  const topic = await newTopic(1, { configs: { "max.message.bytes": 1000 } });
  arrive(JSON.stringify({ sku: "x".repeat(2000), qty: 1 }));
  const stream = readStream.json(input, Line);
  await expect(finished(stream.writeStream.kafka(topic.source, once))).rejects.toMatchObject(
    failure("KAFKA_FAILED", "MESSAGE_TOO_LARGE"),
  );
  expect(
    await finished(stream.withColumn("sku", ($) => $.qty.cast(t.string)).writeStream.kafka(topic.source, once)),
  ).toMatchObject({ written: 1 });
});

test("without a key column the key is null, which a compacted topic refuses rather than merges", async () => {
  const { input, events, once } = workspace();
  const { source } = await newTopic(1, { configs: { "cleanup.policy": "compact" } });
  events("A@1 B@2");
  const { writeStream } = readStream.json(input, Event);
  await expect(finished(writeStream.kafka(source, once))).rejects.toMatchObject(
    failure("KAFKA_FAILED", "INVALID_RECORD"),
  );
  expect(await finished(writeStream.kafka({ ...source, key: "key" }, once))).toMatchObject({ written: 2 });
});

test("a Kafka checkpoint of format 1 goes on", async () => {
  const { checkpoint, once } = workspace();
  const topic = await newTopic(2);
  await topic.send(eventsOf("A@100 B@101 A@102 C@103 B@104 D@105 E@50"));
  cpSync(here("../../stream/fixtures/format-1/kafka"), checkpoint, { recursive: true });
  // The fixture had read four of these events, and planned a batch of two more, from a topic with another name and id.
  const [{ topicId }] = (await topic.request(metadataV12, [topic.source.topic], false, false)).topics;
  for (const file of ["query.json", "commit.json"].map((name) => join(checkpoint, name))) {
    const text = readFileSync(file, "utf8")
      .replace(/stream-[\da-f-]{36}/, topic.source.topic)
      .replace(/(?<="topicId":")[^"]+/g, topicId);
    const { content } = JSON.parse(text);
    writeFileSync(
      file,
      JSON.stringify({
        format: 1,
        sha256: createHash("sha256").update(JSON.stringify(content)).digest("hex"),
        content,
      }),
    );
  }
  const stream = readStream
    .kafka(topic.source, Event)
    .withWatermark("at", "10 seconds")
    .dropDuplicatesWithinWatermark(["key"]);
  const batches = [...(await batchesOf(stream, once))].map(([id, rows]) => `${id}:${rows.map(({ event }) => event)}`);
  expect(batches).toEqual(["2:D@105", "3:"]);
});
