import { existsSync } from "node:fs";
import { Dataset, desc, expr, lit, type Progress, schema, t } from "rowcast";
import { connect } from "rowcast/spark";
import { describe, expect, test } from "vitest";
import { rawSpark } from "../support/raw-spark.js";
import { Everything, everything, exactly, failure, scratchFiles, sparkForFile } from "./support.js";

const spark = await sparkForFile();
const file = scratchFiles();

test("every type makes the round trip exactly", async () => {
  expect(exactly(await spark.from(everything, Everything).orderBy("id").collect())).toEqual(exactly(everything));
});

test("local data larger than one gRPC message is uploaded", async () => {
  const text = "x".repeat(10_000);
  const rows = Array.from({ length: 14_000 }, (_, id) => ({ id, text }));
  const [totals] = await spark
    .from(rows)
    .selectExpr("length(text) AS n", "id")
    .agg(() => ({ bytes: expr("sum(n)"), ids: expr("sum(id)") }))
    .collect();
  expect(totals).toEqual({ bytes: 140_000_000, ids: (14_000 * 13_999) / 2 });
});

test("only as much of an endless source is sent as a take needs", async () => {
  function* naturals() {
    for (let n = 0; ; n++) yield { n };
  }
  expect(await spark.from(naturals(), schema({ n: t.int })).take(2)).toEqual([{ n: 0 }, { n: 1 }]);
});

test("rows of another engine can be joined in", async () => {
  const names = Dataset.from([{ id: 1, name: "one" }], schema({ id: t.long, name: t.string }));
  expect(await spark.range(3).join(names, ["id"]).collect()).toEqual([{ id: 1, name: "one" }]);
});

test("the newest row per key survives a repartition of 100,000 rows", async () => {
  const rows = spark.range(100_000).selectExpr("id % 1000 AS k", "(id * 7919) % 100003 AS v");
  const best = new Map<number, number>();
  for (let id = 0; id < 100_000; id++) best.set(id % 1000, Math.max(best.get(id % 1000) ?? 0, (id * 7919) % 100_003));
  const expected = Array.from(best, ([k, v]) => ({ k, v })).sort((a, b) => b.v - a.v);
  expect(await rows.orderBy(desc("v")).repartition(7).dropDuplicates(["k"]).collect()).toEqual(expected);
});

test("values and names that look like Spark's variables stay text", async () => {
  const name = "${system:java.version}";
  const rows = spark.from([{ [name]: { [name]: name } }]).withColumn("x", lit(`'\\${name}`));
  await rows.write.json(file("variables"));
  expect(await spark.read.json(file("variables")).collect()).toEqual([{ [name]: { [name]: name }, x: `'\\${name}` }]);
});

test("a cached dataset is computed once", async () => {
  const cached = spark
    .range(4)
    .map(() => ({ r: Math.random() }), schema({ r: t.double }))
    .orderBy("r")
    .cache();
  const first = await cached.collect();
  expect(await cached.collect()).toEqual(first);
  expect(first.map(({ r }) => r)).toEqual(first.map(({ r }) => r).sort((a, b) => a - b));
});

test("explain shows Spark's plan under ours", async () => {
  const text = await spark.range(5).replicate(2).distinct().explainString();
  expect(text).toMatch(/replicate.*== Physical Plan ==.*Range \(0, 5/is);
});

test("onProgress hears of the rows", async () => {
  const heard: Progress[] = [];
  await spark.range(30_000).collect({ onProgress: (progress) => heard.push(progress) });
  expect(heard.at(-1)?.rows).toBe(30_000);
});

describe("sql and read.table", () => {
  const Order = schema({ id: t.int, note: t.string });

  test("bind columns by name, and parameters as values", async () => {
    const note = "'; ${env:HOME} \\ :other ?";
    const named = spark.sql("SELECT :note AS NOTE, 'extra' AS more, id FROM range(:n)", Order, { note, n: 2 });
    expect(await named.orderBy("id").collect()).toEqual([0, 1].map((id) => ({ id, note })));
    const values = { at: new Date(5), xs: [1.5, -2], nothing: null, big: -5n };
    const Values = schema({ at: t.timestamp, xs: t.array(t.double), nothing: t.int.nullable(), big: t.bigint });
    const positional = spark.sql("SELECT ? AS at, ? AS xs, ? AS nothing, ? AS big", Values, Object.values(values));
    expect(await positional.collect()).toEqual([values]);
  });

  test.each([
    ["SELECT 1 AS id, CAST(NULL AS STRING) AS note", { code: "NULL_VALUE", column: "note" }],
    ["SELECT 1.5 AS id, '' AS note", { code: "INVALID_VALUE", column: "id", value: 1.5 }],
    ["SELECT 'x' AS id, '' AS note", { code: "TYPE_MISMATCH", column: "id" }],
    ["SELECT 1 AS id", { code: "MISSING_COLUMN", column: "note" }],
    ["SELECT (1", { code: "SYNTAX_ERROR" }],
    ["SELECT * FROM nowhere", { code: "TABLE_NOT_FOUND" }],
  ])("%s is refused", async (query, expected) => {
    expect(await failure(spark.sql(query, Order).count())).toMatchObject(expected);
  });

  test("a statement that is no query is refused, and not run", async () => {
    expect(() => spark.sql("/* SELECT */ DROP TABLE orders", Order)).toThrow(/takes a query/);
    const disguised = spark.sql(
      `WITH r AS (SELECT 1) INSERT OVERWRITE DIRECTORY '${file("never")}' USING json FROM r`,
      Order,
    );
    expect(await failure(disguised.collect())).toMatchObject({ code: "SYNTAX_ERROR" });
    expect(existsSync(file("never"))).toBe(false);
  });

  test("a table of the catalog is read and checked", async () => {
    const raw = await rawSpark();
    const name = `orders_${process.pid}`;
    await raw.query(`CREATE TABLE ${name} USING parquet LOCATION '${file("table")}' AS SELECT 'a' AS note, 7L AS id`);
    expect(await spark.read.table(`default.${name}`, Order).collect()).toEqual([{ id: 7, note: "a" }]);
    await raw.query(`DROP TABLE default.${name}`);
    await raw.close();
  });
});

test("a closed engine says so", async () => {
  const own = await connect();
  await own.close();
  await own.close();
  expect(await failure(own.range(1).collect())).toMatchObject({ code: "ENGINE_CLOSED" });
});

test("a statement shares a table with the statements inside it", async () => {
  const Id = schema("id INT");
  const ids = spark.from([{ id: 1 }], Id);
  const next = (rows: typeof ids) => spark.sql("SELECT id + 1 AS id FROM :rows", Id, { rows });
  const all = ids.union(next(next(ids).union(ids))).union(ids);
  expect((await all.orderBy("id").collect()).map(({ id }) => id)).toEqual([1, 1, 2, 3]);
});
