import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Dataset, read, schema } from "rowcast";
import { open } from "rowcast/duckdb";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isAbandoned, isRunning, newOwner, workFolder } from "../../src/files/commit/owner.js";
import { thisProcess } from "../../src/files/commit/process.js";
import { localStore } from "../../src/files/store/local.js";
import { filesIn, scratchFolder } from "./support/folders.js";
import { versionsAt, writeVersion } from "./support/versions.js";

const HOUR = 3_600_000;
const { machine, pid, birth } = thisProcess();
const endedPid = spawnSync("true").pid;
const dead = `${machine}-${endedPid}-1-00000000`;
const elsewhere = `${"0".repeat(12)}-${endedPid}-1-00000000`;

describe("the owner of a write", () => {
  test("is dead only if its process is known to have ended", () => {
    expect(isRunning(newOwner())).toBe(true);
    expect(isRunning(dead)).toBe(false);
    expect(isRunning(`${machine}-${pid}-${Number(birth) + 1}-00000000`)).toBe(false);
    expect(isRunning(elsewhere)).toBeUndefined();
  });

  test("keeps its files for a day on another machine, and for as long as it runs on this one", () => {
    const abandoned = (owner: string) => [HOUR, 25 * HOUR].map((age) => isAbandoned(workFolder(owner), age));
    expect([newOwner(), elsewhere, dead].map(abandoned)).toEqual([
      [false, false],
      [false, true],
      [true, true],
    ]);
  });

  test("on another machine loses neither its staged parts nor its fresh lock", async () => {
    const path = scratchFolder();
    for (const owner of [dead, elsewhere]) mkdirSync(join(path, workFolder(owner)));
    await writeVersion(path, "old", 1);
    expect([dead, elsewhere].map((owner) => existsSync(join(path, workFolder(owner))))).toEqual([false, true]);
    writeFileSync(join(path, ".rowcast-commit.json"), JSON.stringify({ version: 1, owner: elsewhere }));
    const blocked = Dataset.from([{ id: 1 }]).write.parquet(path, {
      mode: "overwrite",
      signal: AbortSignal.timeout(300),
    });
    await expect(blocked).rejects.toMatchObject({ code: "ABORTED" });
    expect(await versionsAt(path)).toBe("old x 1");
  });

  test("that was killed loses its temporary copies when an engine next opens", async () => {
    const tempDirectory = scratchFolder();
    for (const owner of [dead, elsewhere]) mkdirSync(join(tempDirectory, workFolder(owner)));
    await (await open({ tempDirectory })).close();
    expect(readdirSync(tempDirectory)).toEqual([workFolder(elsewhere).slice(0, -1)]);
  });
});

test.each([
  ["staged", "old x 4"],
  ["locked", "old x 4"],
  ["half-moved", "new x 6"],
])("an overwrite that version 1.0 left %s is read whole, and can be appended to", async (name, rows) => {
  const path = scratchFolder();
  cpSync(new URL(`fixtures/interrupted-1.0/${name}`, import.meta.url), path, { recursive: true });
  const lastWeek = new Date(Date.now() - 168 * HOUR);
  for (const entry of readdirSync(path)) utimesSync(join(path, entry), lastWeek, lastWeek);
  expect(await versionsAt(path)).toBe(rows);
  const more = Dataset.from([{ id: 9, version: "appended", bucket: 1 }]);
  await more.write.parquet(path, { mode: "append", partitionBy: ["bucket"] });
  expect((await versionsAt(path)).split(", ").sort()).toEqual(["appended x 1", rows]);
  expect(filesIn(path).filter((file) => file.includes(".rowcast-"))).toEqual([]);
});

test("a commit whose _SUCCESS was removed by a paused writer can still be finished", async () => {
  const path = scratchFolder();
  await writeVersion(path, "old", 1);
  rmSync(join(path, "_SUCCESS"));
  const change = { add: [{ name: "_SUCCESS", size: 0, modified: 0 }], remove: [] };
  writeFileSync(join(path, ".rowcast-commit.json"), JSON.stringify({ version: 1, owner: dead, change }));
  await writeVersion(path, "new", 2);
  expect(await versionsAt(path)).toBe("new x 2");
});

test("a write whose staged parts were cleared commits nothing", async () => {
  const path = scratchFolder();
  await writeVersion(path, "old", 3);
  const { publish } = localStore;
  const spy = vi.spyOn(localStore, "publish").mockImplementation(async (from, to, options) => {
    await publish(from, to, options);
    if (to.includes("bucket=1")) rmSync(to);
    return true;
  });
  onTestFinished(() => spy.mockRestore());
  await expect(writeVersion(path, "new", 6)).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
  expect(await versionsAt(path)).toBe("old x 3");
});

test("compare-and-set on a disk loses no update", async () => {
  const path = join(scratchFolder(), "counter");
  async function increment() {
    for (;;) {
      const seen = await localStore.readVersion(path);
      if (await localStore.compareAndSet(path, seen, String(Number(seen?.text ?? 0) + 1))) return;
    }
  }
  await Promise.all(Array.from({ length: 12 }, increment));
  expect(readFileSync(path, "utf8")).toBe("12");
  expect(readdirSync(join(path, ".."))).toEqual(["counter"]);
});

