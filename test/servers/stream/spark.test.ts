import { randomUUID } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { copy, Dataset, read, readStream, Seq } from "rowcast";
import { connect } from "rowcast/spark";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { stepTests } from "../../stream/steps.js";
import {
  batchesOf,
  DEDUPES,
  Event,
  eventsOf,
  failure,
  finished,
  jsonLines,
  Line,
  Mixed,
  mixedRows,
  namesOf,
  readLines,
  readParts,
  rowsOf,
  seeded,
  until,
  warnings,
  workspace,
} from "../../stream/support.js";
import { serverVariable } from "../support/env.js";
import { newTopic } from "./kafka-support.js";

const open = (config = {}) =>
  connect(serverVariable("SPARK_REMOTE"), { config: { "spark.sql.shuffle.partitions": 2, ...config } });
const spark = await open();
afterAll(() => spark.close());

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const names = ({ root }, engine: string) => ({ checkpoint: join(root, `state-${engine}`), trigger: "availableNow" });

describe("both engines emit the same events in the same batches", () => {
  test.each([
    [1, "within"],
    [2, "within"],
    [3, "for ever"],
    [4, "with time"],
  ])("seed %d, %s, over Kafka and a restart", async (seed, step) => {
    warnings();
    const random = seeded(seed);
    const space = workspace();
    const topic = await newTopic(1);
    const stream = (reader) =>
      DEDUPES[step](
        reader.kafka({ ...topic.source, maxOffsetsPerTrigger: 12 }, Event).withWatermark("at", "10 seconds"),
      );
    const total = { late: 0, duplicate: 0 };
    let now = 100;
    for (let run = 0; run < 2; run++) {
      for (let batch = 0; batch < 4; batch++) {
        now += 4 + random(10);
        // A key has one time in a batch, since which of its rows survives is unspecified.
        const times = Array.from({ length: 10 }, () => now - random(32));
        await topic.send(
          eventsOf(
            Array.from({ length: 12 }, () => random(10))
              .map((key) => `K${key}@${times[key]}`)
              .join(" "),
          ),
        );
      }
      const [here, there] = await Promise.all(
        Object.entries({ here: readStream, there: spark.readStream }).map(async ([name, reader]) => {
          const batches: object[] = [];
          const note = async (rows, id) => batches.push({ id, events: sorted(await rows.collect()) });
          return {
            batches,
            progress: await finished(stream(reader).writeStream.foreachBatch(note, names(space, name))),
          };
        }),
      );
      expect(here).toEqual(there);
      total.late += there.progress.late;
      total.duplicate += there.progress.duplicate;
    }
    expect(Math.min(total.late, total.duplicate)).toBeGreaterThan(0);
  });

  test("a cap cuts three uneven partitions alike, and keys go to the same partitions", async () => {
    const space = workspace();
    const topic = await newTopic(3);
    await topic.send(
      Array.from({ length: 23 }, (_, qty) => ({ sku: `é${qty}`, qty })),
      (i) => (i < 15 ? 0 : i < 22 ? 1 : 2),
    );
    const results = [];
    for (const [name, reader] of Object.entries({ here: readStream, there: spark.readStream })) {
      const sink = await newTopic(5);
      const counts: number[] = [];
      const lines = reader.kafka({ ...topic.source, maxOffsetsPerTrigger: 10 }, Line);
      await finished(
        lines.writeStream.kafka(
          { ...sink.source, key: "sku" },
          { ...names(space, name), onProgress: ({ written }) => counts.push(written) },
        ),
      );
      results.push({ counts, messages: sorted((await sink.messages()).map(({ batch, ...rest }) => rest)) });
    }
    expect(results[0].messages).toHaveLength(23);
    expect(results[0]).toEqual(results[1]);
  });

  test("where Spark's optimiser would move a filter or drop the time, and through closures", async () => {
    warnings();
    const space = workspace();
    space.events("A@100 X@500", "B@101 B@101", "C@102 D@600");
    const spared = "X";
    for (const [name, reader] of Object.entries({ here: readStream, there: spark.readStream })) {
      const stream = reader
        .json(space.input, Event, { maxFilesPerTrigger: 1 })
        .withWatermark("at", "10 seconds")
        .where("key != 'X'")
        .filter(({ key }) => key !== spared)
        .flatMap((row) => Seq.fill(2)(copy(row)))
        .withColumn("again", ($) => $.at)
        .dropDuplicates(["key"])
        .map(({ event }) => ({ event: event.toLowerCase() }))
        .replicate(2);
      const progress = await finished(stream.writeStream.json(join(space.root, name), names(space, name)));
      expect(
        readParts(join(space.root, name))
          .map(({ event }) => event)
          .sort()
          .join(" "),
      ).toBe("a@100 a@100 b@101 b@101 d@600 d@600");
      expect(progress).toEqual({ read: 6, late: 2, duplicate: 5, rejected: 0, written: 6 });
    }
  });
});

