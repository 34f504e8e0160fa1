import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { desc, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { serverVariable } from "../support/env.js";
import { Everything, everything, exactly, failure, scratchFiles, sparkForFile } from "./support.js";

const spark = await sparkForFile();
const apart = await sparkForFile({ sharedStorage: false });
const file = scratchFiles();

const User = schema({ id: t.int, version: t.int });
const users = (...pairs: [number, number][]) => pairs.map(([id, version]) => ({ id, version }));
const partsIn = (folder: string) => readdirSync(folder).filter((name) => name.startsWith("part-"));

describe.each(["parquet", "csv", "json"] as const)("%s", (format) => {
  test("every value that Spark writes is read back identically by Spark and by the default engine", async () => {
    const path = file(`by-spark-${format}`);
    expect(await spark.from(everything, Everything).write[format](path, { compression: "gzip" })).toEqual({
      rows: everything.length,
    });
    expect(exactly(await read[format](path, Everything).orderBy("id").collect())).toEqual(exactly(everything));
    expect(exactly(await spark.read[format](path, Everything).orderBy("id").collect())).toEqual(exactly(everything));
  });

  test("Spark reads what the default engine writes", async () => {
    const path = file(`for-spark-${format}`);
    await read.parquet(file("by-spark-parquet"), Everything).write[format](path, { partitionBy: ["flag"] });
    expect(exactly(await spark.read[format](path, Everything).orderBy("id").collect())).toEqual(exactly(everything));
  });

  test("no rows, and rows of one blank cell, survive", async () => {
    const Note = schema({ note: t.string.nullable() });
    for (const rows of [[], [...(format === "csv" ? [] : [{ note: null }]), { note: "" }, { note: " " }]]) {
      const path = file(`few-${format}`);
      await spark.from(rows, Note).write[format](path, { mode: "overwrite" });
      expect(await spark.read[format](path, Note).orderBy("note").collect()).toEqual(rows);
    }
  });
});

test("a CSV row of one null is refused, since Spark would leave it out", async () => {
  const notes = spark.from([{ note: "a" }, { note: null }]);
  expect(await failure(notes.write.csv(file("lone-null")))).toMatchObject({ code: "UNSUPPORTED", column: "note" });
});

test("forSpreadsheet marks the encoding and disarms formulas, reversibly", async () => {
  const rows = [{ n: -2, "a,b": "=1+1" }];
  const path = file("sheet");
  await spark.from(rows).write.csv(path, { forSpreadsheet: true });
  expect(readFileSync(join(path, partsIn(path)[0]), "utf8")).toBe(`\ufeffn,"a,b"\n-2,'=1+1\n`);
  expect(await spark.read.csv(path).collect()).toEqual([{ "a,b": "=1+1", n: "-2" }]);
  const unmarkable = spark.from(rows).drop("n").write.csv(file("unmarked"), { forSpreadsheet: true });
  expect(await failure(unmarkable)).toMatchObject({ code: "UNSUPPORTED" });
});

test("a partition value stays inside its folder, and is never changed", async () => {
  const Keyed = schema({ n: t.int, key: t.string.nullable(), at: t.timestamp });
  const rows = ["../up", "a=b%20 é", null].map((key, n) => ({ n, key, at: new Date(n) }));
  const path = file("parted/out");
  await spark.from(rows, Keyed).write.parquet(path, { partitionBy: ["key", "at"], compression: "zstd" });
  expect(readdirSync(file("parted"))).toEqual(["out"]);
  expect(await spark.read.parquet(path, Keyed).orderBy("n").collect()).toEqual(rows);
  expect(await read.parquet(path, Keyed).orderBy("n").collect()).toEqual(rows);
  const empty = spark.from([{ n: 1, key: "" }]).write.parquet(file("empty-key"), { partitionBy: ["key"] });
  expect(await failure(empty)).toMatchObject({ code: "UNSUPPORTED", column: "key" });
});

const bucket = `spark-${process.pid}`;
await fetch(`${serverVariable("AWS_ENDPOINT_URL")}/${bucket}`, { method: "PUT" });

describe.each([
  ["a shared disk", spark, (name: string) => file(`shared/${name}`)],
  ["a disk that only the cluster sees", apart, (name: string) => file(`apart/${name}`)],
  ["S3", spark, (name: string) => `s3://${bucket}/shared/${name}`],
  ["S3 that only the cluster sees", apart, (name: string) => `s3a://${bucket}/apart/${name}`],
])("on %s", (place, engine, pathOf) => {
  const stored = (path: string) => engine.read.parquet(path, User).orderBy("id", "version").collect();

  test("the modes, and a job that overwrites its own input", async () => {
    const path = pathOf("users");
    const write = (rows: ReturnType<typeof users>, mode?: "append" | "ignore") =>
      engine.from(rows, User).write.parquet(path, { mode });
    expect(await write(users([1, 1], [2, 1]))).toEqual({ rows: 2 });
    expect(await failure(write(users([9, 9])))).toMatchObject({ code: "OUTPUT_EXISTS" });
    expect(await write(users([9, 9]), "ignore")).toEqual({ rows: 0 });
    expect(await write(users([2, 2]), "append")).toEqual({ rows: 1 });
    const newest = engine.read
      .parquet(path, User)
      .union(engine.from(users([3, 1]), User))
      .orderBy(desc("version"))
      .dropDuplicates(["id"]);
    expect(await newest.write.parquet(path, { mode: "overwrite" })).toEqual({ rows: 3 });
    expect(await stored(path)).toEqual(users([1, 1], [2, 2], [3, 1]));
  });

  if (place.includes("S3")) return;

  test("an overwrite that fails, or would erase what it should not, leaves the old rows", async () => {
    const path = pathOf("kept");
    const overwrite = { mode: "overwrite" } as const;
    await engine.from(users([1, 1]), User).write.parquet(path);
    const failing = engine.read.parquet(path, User).selectExpr("id", "version % (id - 1) AS version");
    expect(await failure(failing.write.parquet(path, overwrite))).toMatchObject({ code: "DIVIDE_BY_ZERO" });
    const narrow = engine.read.parquet(path, schema({ id: t.int }));
    expect(await failure(narrow.write.parquet(path, overwrite))).toMatchObject({
      code: "UNDECLARED_COLUMNS",
      column: "version",
    });
    expect(await stored(path)).toEqual(users([1, 1]));
    await narrow.write.parquet(path, { ...overwrite, dropUndeclared: true });
    expect(await engine.read.parquet(path).collect()).toEqual([{ id: 1 }]);

    const thesis = file(`${place}/thesis.docx`, "years of work");
    expect(await failure(narrow.write.parquet(file(place), overwrite))).toMatchObject({ code: "FOREIGN_FILES" });
    expect(existsSync(thesis)).toBe(true);
  });
});

test("where only the cluster sees the folder, a failed replacement says where the new rows lie", async () => {
  const path = file("half/out");
  await apart.from(users([1, 1]), User).write.parquet(path);
  // The staged copy is not partitioned, so only the second half meets this name, which is too long for a folder.
  const rows = [{ id: 1, key: "k".repeat(300) }];
  const error = await failure(apart.from(rows).write.parquet(path, { mode: "overwrite", partitionBy: ["key"] }));
  expect(error).toMatchObject({ code: "STORAGE_FAILED", message: expect.stringContaining(error.file as string) });
  expect(await apart.read.parquet(error.file as string).collect()).toEqual(rows);
});
