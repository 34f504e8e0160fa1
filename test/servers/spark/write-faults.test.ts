import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Dataset, read, schema } from "rowcast";
import { connect } from "rowcast/spark";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { failure, scratchFiles, sparkForFile } from "./support.js";

const config = { "spark.sql.sources.partitionOverwriteMode": "DYNAMIC" };
const shared = await sparkForFile({ config });
const apart = await sparkForFile({ config, sharedStorage: false });
const file = scratchFiles();
const Id = schema("id LONG");
const OVERWRITER = ["--import", "tsx", fileURLToPath(new URL("overwriter.ts", import.meta.url))];

describe.each([
  ["shared", shared],
  ["cluster-only", apart],
])("on %s storage", (place, spark) => {
  test("in dynamic mode, overwrite keeps the partitions that the job does not write", async () => {
    const path = file(`${place}/days`);
    const Day = schema("n INT, day DATE");
    const days = (...numbers: number[]) =>
      spark.from(
        numbers.map((n) => ({ n, day: `2025-01-0${n % 10}` })),
        Day,
      );
    await days(1, 2).write.parquet(path, { partitionBy: ["day"] });
    expect(await days(12, 13).write.parquet(path, { mode: "overwrite", partitionBy: ["day"] })).toEqual({ rows: 2 });
    expect(await spark.read.parquet(path, Day).orderBy("n").collect()).toEqual(
      await days(1, 12, 13).orderBy("n").collect(),
    );
  });

  test("two appends at once both arrive, and an input that was cached before them is not written back", async () => {
    const path = file(`${place}/appends`);
    await spark.range(1).write.parquet(path);
    const cached = spark.read.parquet(path, Id).cache();
    await cached.count();
    await Promise.all([200, 3000].map((rows) => spark.range(rows).write.parquet(path, { mode: "append" })));
    expect(await failure(cached.write.parquet(path, { mode: "overwrite" }))).toMatchObject({ code: "WRITE_CONFLICT" });
    expect(await spark.read.parquet(path, Id).count()).toBe(3201);
  });
});

test("results that were cached while their input grew are not written back", async () => {
  const path = file("grew");
  const one = Dataset.from([{ id: 1 }], Id);
  await one.write.parquet(path);
  const append = async <Row>(row: Row) => one.write.parquet(path, { mode: "append" }).then(() => row);
  const cached = shared.read.parquet(path, Id).mapAsync(append, { schema: Id }).cache();
  await cached.count();
  expect(await failure(cached.write.parquet(path, { mode: "overwrite" }))).toMatchObject({ code: "WRITE_CONFLICT" });
  expect(await read.parquet(path, Id).count()).toBe(2);
});

test("on cluster-only storage, a kill during the swap gives no short read, and a retry no doubled rows", async () => {
  const path = file("killed/out");
  await shared.range(1000).write.json(path);
  const child = spawn(process.execPath, [...OVERWRITER, path, "400000"], { stdio: "inherit" });
  onTestFinished(() => void child.kill("SIGKILL"));
  await vi.waitUntil(() => existsSync(join(path, "_temporary")), { interval: 2, timeout: 240_000 });
  child.kill("SIGKILL");
  const reads = [read, apart.read].map((reader) =>
    reader
      .json(path, Id)
      .count()
      .catch(({ code }) => code),
  );
  await once(child, "exit");
  const retry = apart.range(7).write.json(path, { mode: "overwrite" });
  for (const outcome of await Promise.all(reads))
    expect([400_000, 7, "STORAGE_FAILED", "FILE_NOT_FOUND"]).toContain(outcome);
  await retry;
  expect([await apart.read.json(path, Id).count(), await read.json(path, Id).count()]).toEqual([7, 7]);
});

test("on cluster-only storage, a folder whose swap failed is refused until it is overwritten", async () => {
  const path = file("failed/out");
  await shared.range(3).write.parquet(path);
  // Only the swap meets this name, which is too long for a folder.
  const plain = await connect(undefined, { sharedStorage: false });
  onTestFinished(() => plain.close());
  await failure(
    plain.from([{ id: 1, key: "k".repeat(300) }]).write.parquet(path, { mode: "overwrite", partitionBy: ["key"] }),
  );
  for (const job of [
    () => read.parquet(path, Id).count(),
    () => apart.read.parquet(`${path}/*.parquet`, Id).count(),
    () => apart.range(1).write.parquet(path, { mode: "append" }),
  ])
    expect(await failure(job())).toMatchObject({
      code: "STORAGE_FAILED",
      message: expect.stringContaining("not finished"),
    });
  await apart.range(2).write.parquet(path, { mode: "overwrite" });
  expect(await apart.read.parquet(path, Id).count()).toBe(2);
});
