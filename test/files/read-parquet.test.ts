import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { SPARK_ROWS, SparkRow } from "./read-spark-rows.js";
import { failure, file, fresh, parquet, rejectsIn } from "./read-support.js";

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

describe("types", () => {
  test("columns bind by name, and numbers take the declared type where they fit it", async () => {
    const path = await parquet(`SELECT 2.0::DOUBLE "QTY ", 5::TINYINT a, 19.99::DECIMAL(9,2) b, 1.5::DOUBLE c, 0 more`);
    const Row = schema({ a: t.bigint, qty: t.int, b: t.double, c: t.decimal(4, 2), added: t.string.nullable() });
    expect(await read.parquet(path, Row).collect()).toEqual([{ a: 5n, qty: 2, b: 19.99, c: "1.50", added: null }]);
  });

  test.each<[string, any, string, string]>([
    ["1.5::DOUBLE", t.int, "INVALID_VALUE", "v"],
    ["'nan'::DOUBLE", t.long, "INVALID_VALUE", "v"],
    ["3000000000", t.int, "INVALID_VALUE", "v"],
    ["1.005", t.decimal(5, 2), "INVALID_VALUE", "v"],
    ["9007199254741001", t.double, "INVALID_VALUE", "v"],
    ["'XL'", t.enum(["S", "M"]), "INVALID_VALUE", "v"],
    ["TIMESTAMP '2024-01-01 10:00:00'", t.date, "INVALID_VALUE", "v"],
    ["'infinity'::DATE", t.date, "INVALID_VALUE", "v"],
    ["NULL::INT", t.int, "NULL_VALUE", "v"],
    ["[{x: 1}, {x: NULL}]", t.array(t.struct({ x: t.int })), "NULL_VALUE", "v[].x"],
    ["MAP {'a': 0.5}", t.map(t.string, t.int), "INVALID_VALUE", "v[]"],
    ["unnest([[1], NULL])", t.array(t.int), "NULL_VALUE", "v"],
    ["unnest([{x: 1}, NULL])", t.struct({ x: t.int }), "NULL_VALUE", "v"],
    ["unnest([MAP {1: 1}, NULL])", t.map(t.int, t.int), "NULL_VALUE", "v"],
    ["[[1], NULL]", t.array(t.array(t.int)), "NULL_VALUE", "v[]"],
    ["[1]", t.array(t.string), "TYPE_MISMATCH", "v[]"],
    ["'12'", t.int, "TYPE_MISMATCH", "v"],
    ["[1]", t.int, "TYPE_MISMATCH", "v"],
    ["{x: 1}", t.struct({ y: t.int }), "MISSING_COLUMN", "v.y"],
  ])("%s is refused, even by count", async (value, type, code, column) => {
    const path = await parquet(`SELECT ${value} AS v`);
    expect(await failure(read.parquet(path, schema({ v: type })).count())).toMatchObject({ code, column, file: path });
  });

  test("an integer past 2^53", async () => {
    const path = await parquet("SELECT 9007199254741001 AS n");
    expect(await read.parquet(path, schema({ n: t.bigint })).collect()).toEqual([{ n: 9007199254741001n }]);
    expect(await read.parquet(path).collect()).toEqual([{ n: 9007199254741001n }]);
    const error = await failure(read.parquet(path, schema({ n: t.long })).count());
    expect(error).toMatchObject({ code: "INVALID_VALUE", value: "9007199254741001", line: 1 });
  });

  test("nested values are converted and projected", async () => {
    const path = await parquet("SELECT [{X: 1.0, y: 'a'}, NULL] xs, MAP {1: [2::BIGINT]} m, NULL::STRUCT(a INT) s");
    const Row = schema("xs ARRAY<STRUCT<x: INT, z: STRING>>, m MAP<BIGINT, ARRAY<INT>>, s STRUCT<a: DOUBLE>");
    expect(await read.parquet(path, Row).collect()).toEqual([
      { xs: [{ x: 1, z: null }, null], m: new Map([[1, [2]]]), s: null },
    ]);
  });

  test("timestamps in ms, µs, ns and INT96 are the same in UTC and in Los Angeles", async () => {
    const at = "'2024-03-10 02:30:00.123'";
    const path = await parquet(
      `SELECT ${at}::TIMESTAMP_MS ms, ${at}::TIMESTAMP us, ${at}::TIMESTAMP_NS ns, (${at} || '+00')::TIMESTAMPTZ tz, DATE '2024-03-10' d`,
    );
    const expected = JSON.stringify([
      { ...Object.fromEntries(["ms", "us", "ns", "tz"].map((name) => [name, SPARK_ROWS[0].at])), d: "2024-03-10" },
      { at: SPARK_ROWS[0].at, day: "2024-03-10" },
    ]);
    const program = `import { read } from "rowcast";
      const [units, int96] = process.argv.slice(1);
      const { at, day } = await read.parquet(int96).first();
      console.log(JSON.stringify([await read.parquet(units).first(), { at, day }]));`;
    const args = ["--import", "tsx", "--input-type=module", "-e", program, path, fixture("spark-parquet")];
    for (const TZ of ["UTC", "America/Los_Angeles"])
      expect(
        execFileSync(process.execPath, args, { env: { ...process.env, TZ } })
          .toString()
          .trim(),
      ).toBe(expected);
  });
});

