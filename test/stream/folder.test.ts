import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { copy, Dataset, read, readStream, Seq } from "rowcast";
import { open } from "rowcast/duckdb";
import { describe, expect, test } from "vitest";
import {
  batchesOf,
  Event,
  finished,
  jsonLines,
  Line,
  Mixed,
  mixedRows,
  namesOf,
  readLines,
  readParts,
  rowsOf,
  until,
  warnings,
  workspace,
} from "./support.js";

describe("a folder source", () => {
  test("reads each file once, oldest first, and skips hidden ones", async () => {
    const { input, arrive, once } = workspace();
    arrive('{"sku":"b","qty":1}', "z [1]*.json");
    arrive('{"sku":"a","qty":2}', "a.json");
    arrive("half a li", ".incoming.json");
    const lines = readStream.json(input, Line, { maxFilesPerTrigger: 1 });
    expect([...(await batchesOf(lines, once))]).toEqual([
      [0, [{ sku: "b", qty: 1 }]],
      [1, [{ sku: "a", qty: 2 }]],
    ]);
    expect([...(await batchesOf(lines, once))]).toEqual([]);
    arrive('{"sku":"c","qty":3}');
    expect([...(await batchesOf(lines, once))]).toEqual([[2, [{ sku: "c", qty: 3 }]]]);
  });

  test("reads a file that was empty when it was first seen", async () => {
    const { input, arrive, once } = workspace();
    const file = arrive("", "slow.csv");
    expect(await rowsOf(readStream.csv(input, Line), once)).toEqual([]);
    writeFileSync(file, "QTY;sku\n4;d\n");
    expect(await rowsOf(readStream.csv(input, Line), once)).toEqual([{ sku: "d", qty: 4 }]);
  });

  test("stays in its folder when the process leaves that", async () => {
    const { root, checkpoint, events } = workspace();
    const home = process.cwd();
    process.chdir(root);
    const query = await readStream
      .json("in", Event)
      .writeStream.foreachBatch(() => {}, { checkpoint })
      .finally(() => process.chdir(home));
    events("A@1");
    await until(() => query.progress.read > 0 || !query.isActive);
    await query.stop();
    expect(query.progress.written).toBe(1);
  });

  test("stops at a bad row, and goes on once the file is removed", async () => {
    const seen = warnings();
    const { input, output, arrive, once } = workspace();
    arrive('{"sku":"a","qty":1}');
    const file = arrive('{"sku":"b","qty":1}\n{"sku":"b","qty":"many"}');
    const start = () => readStream.json(input, Line).writeStream.json(output, once);
    await expect(finished(start())).rejects.toMatchObject({ code: "INVALID_VALUE", file, line: 2, column: "qty" });
    expect(readdirSync(output)).toEqual([]);
    rmSync(file);
    await finished(start());
    expect(readParts(output)).toEqual([{ sku: "a", qty: 1 }]);
    expect(seen).toEqual([expect.stringContaining("0001.json")]);
  });

  test("keeps each reject once, over batches and retries", async () => {
    const { input, rejects, arrive, once } = workspace();
    const files = [arrive('{"sku":"a"}\n{"sku":"a","qty":1}'), arrive('nonsense\n{"sku":"b","qty":2}')];
    const { writeStream } = readStream.json(input, Line, { rejects, maxFilesPerTrigger: 1 });
    const failure = new Error("the database is away");
    await expect(finished(writeStream.foreachBatch((_, id) => id === 1 && Promise.reject(failure), once))).rejects.toBe(
      failure,
    );
    expect(await finished(writeStream.foreachBatch(() => {}, once))).toEqual({
      read: 2,
      late: 0,
      duplicate: 0,
      rejected: 1,
      written: 1,
    });
    expect(readLines(rejects)).toMatchObject([
      { file: files[0], line: 1, column: "qty" },
      { file: files[1], line: 1, column: null },
    ]);
  });
});

