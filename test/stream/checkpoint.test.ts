import { spawn } from "node:child_process";
import { once as event } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { lit, readStream, schema, t } from "rowcast";
import { describe, expect, onTestFinished, test } from "vitest";
import { Event, failure, finished, jsonLines, namesOf, readParts, rowsOf, workspace } from "./support.js";

const deduped = (input: string, delay = "10 seconds") =>
  readStream
    .json(input, Event, { maxFilesPerTrigger: 1 })
    .withWatermark("at", delay)
    .dropDuplicatesWithinWatermark(["key"]);

/** A query that has run once, with a duplicate waiting for it. */
async function used() {
  const space = workspace();
  const run = (stream = deduped(space.input), output = space.output) =>
    finished(stream.writeStream.json(output, space.once));
  space.events("A@100 B@101");
  await run();
  space.events("A@102 C@103");
  return {
    ...space,
    run,
    written: () =>
      readParts(space.output)
        .map((row) => row.event)
        .join(" "),
  };
}

test("damage to any file is an error, and loses nothing once it is undone", async () => {
  const { checkpoint, run, written } = await used();
  const names = fs.readdirSync(checkpoint);
  expect(names).toEqual(["commit.json", "keys-0-0.jsonl", "keys-0-1.jsonl", "query.json"]);
  for (const file of names.map((name) => join(checkpoint, name))) {
    const bytes = fs.readFileSync(file);
    const flipped = (at: number) => bytes.map((byte, i) => (i === at ? byte ^ 1 : byte));
    for (const content of [
      undefined,
      "",
      "null",
      bytes.subarray(0, -1),
      flipped(0),
      flipped(bytes.length >> 1),
      flipped(bytes.length - 6),
    ]) {
      if (content === undefined) fs.rmSync(file);
      else fs.writeFileSync(file, content);
      await expect(run()).rejects.toMatchObject({ ...failure("CHECKPOINT_DAMAGED", checkpoint), file });
    }
    fs.writeFileSync(file, bytes);
  }
  await run();
  expect(written()).toBe("A@100 B@101 C@103");
});

test("a checkpoint serves only its own query", async () => {
  const { root, input, output, once, run, written } = await used();
  const marked = readStream.json(input, Event).withWatermark("at", "10 seconds");
  const others = [
    [() => run(deduped(root.concat("/elsewhere"))), "source is"],
    [() => run(deduped(input), join(root, "elsewhere")), "sink is"],
    [() => finished(deduped(input).writeStream.csv(output, once)), "sink is"],
    [() => namesOf(deduped(input), once), "sink is"],
    [() => run(deduped(input, "11 seconds")), "10000 ms"],
    [() => run(marked.dropDuplicatesWithinWatermark(["event"])), '["key"]'],
    [() => run(marked), "dedupes are"],
    [() => run(deduped(input).withColumn("n", lit(1))), "columns are"],
  ] as const;
  for (const [start, words] of others)
    await expect(start()).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", words));
  await run(marked.filter(({ key }) => key !== "Z").dropDuplicatesWithinWatermark(["key"]));
  expect(written()).toBe("A@100 B@101 C@103");
});

test("a key may not change its type, although the output does not show it", async () => {
  const { input, arrive, once } = workspace();
  const run = (id) =>
    rowsOf(
      readStream
        .json(input, schema({ id, n: t.int }))
        .dropDuplicates(["id"])
        .select("n"),
      once,
    );
  arrive('{"id":1,"n":1}');
  await run(t.int);
  arrive('{"id":1,"n":2}');
  await expect(run(t.string)).rejects.toMatchObject(
    failure("CHECKPOINT_MISMATCH", "keys are (id int), not (id string)"),
  );
  expect(await run(t.int)).toEqual([]);
});

test("of two queries that have opened one empty folder, the second to write is refused", async () => {
  const { root, input, output, checkpoint, events, once } = workspace();
  const idle = await readStream.json(input, Event).writeStream.json(output, { checkpoint });
  onTestFinished(() => idle.stop());
  const other = workspace();
  other.events("A@1");
  await finished(
    readStream.json(other.input, Event).writeStream.json(output, { ...once, checkpoint: join(root, "other") }),
  );
  events("B@2");
  await expect(idle.awaitTermination()).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "another checkpoint"));
  expect(readParts(output)).toMatchObject([{ key: "A" }]);
});

test("a file that cannot be written during a batch is a storage failure", async () => {
  const { input, rejects, events, once } = workspace();
  events("A@1");
  fs.mkdirSync(rejects);
  await expect(namesOf(readStream.json(input, Event, { rejects }), once)).rejects.toMatchObject(
    failure("STORAGE_FAILED", rejects),
  );
});

test("an output folder is not written again from a lost or an older checkpoint", async () => {
  const { root, checkpoint, run, written } = await used();
  fs.cpSync(checkpoint, join(root, "backup"), { recursive: true });
  await run();
  fs.rmSync(checkpoint, { recursive: true });
  await expect(run()).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "another checkpoint"));
  fs.cpSync(join(root, "backup"), checkpoint, { recursive: true });
  await expect(run()).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "newer than the checkpoint"));
  expect(written()).toBe("A@100 B@101 C@103");
});