describe("steps on Spark", () => stepTests(spark.readStream));

describe("files", () => {
  const rows = mixedRows('say "hi"\nagain');

  test.each(["parquet", "json", "csv"] as const)("%s goes from a local stream through one on Spark", async (format) => {
    const space = workspace();
    const [first, second] = [join(space.root, "first"), join(space.root, "second")];
    await Dataset.from(rows, Mixed).write.parquet(space.input, { mode: "append" });
    await finished(
      readStream
        .parquet(space.input, Mixed)
        .writeStream[format](first, { ...names(space, "here"), partitionBy: ["day"] }),
    );
    await finished(
      spark.readStream[format](first, Mixed).writeStream[format](second, {
        ...names(space, "there"),
        partitionBy: ["day"],
      }),
    );
    expect(await spark.read[format](first, Mixed).orderBy("day").collect()).toEqual(rows);
    expect(await read[format](second, Mixed).orderBy("day").collect()).toEqual(rows);
  });

  test.each([
    ["json", '{"QTY":1,"sku":"a"}\n\n{"sku":"b","qty":"many"}\nnonsense\n'],
    ["csv", 'QTY,sku\r\n1,"a\r\nb"\r\nmany,b\r\n\r\n2,c,d\r\n'],
  ] as const)("a bad row of %s stops the query or is set aside, as in process", async (format, content) => {
    const space = workspace();
    space.arrive(content, `bad file.${format}`);
    const [here, there] = await Promise.all(
      Object.entries({ here: readStream, there: spark.readStream }).map(async ([name, reader]) => {
        const start = (options) =>
          reader[format](space.input, Line, options).writeStream.json(join(space.root, name), names(space, name));
        const { code, message } = await finished(start({})).catch((error) => error);
        const progress = await finished(start({ rejects: `${space.rejects}.${name}` }));
        const rejects = readLines(`${space.rejects}.${name}`).map(({ file, line, column }) => ({ file, line, column }));
        return { code, message, progress, rejects, rows: readParts(join(space.root, name)) };
      }),
    );
    expect(here).toMatchObject({ code: "INVALID_VALUE", progress: { read: 3, rejected: 2, written: 1 } });
    expect(there).toEqual(here);
  });
});

