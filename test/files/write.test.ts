import { chmodSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Dataset, expr, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { Everything, everything, TEXTS } from "./support/awkward.js";
import { filesIn, scratchFolder } from "./support/folders.js";

const Id = schema({ id: t.int });
const ids = (...values: number[]) =>
  Dataset.from(
    values.map((id) => ({ id })),
    Id,
  );

describe.each(["parquet", "csv", "json"] as const)("%s", (format) => {
  test.each(["out", `out.${format}`, `out.${format}.gz`])("every type returns as it was from %s", async (name) => {
    const path = join(scratchFolder(), name);
    expect(await Dataset.from(everything, Everything).write[format](path)).toEqual({ rows: everything.length });
    expect(await read[format](path, Everything).collect()).toEqual(everything);
  });

  test("a single column keeps its nulls and empty strings", async () => {
    const path = join(scratchFolder(), `out.${format}`);
    const Memo = schema({ "a, b": t.string.nullable() });
    const rows = [null, ...TEXTS, null].map((text) => ({ "a, b": text }));
    await Dataset.from(rows, Memo).write[format](path);
    expect(await read[format](path, Memo).collect()).toEqual(rows);
  });

  test("microseconds survive", async () => {
    const path = join(scratchFolder(), `out.${format}`);
    await Dataset.range(1).selectExpr("TIMESTAMP '1969-12-31 23:59:59.999001' AS at").write[format](path);
    const texts = read[format](path, schema({ at: t.timestamp })).selectExpr("CAST(at AS STRING) AS at");
    expect(await texts.collect()).toEqual([{ at: "1969-12-31 23:59:59.999001" }]);
  });

  test("an inferred column of nulls reads as any type", async () => {
    const path = join(scratchFolder(), `out.${format}`);
    await Dataset.from([{ id: 1, note: null, tags: [] }]).write[format](path);
    const declared = schema({ id: t.int, note: t.string.nullable(), tags: t.array(t.string) });
    expect(await read[format](path, declared).collect()).toEqual([{ id: 1, note: null, tags: [] }]);
  });

  test.each(["out", `out.${format}`])("no rows give %s that holds none", async (name) => {
    const path = join(scratchFolder(), name);
    expect(await ids().write[format](path)).toEqual({ rows: 0 });
    expect(await read[format](path, Id).collect()).toEqual([]);
  });

  test("the four modes", async () => {
    const path = join(scratchFolder(), "out");
    const stored = async () => (await read[format](path, Id).collect()).map(({ id }) => id);
    await ids(1).write[format](path);
    await expect(ids(2).write[format](path)).rejects.toMatchObject({ code: "OUTPUT_EXISTS" });
    expect(await ids(2).write[format](path, { mode: "ignore" })).toEqual({ rows: 0 });
    expect(await Dataset.from([{ id: 3 }, { id: 2 }]).write[format](path, { mode: "append" })).toEqual({ rows: 2 });
    expect(await stored()).toEqual([1, 3, 2]);
    await read[format](path, Id).where("id > 1").replicate(2).write[format](path, { mode: "overwrite" });
    expect(await stored()).toEqual([3, 3, 2, 2]);
  });

  test("an append must have the folder's columns, partitions and format", async () => {
    const path = join(scratchFolder(), "out");
    await Dataset.from([{ id: 1, day: "a" }]).write[format](path, { partitionBy: ["day"] });
    const before = filesIn(path);
    const mismatch = { code: "SCHEMA_MISMATCH" };
    await expect(ids(2).write[format](path, { mode: "append" })).rejects.toMatchObject({ ...mismatch, column: "day" });
    const wider = Dataset.from([{ id: 2, day: "b", extra: 1 }]);
    await expect(wider.write[format](path, { mode: "append", partitionBy: ["day"] })).rejects.toMatchObject({
      ...mismatch,
      column: "extra",
    });
    await expect(wider.drop("extra").write[format](path, { mode: "append" })).rejects.toMatchObject(mismatch);
    const other = format === "csv" ? "json" : "csv";
    await expect(
      wider.drop("extra").write[other](path, { mode: "append", partitionBy: ["day"] }),
    ).rejects.toMatchObject({ name: "RowcastError" });
    expect(filesIn(path)).toEqual(before);
  });

  test("partition values stay inside the folder and return as they were", async () => {
    const folder = scratchFolder();
    const keys = [
      "../../up",
      "/root",
      "a/b",
      "..",
      ".",
      "",
      null,
      "NULL",
      "n",
      "__HIVE_DEFAULT_PARTITION__",
      "50%41",
      "x=y",
      "c:\\d",
      " a+b ",
      "é\u{1F600}",
      "*?[x]",
      "line\nbreak",
    ];
    const rows = keys.map((key, id) => ({ id, key, day: "2024-01-31" as const }));
    const Keyed = schema({ id: t.int, key: t.string.nullable(), day: t.date });
    await Dataset.from(rows, Keyed).write[format](join(folder, "out"), { partitionBy: ["day", "key"] });
    expect(filesIn(folder).filter((name) => !/^out\/day=2024-01-31\/key=[^/]+\/part-[^/]+$/.test(name))).toEqual([
      "out/_SUCCESS",
    ]);
    expect(await read[format](join(folder, "out"), Keyed).orderBy("id").collect()).toEqual(rows);
  });
});

test("an inferred number takes the type of the Parquet folder that it is appended to, checked", async () => {
  const path = join(scratchFolder(), "out");
  await ids(1).write.parquet(path);
  await Dataset.from([{ id: 2 }]).write.parquet(path, { mode: "append" });
  await expect(Dataset.from([{ id: 2.5 }]).write.parquet(path, { mode: "append" })).rejects.toMatchObject({
    code: "INVALID_VALUE",
    column: "id",
  });
  await expect(Dataset.from([{ id: "3" }]).write.parquet(path, { mode: "append" })).rejects.toMatchObject({
    code: "SCHEMA_MISMATCH",
  });
  expect(await read.parquet(path).showString()).toBe("+---+\n| id|\n+---+\n|  1|\n|  2|\n+---+\n");
});

test("text files are plain RFC 4180 and JSON Lines", async () => {
  const folder = scratchFolder();
  const rows = Dataset.from([
    { sku: 'a "b"', qty: 2, at: new Date(0), note: null },
    { sku: "", qty: 0.5, at: new Date(1), note: "x" },
  ]);
  await rows.write.csv(join(folder, "a.csv"));
  await rows.select("sku", "qty").write.csv(join(folder, "a.tsv.gz"), { header: false });
  await rows.limit(1).write.json(join(folder, "a.jsonl"));
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe(
    'sku,qty,at,note\n"a ""b""",2,1970-01-01T00:00:00.000Z,\n"",0.5,1970-01-01T00:00:00.001Z,x\n',
  );
  expect(gunzipSync(readFileSync(join(folder, "a.tsv.gz"))).toString()).toBe('"a ""b"""\t2\n""\t0.5\n');
  expect(readFileSync(join(folder, "a.jsonl"), "utf8")).toBe(
    '{"sku":"a \\"b\\"","qty":2,"at":"1970-01-01T00:00:00.000Z","note":null}\n',
  );
});

test("forSpreadsheet keeps formulas as text, and leaves numbers alone", async () => {
  const path = join(scratchFolder(), "sheet.csv");
  const Cell = schema({ "=title": t.string, n: t.int });
  const rows = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "'=1", "a=b"].map((text) => ({ "=title": text, n: -1 }));
  await Dataset.from(rows, Cell).write.csv(path, { forSpreadsheet: true });
  expect(readFileSync(path, "utf8")).toBe(
    "\uFEFF'=title,n\n'=1+1,-1\n'+1,-1\n'-1,-1\n'@SUM(A1),-1\n'\t=1,-1\n''=1,-1\na=b,-1\n",
  );
  expect(await read.csv(path, Cell).collect()).toEqual(rows);
});