test("a later release's checkpoint, and Spark's, are refused", async () => {
  const { input, checkpoint, once } = workspace();
  fs.mkdirSync(join(checkpoint, "offsets"), { recursive: true });
  await expect(namesOf(deduped(input), once)).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "Spark"));
  fs.writeFileSync(join(checkpoint, "query.json"), '{"format":99}');
  await expect(namesOf(deduped(input), once)).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "Upgrade"));
});

test("a failed batch comes again with its id and its rows, although more have arrived", async () => {
  const { input, events, once } = workspace();
  const calls: string[] = [];
  const run = (fails: boolean) =>
    finished(
      readStream
        .json(input, Event)
        .distinct()
        .writeStream.foreachBatch(async (rows, id) => {
          calls.push(`${id}: ${(await rows.collect()).map((row) => row.event)}`);
          if (fails) throw new Error("no room");
        }, once),
    );
  events("A@1");
  await expect(run(true)).rejects.toThrow("no room");
  events("A@1 B@2");
  await run(false);
  expect(calls).toEqual(["0: A@1", "0: A@1", "1: B@2"]);
});

test("the checkpoint stays level while keys come and go, and a restart knows those that remain", async () => {
  const { input, checkpoint, arrive, once } = workspace();
  const Tick = schema({ id: t.string, second: t.int });
  const stream = readStream
    .json(input, Tick, { maxFilesPerTrigger: 1 })
    .selectExpr("id", "CAST(second AS TIMESTAMP) AS at")
    .withWatermark("at", "3 seconds")
    .dropDuplicatesWithinWatermark(["id"]);
  const ticks = (born: number, second: number) =>
    Array.from({ length: 500 }, (_, i) => ({ id: `${born}-${i}`.padEnd(100), second }));
  for (let second = 1; second <= 30; second++) arrive(jsonLines(ticks(second, second)));
  const sizes: number[] = [];
  const size = () =>
    fs.readdirSync(checkpoint).reduce((sum, name) => sum + fs.statSync(join(checkpoint, name)).size, 0);
  await rowsOf(stream, { ...once, onProgress: () => sizes.push(size()) });
  expect(Math.max(...sizes.slice(20))).toBeLessThan(1.05 * Math.max(...sizes.slice(0, 12)));
  // The watermark is 27, so the keys of seconds up to 24 are forgotten.
  arrive(jsonLines([23, 24, 25, 30].flatMap((born) => ticks(born, 31))));
  expect(await finished(stream.writeStream.foreachBatch(() => {}, once))).toMatchObject({
    written: 1000,
    duplicate: 1000,
  });
});

describe("the lock", () => {
  test("lets one of several racing queries in", async () => {
    const { input, checkpoint } = workspace();
    const starts = await Promise.allSettled(
      [1, 2, 3].map(() => deduped(input).writeStream.foreachBatch(() => {}, { checkpoint })),
    );
    const [running, refused] = [
      starts.filter((start) => "value" in start),
      starts.filter((start) => "reason" in start),
    ];
    await Promise.all(running.map(({ value }) => value.stop()));
    expect(refused.map(({ reason }) => reason.code)).toEqual(["CHECKPOINT_LOCKED", "CHECKPOINT_LOCKED"]);
  });

  test("holds against another process until that is killed", async () => {
    const { input, checkpoint, events, once } = workspace();
    fs.mkdirSync(checkpoint);
    const script = `const { lockFolder } = await import("./src/stream/checkpoint/lock.ts");
      await lockFolder(process.argv[1]); console.log("locked"); process.stdin.resume();`;
    const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script, checkpoint]);
    onTestFinished(() => void child.kill("SIGKILL"));
    await event(child.stdout, "data");
    events("A@1");
    await expect(namesOf(deduped(input), once)).rejects.toMatchObject(
      failure("CHECKPOINT_LOCKED", `process ${child.pid}`),
    );
    child.kill("SIGKILL");
    await event(child, "exit");
    expect(await namesOf(deduped(input), once)).toBe("A@1");
    expect(fs.readdirSync(checkpoint).filter((name) => name.startsWith("lock"))).toEqual([]);
  });

  test("of another machine holds for as long as it is touched", async () => {
    const { input, checkpoint, once } = workspace();
    const claim = join(checkpoint, "lock.elsewhere.1.5.7.abcd");
    const touch = (age: number) => fs.utimesSync(claim, new Date(Date.now() - age), new Date(Date.now() - age));
    fs.mkdirSync(checkpoint);
    fs.writeFileSync(claim, "");
    const heartbeat = setInterval(touch, 20, 0);
    await expect(namesOf(deduped(input), once)).rejects.toMatchObject(failure("CHECKPOINT_LOCKED", "another machine"));
    clearInterval(heartbeat);
    touch(60_000);
    expect(await namesOf(deduped(input), once)).toBe("");
  });

  test("that has been taken away stops the query before it commits", async () => {
    const { input, checkpoint, events, once } = workspace();
    events("A@1");
    const steal = () =>
      fs.rmSync(join(checkpoint, fs.readdirSync(checkpoint).find((name) => name.startsWith("lock"))!));
    await expect(finished(deduped(input).writeStream.foreachBatch(steal, once))).rejects.toMatchObject(
      failure("CHECKPOINT_LOCKED", "lost its lock"),
    );
    expect(await namesOf(deduped(input), once)).toBe("A@1");
  });
});