describe("Kafka on Spark", () => {
  test("a bad message stops the query or is set aside, as in process", async () => {
    const space = workspace();
    const topic = await newTopic(1);
    await topic.send([
      { sku: "a", qty: 1 },
      { sku: "b", qty: 1.5 },
      "{oops",
      Buffer.of(0xff),
      "",
      { sku: "c", qty: 2 },
    ]);
    await topic.sendNull(0);
    const [here, there] = await Promise.all(
      Object.entries({ here: readStream, there: spark.readStream }).map(async ([name, reader]) => {
        const start = (options) =>
          reader
            .kafka({ ...topic.source, ...options }, Line)
            .writeStream.json(join(space.root, name), names(space, name));
        const { code, message } = await finished(start({})).catch((error) => error);
        const progress = await finished(start({ rejects: `${space.rejects}.${name}` }));
        return { code, message, progress, rejects: readFileSync(`${space.rejects}.${name}`, "utf8") };
      }),
    );
    expect(here).toMatchObject({
      ...failure("INVALID_VALUE", "partition 0, offset 1"),
      progress: { read: 7, rejected: 5, written: 2 },
    });
    expect(there).toEqual(here);
  });

  test("a topic limited to 100 KB gets each row once and in order, as in process", async () => {
    const space = workspace();
    // One partition gets most rows, so a request is refused in part. The last row just fits.
    const lines = Array.from({ length: 6000 }, (_, qty) => ({ sku: qty % 20 ? "x".repeat(200) : `k${qty}`, qty }));
    lines.push({ sku: "y".repeat(49_000), qty: 6000 });
    space.arrive(jsonLines(lines));
    for (const [name, reader] of Object.entries({ here: readStream, there: spark.readStream })) {
      const topic = await newTopic(3, { configs: { "max.message.bytes": 100_000 } });
      const { writeStream } = reader.json(space.input, Line);
      await finished(writeStream.kafka({ ...topic.source, key: "sku" }, names(space, name)));
      const rows = (await topic.messages()).map(({ value }) => JSON.parse(value));
      expect(rows.toSorted((a, b) => a.qty - b.qty)).toEqual(lines);
      expect(rows.filter(({ qty }) => qty % 20)).toEqual(lines.filter(({ qty }) => qty % 20));
    }
  });

  test("deleted offsets and a missing topic are errors", async () => {
    const { output, once } = workspace();
    const topic = await newTopic(1);
    const run = (source = topic.source) =>
      finished(spark.readStream.kafka(source, Event).writeStream.json(output, once));
    await expect(run({ ...topic.source, topic: `${topic.source.topic}-typo` })).rejects.toMatchObject(
      failure("TOPIC_NOT_FOUND"),
    );
    await topic.send(eventsOf("A@1"));
    await run();
    await topic.send(eventsOf("B@2 C@3 D@4"));
    await topic.deleteBefore(3);
    await expect(run()).rejects.toMatchObject(failure("OFFSETS_LOST", topic.source.topic));
  });
});