test("each Parquet compression reads back, and shrinks repetitive text", async () => {
  const folder = scratchFolder();
  const rows = Dataset.range(2000).withColumn("text", expr("concat(repeat('ab', 40), id)"));
  const sizes: number[] = [];
  for (const compression of ["none", "snappy", "gzip", "zstd"] as const) {
    const path = join(folder, `${compression}.parquet`);
    await rows.write.parquet(path, { compression });
    expect(await read.parquet(path).first()).toEqual({ id: 0, text: `${"ab".repeat(40)}0` });
    sizes.push(statSync(path).size);
  }
  expect(Math.max(...sizes.slice(1))).toBeLessThan(sizes[0] / 2);
});

test("an overwrite follows a link, and keeps the file's permissions", async () => {
  const folder = scratchFolder();
  await ids(1).write.csv(join(folder, "it's [real].csv"));
  chmodSync(join(folder, "it's [real].csv"), 0o600);
  symlinkSync(join(folder, "it's [real].csv"), join(folder, "link.csv"));
  await ids(2).write.csv(join(folder, "link.csv"), { mode: "overwrite" });
  expect(await read.csv(join(folder, "it's [real].csv"), Id).collect()).toEqual([{ id: 2 }]);
  expect(statSync(join(folder, "link.csv")).mode & 0o777).toBe(0o600);
});

test.each([
  ["a.csv", { mode: "append" }, /append needs a folder/],
  ["a.csv", { partitionBy: ["id"] }, /partitionBy needs a folder/],
  ["a.parquet", {}, /name says parquet/],
  ["a.csv", { compression: "gzip" }, /\.gz/],
  ["a.csv", { mode: "replace" }, /mode.*"overwrite"/],
  ["a.csv", { partitonBy: [] }, /Did you mean "partitionBy"/],
  ["a.csv", { delimiter: '"' }, /delimiter/],
])("write.csv(%s, %j) is refused", async (name, options, message) => {
  const folder = scratchFolder();
  await expect(Dataset.from([{ id: 1, n: 2 }]).write.csv(join(folder, name), options as any)).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringMatching(message),
  });
  expect(filesIn(folder)).toEqual([]);
});

test("a write in memory starts again when a late row widens a type", async () => {
  const path = join(scratchFolder(), "out.parquet");
  await Dataset.range(3000)
    .map(({ id }) => ({ id: id === 2999 ? 0.5 : id }))
    .write.parquet(path);
  expect(await read.parquet(path).offset(2998).collect()).toEqual([{ id: 2998 }, { id: 0.5 }]);
});

test("an append to CSV must have the folder's header and delimiter", async () => {
  const rows = Dataset.from([{ sku: "é", qty: 2 }]);
  const [headed, bare] = [join(scratchFolder(), "headed"), join(scratchFolder(), "bare")];
  await rows.write.csv(headed);
  await expect(rows.write.csv(headed, { mode: "append", header: false })).rejects.toThrow(/starts with a header/);
  await expect(rows.write.csv(headed, { mode: "append", delimiter: ";" })).rejects.toThrow(
    /another delimiter than ";"/,
  );
  expect(await read.csv(headed).count()).toBe(1);
  for (let i = 0; i < 2; i++) await rows.write.csv(bare, { mode: "append", header: false, delimiter: ";" });
  expect(await read.csv(bare, undefined, { header: false }).count()).toBe(2);
});
