import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Engine, schema } from "rowcast";
import { expect, test } from "vitest";
import { failure, fresh, parquet, rejectsIn } from "./read-support.js";

export const pyarrow = (name: string): string =>
  fileURLToPath(new URL(`fixtures/pyarrow/${name}.parquet`, import.meta.url));

/** A new folder that holds a copy of the fixture. */
export function folderWith(name: string): string {
  const path = join(fresh("table"), "part-0.parquet");
  mkdirSync(dirname(path));
  copyFileSync(pyarrow(name), path);
  return dirname(path);
}

async function folderOf(selects: Record<string, string>): Promise<string> {
  const root = fresh("table");
  for (const [name, select] of Object.entries(selects)) await parquet(select, join(root, `${name}.parquet`));
  return root;
}

/** What Parquet must do alike on DuckDB and on Spark. */
export function parquetCases(read: Engine["read"]): void {
  test.each(["wide-decimal", "wide-decimal-nested"])("%s is refused", async (name) => {
    const error = await failure(read.parquet(pyarrow(name)).collect());
    expect(error).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining("decimal of 65 digits") });
  });

  test("far INT96 times are bad rows, and the others are read", async () => {
    const rejects = fresh("bad.jsonl");
    const rows = await read.parquet(pyarrow("int96-far"), schema("at TIMESTAMP"), { rejects }).orderBy("at").collect();
    expect(rows).toEqual([{ at: new Date(0) }, { at: new Date("9999-12-31T23:59:59Z") }]);
    expect(rejectsIn(rejects).map(({ line }) => line)).toEqual([2, 3, 4]);
  });

  test.each(["int96-far-nested", "far-without-statistics"])("%s is refused at its row", async (name) => {
    expect(await failure(read.parquet(pyarrow(name)).collect())).toMatchObject({ code: "INVALID_VALUE", line: 2 });
  });

  test("struct fields are those of all the files, at every depth", async () => {
    const root = await folderOf({
      0: "SELECT 1 id, {x: 1} s, [{x: 1}] l, MAP {'k': {x: 1}} m",
      1: "SELECT 2 id, {y: 'q', x: 3000000000} s, [{z: {w: true}}] l, MAP {'k': {y: 2}} m",
    });
    expect(await read.parquet(root).orderBy("id").collect()).toEqual([
      { id: 1, s: { x: 1, y: null }, l: [{ x: 1, z: null }], m: new Map([["k", { x: 1, y: null }]]) },
      { id: 2, s: { x: 3e9, y: "q" }, l: [{ x: null, z: { w: true } }], m: new Map([["k", { x: null, y: 2 }]]) },
    ]);
  });

  test("nulls and empty lists take the types of the other files", async () => {
    const root = folderWith("untyped");
    await parquet("SELECT 1 id, NULL::DATE a, []::INT[] list, {x: NULL} nested", join(root, "part-1.parquet"));
    await parquet("SELECT 2 id, 'x' a, [{k: 'v'}] list, {x: [true]} nested", join(root, "part-2.parquet"));
    const empty = { a: null, list: [], nested: { x: null } };
    const rows = [
      { id: null, ...empty },
      { id: 1, ...empty },
      { id: 2, a: "x", list: [{ k: "v" }], nested: { x: [true] } },
    ];
    expect(await read.parquet(root).orderBy("id").collect()).toEqual(rows);
    const Row = schema("id INT, a STRING, list ARRAY<STRUCT<k: STRING>>, nested STRUCT<x: ARRAY<BOOLEAN>>");
    expect(await read.parquet(root, Row).orderBy("id").collect()).toEqual(rows);
  });

  test("values of two types that have none in common are refused", async () => {
    const root = await folderOf({ 0: "SELECT {x: true} s", 1: "SELECT {x: 'a'} s" });
    expect(await failure(read.parquet(root).collect())).toMatchObject({ code: "TYPE_MISMATCH", column: "s.x" });
  });

  test("partition folders are decoded once, as UTF-8", async () => {
    const folders = ["S%C3%A3o%20Paulo", "%25C3%25A3", "%F0%9F%98%80+é", "caf%E9"];
    const root = await folderOf(Object.fromEntries(folders.map((name, i) => [`city=${name}/0`, `SELECT ${i} id`])));
    const rows = await read.parquet(root).orderBy("id").collect();
    expect(rows.map((row) => row.city)).toEqual(["São Paulo", "%C3%A3", "😀+é", "caf%E9"]);
  });

  test("a declared column that the path names has that value", async () => {
    const root = await folderOf({ "day=2025-01-02/n=1/0": "SELECT 'a' id", "day=2025-01-03/n=2/0": "SELECT 'b' id" });
    const paths = [join(root, "day=2025-01-02"), join(root, "day=2025-01-03/n=2/0.parquet")];
    expect(await read.parquet(paths, schema("id STRING, day DATE NOT NULL, n INT")).orderBy("id").collect()).toEqual([
      { id: "a", day: "2025-01-02", n: 1 },
      { id: "b", day: "2025-01-03", n: 2 },
    ]);
    expect(await read.parquet(paths[0]).collect()).toEqual([{ id: "a", n: 1 }]);
  });

  test("timeZone is the zone of stored times that have none, at any depth", async () => {
    // Summer, a repeated hour, a skipped hour, and the same outside the years of the zone table.
    const times = {
      "2024-07-01 12:00": "2024-07-01T10:00Z",
      "2024-10-27 02:30": "2024-10-27T00:30Z",
      "2024-03-31 02:30": "2024-03-31T01:30Z",
      "1960-07-01 12:00": "1960-07-01T11:00Z",
      "2050-10-30 02:30": "2050-10-30T00:30Z",
      "2050-03-27 02:30": "2050-03-27T01:30Z",
    };
    const values = Object.keys(times).map((time, id) => `(${id}, TIMESTAMP '${time}')`);
    const path = await parquet(
      `SELECT id, t, {l: [t], n: 1} s, TIMESTAMPTZ '2024-07-01 12:00:00+00' z FROM (VALUES ${values.join(", ")}) v(id, t)`,
    );
    expect(await read.parquet(path, undefined, { timeZone: "Europe/Berlin" }).orderBy("id").collect()).toEqual(
      Object.values(times).map((instant, id) => ({
        id,
        t: new Date(instant),
        s: { l: [new Date(instant)], n: 1 },
        z: new Date("2024-07-01T12:00Z"),
      })),
    );
  });

  test("a codec that cannot be read is named", async () => {
    const error = await failure(read.parquet(pyarrow("lz4")).collect());
    expect(error).toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining("the LZ4 codec") });
  });

  test("a filter finds NaN, which the statistics leave out", async () => {
    expect(await read.parquet(pyarrow("nan"), schema("x DOUBLE")).where("x > 5").collect()).toEqual([
      { x: Number.NaN },
    ]);
  });

  test.each(["int96", "utc"])("an overwrite of %s times may lose no nanosecond", async (kind) => {
    const suffix = kind === "utc" ? "-nested" : "";
    const root = folderWith(`${kind}-nanos${suffix}`);
    const error = await failure(read.parquet(root).write.parquet(root, { mode: "overwrite" }));
    expect(error).toMatchObject({ code: "UNDECLARED_COLUMNS", message: expect.stringContaining("the nanoseconds") });
    expect(readdirSync(root)).toEqual(["part-0.parquet"]);
    expect(await read.parquet(root).write.parquet(root, { mode: "overwrite", dropUndeclared: true })).toEqual({
      rows: 1,
    });

    const whole = folderWith(`${kind}-micros${suffix}`);
    expect(await read.parquet(whole).write.parquet(whole, { mode: "overwrite" })).toEqual({ rows: 1 });
  });

  test("an overwrite keeps a nested field of a later file, or is refused", async () => {
    const root = await folderOf({ "part-0": "SELECT [{x: 1}] l", "part-1": "SELECT [{x: 2, y: 'q'}] l" });
    const narrow = read.parquet(root, schema("l ARRAY<STRUCT<x: INT>>"));
    expect(await failure(narrow.write.parquet(root, { mode: "overwrite" }))).toMatchObject({ column: "l.y" });
    await read.parquet(root).write.parquet(root, { mode: "overwrite" });
    expect(await read.parquet(root).collect()).toContainEqual({ l: [{ x: 2, y: "q" }] });
  });
}