describe("steps", () => {
  test("generators and closures run on both sides of a dedupe", async () => {
    const { input, arrive, once } = workspace();
    arrive(
      jsonLines([
        { sku: "a", qty: 2 },
        { sku: "a", qty: 2 },
        { sku: "b", qty: 0 },
      ]),
    );
    arrive(jsonLines([{ sku: "a", qty: 3 }]));
    const units = readStream
      .json(input, Line, { maxFilesPerTrigger: 1 })
      .explodeQuantity("qty", { index: "unit" })
      .map((line) => ({ id: `${line.sku}${line.unit}` }))
      .distinct()
      .flatMap((unit) => Seq.fill(2)(copy(unit)))
      .selectExpr("upper(id) AS id");
    expect((await rowsOf(units, once)).map(({ id }) => id).join()).toBe("A0,A0,A1,A1,A2,A2");
  });

  test("a learnt type widens, and keys outlast that", async () => {
    const { input, arrive, once } = workspace();
    arrive(jsonLines([{ sku: "a", qty: 0 }]));
    arrive(
      jsonLines([
        { sku: "b", qty: 0 },
        { sku: "a", qty: 1 },
        { sku: "a", qty: 2 },
      ]),
    );
    const notes = readStream
      .json(input, Line, { maxFilesPerTrigger: 1 })
      .map(({ qty }) => ({ note: qty === 0 ? null : "some", qty: qty === 2 ? 0.5 : 0 }))
      .dropDuplicates(["note"]);
    expect(await rowsOf(notes, once)).toEqual([
      { note: null, qty: 0 },
      { note: "some", qty: 0 },
    ]);
  });

  test("files never get two sets of columns", async () => {
    const { input, output, arrive, once } = workspace();
    arrive('{"sku":"a","qty":2}');
    arrive('{"sku":"a","qty":1}');
    const halves = readStream.json(input, Line, { maxFilesPerTrigger: 1 }).map(({ qty }) => ({ qty: qty / 2 }));
    await expect(finished(halves.writeStream.json(output, once))).rejects.toMatchObject({
      code: "SCHEMA_MISMATCH",
      message: expect.stringContaining("schema argument"),
    });
    expect(readParts(output)).toEqual([{ qty: 1 }]);
  });

  test("a stream of scalars has one column, value", async () => {
    const { input, events, once } = workspace();
    events("A@1 B@2 A@3");
    expect(
      await rowsOf(
        readStream
          .json(input, Event)
          .map(({ key }) => key)
          .distinct(),
        once,
      ),
    ).toEqual(["A", "B"]);
  });

  test("a callback over the columns runs once, when its step is built", async () => {
    const { input, events, once } = workspace();
    events("A@1 B@2");
    let wanted = "A";
    const stream = readStream.json(input, Event).where(($) => $.key.eq(wanted));
    wanted = "B";
    expect(await namesOf(stream, once)).toBe("A@1");
  });
});

describe("a file sink", () => {
  const rows = mixedRows('say "hi"\n');

  test.each(["parquet", "json", "csv"] as const)("writes %s that both read and readStream take", async (format) => {
    const { root, input, output, once } = workspace();
    const start = () => readStream.parquet(input, Mixed).writeStream[format](output, { ...once, partitionBy: ["day"] });
    for (const row of rows) {
      await Dataset.from([row], Mixed).write.parquet(input, { mode: "append" });
      expect(await finished(start())).toMatchObject({ read: 1, written: 1 });
    }
    expect(readdirSync(output)).toEqual(["day=2026-01-01", "day=2026-01-02"]);
    expect(await read[format](output, Mixed).collect()).toEqual(rows);
    expect(await rowsOf(readStream[format](output, Mixed), { ...once, checkpoint: join(root, "next") })).toEqual(rows);
  });

  test("leaves a readable folder when the first batch keeps nothing", async () => {
    const { input, output, events, once } = workspace();
    events("A@1");
    await finished(readStream.json(input, Event).where("key = 'Z'").writeStream.parquet(output, once));
    expect(await read.parquet(output, Event).count()).toBe(0);
  });

  test("passes on a closure's own error, and shows nothing of its batch", async () => {
    const { input, output, arrive, once } = workspace();
    arrive(jsonLines(Array.from({ length: 20_000 }, (_, qty) => ({ sku: "a", qty }))));
    const failure = new RangeError("too many");
    const lines = readStream.json(input, Line).filter(({ qty }) => {
      if (qty === 19_000) throw failure;
      return true;
    });
    await expect(finished(lines.writeStream.parquet(output, once))).rejects.toBe(failure);
    expect(readdirSync(output)).toEqual([]);
  });
});