describe("a query on Spark", () => {
  test("waits for rows to learn a closure's types from, runs until it is stopped, and holds its checkpoint", async () => {
    const { input, checkpoint, events } = workspace();
    const seen: unknown[] = [];
    const { writeStream } = spark.readStream
      .json(input, Event)
      .map(({ key }) => key.toLowerCase())
      .distinct();
    const start = () =>
      writeStream.foreachBatch(async (rows) => seen.push(...(await rows.collect())), {
        checkpoint,
        trigger: "200 milliseconds",
      });
    const query = await start();
    onTestFinished(() => query.stop());
    await expect(start()).rejects.toMatchObject(failure("CHECKPOINT_LOCKED"));
    for (const [i, batch] of ["A@1", "A@2 B@3"].entries()) {
      events(batch);
      await until(() => query.progress.written > i || !query.isActive);
    }
    await query.stop();
    expect([seen, query.progress]).toEqual([["a", "b"], { read: 3, late: 0, duplicate: 1, rejected: 0, written: 2 }]);
  });

  test("hands a failed batch over again, also after Spark has run far ahead", async () => {
    const forgetful = await open({
      "spark.sql.streaming.minBatchesToRetain": 1,
      "spark.sql.streaming.asyncLogPurge.enabled": false,
    });
    onTestFinished(() => forgetful.close());
    const { input, checkpoint, events, once } = workspace();
    events("A@1", "B@2", "C@3", "D@4", "E@5");
    const stream = forgetful.readStream.json(input, Event, { maxFilesPerTrigger: 1 });
    const error = new Error("no room");
    const fail = async (_, id) => {
      if (id === 0) return;
      await until(() => existsSync(join(checkpoint, "commits", "4")));
      throw error;
    };
    await expect(finished(stream.writeStream.foreachBatch(fail, once))).rejects.toBe(error);
    const batches = await batchesOf(stream, once);
    expect([...batches].map(([id, [{ key }]]) => id + key)).toEqual(["1B", "2C", "3D", "4E"]);
    expect(await rowsOf(stream, once)).toEqual([]);
  });

  test("passes on a closure's error", async () => {
    const { input, output, arrive, once } = workspace();
    arrive(jsonLines([{ sku: "a", qty: 1 }]));
    const stream = spark.readStream.json(input, Line).filter(({ sku }) => {
      throw new RangeError(`no ${sku}`);
    });
    await expect(finished(stream.writeStream.json(output, once))).rejects.toMatchObject({
      name: "RangeError",
      message: "no a",
    });
  });

  test("refuses a checkpoint that is another query's, another engine's, lost or damaged", async () => {
    const space = workspace();
    const { input, output, checkpoint, events, once } = space;
    const stream = spark.readStream.json(input, Event);
    const run = (steps = stream.dropDuplicates(["key"]), options = once) =>
      finished(steps.writeStream.json(output, options));
    events("A@1");
    await run();
    events("A@2");
    await namesOf(readStream.json(input, Event), names(space, "here"));
    await expect(run(stream.dropDuplicates(["event"]))).rejects.toMatchObject(
      failure("CHECKPOINT_MISMATCH", "different query"),
    );
    await expect(run(stream, names(space, "here"))).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "in process"));
    await expect(run(stream, names(space, "new"))).rejects.toMatchObject(
      failure("CHECKPOINT_MISMATCH", "another checkpoint"),
    );
    await expect(namesOf(readStream.json(input, Event), once)).rejects.toMatchObject(
      failure("CHECKPOINT_MISMATCH", "Spark"),
    );
    for (const name of ["offsets/0", "metadata"]) {
      const bytes = readFileSync(join(checkpoint, name));
      writeFileSync(join(checkpoint, name), "nonsense");
      await expect(run()).rejects.toMatchObject(failure("CHECKPOINT_DAMAGED"));
      writeFileSync(join(checkpoint, name), bytes);
    }
    for (const lost of ["state", "offsets", "commits"]) {
      rmSync(join(checkpoint, lost), { recursive: true });
      mkdirSync(join(checkpoint, lost));
      await expect(run()).rejects.toMatchObject(failure("CHECKPOINT_DAMAGED"));
    }
  });

  test("knows its folders by any spelling, and its output by its log", async () => {
    const { root, input, output, checkpoint, events, once } = workspace();
    const run = (spelt = (path: string) => path, options = once) =>
      finished(spark.readStream.json(spelt(input), Event).writeStream.json(spelt(output), options));
    events("A@1");
    await run();
    cpSync(checkpoint, join(root, "older"), { recursive: true });
    events("B@2");
    await run((path) => `${relative(".", path)}/`);
    await expect(run(undefined, { ...once, checkpoint: join(root, "older") })).rejects.toMatchObject(
      failure("CHECKPOINT_MISMATCH", "newer than the checkpoint"),
    );

    // What a task leaves when the driver dies before its batch is logged.
    const part = readdirSync(output).find((name) => name.startsWith("part-"));
    cpSync(join(output, part), join(output, part.replace(/[\da-f-]{36}(?=[-.]c0)/, randomUUID())));
    expect(readParts(output)).toHaveLength(3);
    for (const reader of [read, spark.read])
      expect(await reader.json(output, Event).orderBy("key").collect()).toMatchObject([{ key: "A" }, { key: "B" }]);
  });
});