describe("files", () => {
  test("an empty file has no rows and the declared schema", async () => {
    const empty = read.parquet(await parquet("SELECT 1 AS n WHERE FALSE"), schema({ n: t.int }));
    expect(await empty.collect()).toEqual([]);
    expect(await empty.schemaString()).toContain("n: integer (nullable = false)");
  });

  test("files whose schemas differ are read in order, each by its own names", async () => {
    const root = fresh("parts");
    await parquet("SELECT 1 n, 'a' s", join(root, "k=x", "1.parquet"));
    await parquet("SELECT 2 n, 'b' s", join(root, "k=y", "2.parquet"));
    await parquet("SELECT 'c' s, 3::BIGINT n, 7 file_index, 8 file_row_number", join(root, "k=z", "3.parquet"));
    const rows = await read.parquet(root).dropDuplicates(["n"]).select("n", "s", "k", "file_index").collect();
    expect(rows.map(Object.values)).toEqual([
      [1, "a", "x", null],
      [2, "b", "y", null],
      [3, "c", "z", 7],
    ]);
  });

  test("rejects gets the number of each bad row", async () => {
    const [path, rejects] = [await parquet("SELECT unnest([1, NULL, 2.5, 4]) AS n"), fresh("bad.jsonl")];
    expect(await read.parquet(path, schema({ n: t.int }), { rejects }).collect()).toEqual([{ n: 1 }, { n: 4 }]);
    expect(rejectsIn(rejects)).toMatchObject([
      { file: path, line: 2, column: "n", value: null },
      { file: path, line: 3, column: "n", value: "2.5" },
    ]);
  });

  test("a file that is cut short, or of another format, is named", async () => {
    const good = await parquet("SELECT 1 AS n");
    for (const bad of [file(readFileSync(good).subarray(0, -9), "cut.parquet"), file("n\n1\n")])
      expect(await failure(read.parquet([good, bad]).count())).toMatchObject({ code: "INVALID_FILE", file: bad });
    expect((await failure(read.csv(good).count())).message).toContain("read.parquet");
  });

  // Spark 4 wrote these from SPARK_SELECT with its default settings, and the header option for CSV.
  test.each(["parquet", "csv", "json"] as const)("a %s folder that Spark wrote", async (format) => {
    expect(
      await read[format](fixture(`spark-${format}`), SparkRow)
        .orderBy("id")
        .collect(),
    ).toEqual(SPARK_ROWS);
  });
});