describe("a query", () => {
  test.each([undefined, "20 milliseconds"])("with the trigger %s reads files until it is stopped", async (trigger) => {
    const { input, output, checkpoint, events } = workspace();
    const query = await readStream
      .json(input, Event)
      .dropDuplicates(["key"])
      .writeStream.json(output, { checkpoint, trigger });
    for (const [i, batch] of ["A@1", "A@2", "B@3"].entries()) {
      events(batch);
      await until(() => query.progress.read > i);
    }
    expect(query.isActive).toBe(true);
    await query.stop();
    await query.awaitTermination();
    expect([query.isActive, query.progress]).toEqual([
      false,
      { read: 3, late: 0, duplicate: 1, rejected: 0, written: 2 },
    ]);
    expect(readParts(output).map(({ event }) => event)).toEqual(["A@1", "B@3"]);
  });

  test("can be stopped from its own foreachBatch, whose batch then counts", async () => {
    const { input, events, once } = workspace();
    events("A@1", "B@2");
    const stream = readStream.json(input, Event, { maxFilesPerTrigger: 1 });
    const query = await stream.writeStream.foreachBatch((): Promise<void> => query.stop(), once);
    await query.awaitTermination();
    expect(await namesOf(stream, once)).toBe("B@2");
  });

  test("ends with ABORTED on its signal, and quietly when its engine closes", async () => {
    const { input, checkpoint } = workspace();
    const engine = await open();
    const { writeStream } = engine.readStream.json(input, Event);
    const controller = new AbortController();
    const aborted = await writeStream.foreachBatch(() => {}, {
      checkpoint,
      trigger: "1 month",
      signal: controller.signal,
    });
    controller.abort();
    await expect(aborted.awaitTermination()).rejects.toMatchObject({ code: "ABORTED" });
    const closed = await writeStream.foreachBatch(() => {}, { checkpoint, trigger: "1 hour" });
    await engine.close();
    expect(closed.isActive).toBe(false);
    await closed.awaitTermination();
  });

  test("that fails while nothing awaits it warns, and stop reports it once", async () => {
    const seen = warnings();
    const { input, checkpoint, arrive } = workspace();
    arrive("nonsense");
    const query = await readStream.json(input, Event).writeStream.foreachBatch(() => {}, { checkpoint });
    await until(() => !query.isActive);
    expect(seen).toEqual([expect.stringContaining("has failed")]);
    await expect(query.stop()).rejects.toMatchObject({ code: "MALFORMED_ROW" });
    await query.stop();
  });
});

describe("options", () => {
  test.each([
    [({ output }) => [output], "INVALID_ARGUMENT", "checkpoint"],
    [({ output, once }) => [output, { ...once, trigger: "often" }], "INVALID_ARGUMENT", '"availableNow"'],
    [({ output, once }) => [output, { ...once, mode: "overwrite" }], "INVALID_ARGUMENT", 'no option "mode"'],
    [({ output, once }) => [output, { ...once, partitionBy: ["day"] }], "UNKNOWN_COLUMN", '"day"'],
    [({ output, once }) => [`${output}.json`, once], "INVALID_ARGUMENT", "name of a file"],
    [({ output }) => [output, { checkpoint: join(output, "state") }], "INVALID_ARGUMENT", "lies in the output folder"],
    [({ input, once }) => [input, once], "INVALID_ARGUMENT", "lies in the source folder"],
    [({ once }) => ["s3://bucket/out", once], "UNSUPPORTED", "local disk"],
    [({ output, arrive }) => [output, { checkpoint: arrive("", "_file") }], "STORAGE_FAILED", "_file"],
  ])("a sink refuses %s", async (args, code, words) => {
    const space = workspace();
    await expect(readStream.json(space.input, Event).writeStream.json(...args(space))).rejects.toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });

  test("a source folder must exist, and a mistaken start does not spoil the checkpoint", async () => {
    const { root, input, events, once } = workspace();
    await expect(namesOf(readStream.json(join(root, "typo"), Event), once)).rejects.toMatchObject({
      code: "FILE_NOT_FOUND",
    });
    events("A@1");
    expect(await namesOf(readStream.json(input, Event), once)).toBe("A@1");
  });

  test("a checkpoint may hide in the output folder", async () => {
    const { input, output, events, once } = workspace();
    events("A@1");
    mkdirSync(output);
    await finished(
      readStream.json(input, Event).writeStream.json(output, { ...once, checkpoint: join(output, "_state") }),
    );
    expect(await read.json(output, Event).count()).toBe(1);
  });

  const kafka = { brokers: ["127.0.0.1:1"], topic: "events" };
  test.each([
    { brokers: [] },
    { brokers: ["etl:s3cret@127.0.0.1:1"] },
    { brokers: "127.0.0.1:1" },
    { topic: "a,b" },
    { sasl: { mechanism: "PLAIN", password: "s3cret" } },
    { sasl: "etl:s3cret" },
    { tls: "s3cret" },
    { tls: { key: "s3cret" } },
    { startingOffsets: { 0: -1 } },
    { startingOffsets: "first" },
    { maxOffsetsPerTrigger: 0 },
    { groupId: "mine" },
  ])("Kafka refuses %j, and shows no secret", async (options) => {
    const error = await (async () => readStream.kafka({ ...kafka, ...options } as never, Event))().catch(
      (error) => error,
    );
    expect(error.code).toBe("INVALID_ARGUMENT");
    expect(inspect(error, { depth: 9 })).not.toContain("s3cret");
  });

  test("a window function is refused, since it would see one batch at a time", () => {
    const numbered = readStream.kafka(kafka, Event).selectExpr("count(*) OVER () AS n" as string);
    expect(() => numbered.writeStream).toThrow(expect.objectContaining({ code: "UNSUPPORTED" }));
  });

  test("printing a stream shows no password", () => {
    const stream = readStream.kafka(
      { ...kafka, sasl: { mechanism: "PLAIN", username: "etl", password: "s3cret" } },
      Event,
    );
    expect(inspect([stream, stream.writeStream], { depth: 20, showHidden: true })).not.toContain("s3cret");
  });
});