describe("a job that overwrites its input", () => {
  const Row = schema("id INT");
  const ids = (...values: number[]) =>
    Dataset.from(
      values.map((id) => ({ id })),
      Row,
    );

  test.each(["out", "out.parquet"])("is refused if %s changed after it was cached", async (name) => {
    const path = join(scratchFolder(), name);
    await ids(1).write.parquet(path);
    const cached = read.parquet(path, Row).cache();
    await cached.count();
    await ids(2, 3).write.parquet(path, { mode: name === "out" ? "append" : "overwrite" });
    await expect(cached.write.parquet(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
    const fresh = read.parquet(path, Row).where("id > 1").cache();
    await fresh.count();
    await fresh.write.parquet(path, { mode: "overwrite" });
    expect(await read.parquet(path, Row).collect()).toEqual([{ id: 2 }, { id: 3 }]);
  });

  class Box {
    constructor(readonly id: number | null) {}
  }
  test.each<[string, (rows: Dataset<{ id: number | null }>, visit: () => undefined) => Dataset<unknown>]>([
    ["map", (rows, visit) => rows.map((row) => visit() ?? row)],
    ["map to instances", (rows, visit) => rows.map(({ id }) => visit() ?? new Box(id))],
    ["mapAsync", (rows, visit) => rows.mapAsync(async (row) => visit() ?? row, { schema: Row })],
  ])("is refused if a file arrived while the results of %s were being cached", async (_, step) => {
    const path = scratchFolder();
    writeFileSync(join(path, "part-1.csv"), "id\n1\n");
    const cached = step(read.csv(path, Row), () => void writeFileSync(join(path, "part-2.csv"), "id\n2\n")).cache();
    await cached.count();
    await expect(cached.write.csv(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
    expect(await read.csv(path, Row).count()).toBe(2);
  });

  test("is refused if a file arrives while a closure's types are inferred", async () => {
    const path = scratchFolder();
    writeFileSync(join(path, "part-1.csv"), "id\n1\n");
    let arrived = false;
    const job = read.csv(path, Row).map((row) => {
      if (!arrived) writeFileSync(join(path, "part-2.csv"), "id\n2\n");
      arrived = true;
      return row;
    });
    await expect(job.write.csv(path, { mode: "overwrite" })).rejects.toMatchObject({ code: "WRITE_CONFLICT" });
    expect(await read.csv(path, Row).count()).toBe(2);
  });
});

test("an existing output is noticed before any closure runs", async () => {
  const path = scratchFolder();
  await writeVersion(path, "old", 1);
  const closure = vi.fn((row: object) => row);
  const job = read.parquet(path).map(closure);
  await expect(job.write.parquet(path)).rejects.toMatchObject({ code: "OUTPUT_EXISTS" });
  expect(await job.write.parquet(path, { mode: "ignore" })).toEqual({ rows: 0 });
  expect(closure).not.toHaveBeenCalled();
});

describe("overwritePartitions", () => {
  const Sale = schema("n INT, month INT, shop STRING");
  const options = { mode: "overwritePartitions", partitionBy: ["month", "shop"] } as const;
  const sales = (...rows: [number, number, string | null][]) =>
    Dataset.from(
      rows.map(([n, month, shop]) => ({ n, month, shop })),
      Sale,
    );
  const stored = async (path: string) => (await read.csv(path, Sale).orderBy("n").collect()).map(({ n }) => n);

  test("replaces the partitions that are written, and keeps the others", async () => {
    const path = join(scratchFolder(), "sales");
    await sales([1, 1, "São/x"], [2, 1, "b"], [3, 2, "São/x"], [4, 2, null], [5, 2, ""]).write.csv(path, options);
    expect(await sales([6, 1, "São/x"], [7, 2, null], [8, 3, "b"]).write.csv(path, options)).toEqual({ rows: 3 });
    expect(await sales().write.csv(path, options)).toEqual({ rows: 0 });
    expect(await stored(path)).toEqual([2, 3, 5, 6, 7, 8]);
    await read
      .csv(path, Sale)
      .where("month = 2")
      .withColumn("n", ($) => $.n.multiply(10))
      .write.csv(path, options);
    expect(await stored(path)).toEqual([2, 6, 8, 30, 50, 70]);
  });

  test("knows a partition by its value, however another tool spelt it", async () => {
    const path = scratchFolder();
    mkdirSync(join(path, "month=01/shop=a"), { recursive: true });
    writeFileSync(join(path, "month=01/shop=a/part-0.csv"), "n\n1\n");
    await sales([2, 1, "a"]).write.csv(path, options);
    expect(await stored(path)).toEqual([2]);
  });

  test("refuses rows that would not make one table with those that stay", async () => {
    const path = join(scratchFolder(), "sales");
    await sales([1, 1, "a"]).write.csv(path, options);
    const other = sales([2, 2, "a"]);
    for (const write of [
      () => other.write.csv(path, { mode: "overwritePartitions" }),
      () => other.write.csv(path, { ...options, partitionBy: ["month"] }),
      () => other.withColumn("more", ($) => $.n).write.csv(path, options),
    ])
      await expect(write()).rejects.toMatchObject({ code: "SCHEMA_MISMATCH" });
    await expect(other.write.csv(`${path}.csv`, options)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    expect(await stored(path)).toEqual([1]);
  });
});
