import { Dataset, desc, schema, t } from "rowcast";
import { open } from "rowcast/duckdb";
import { afterAll, expect, test } from "vitest";
import { Everything, everything, exactly } from "../servers/spark/support.js";
import { sqlCases } from "./sql-cases.js";

const duck = await open();
afterAll(() => duck.close());

sqlCases(duck);

const Note = schema({ id: t.int, note: t.string });

test("DuckDB's own colons and strings are left alone", async () => {
  const query = String.raw`SELECT {'a':n}.a::INT + [1, 2][1:n][1] AS ID, $x$ :n $x$ || E'\' :n' || :n AS note FROM (SELECT 1 AS n)`;
  expect(await duck.sql(query, Note, { n: 7 }).collect()).toEqual([{ id: 2, note: " :n ' :n7" }]);
});

test("DuckDB's own markers are parameters too", async () => {
  expect(await duck.sql("SELECT $n AS id, '$n' AS note", Note, { n: 7 }).collect()).toEqual([{ id: 7, note: "$n" }]);
  expect(await duck.sql("SELECT $2 AS id, $1 || $1 AS note", Note, ["a", 7]).collect()).toEqual([
    { id: 7, note: "aa" },
  ]);
});

test("every type goes in and comes out", async () => {
  const rows = duck.sql("FROM :all", Everything, { all: Dataset.from(everything, Everything) });
  expect(exactly(await rows.collect())).toEqual(exactly(everything));
  const values = { at: new Date(5), xs: [1.5, -2], nothing: null, big: -5n };
  const Values = schema({ at: t.timestamp, xs: t.array(t.double), nothing: t.int.nullable(), big: t.bigint });
  expect(
    await duck.sql('SELECT ? AS "at", ? xs, ? AS nothing, ? big', Values, Object.values(values)).collect(),
  ).toEqual([values]);
});

test("order holds, a closure runs once, and a take is lazy", async () => {
  let calls = 0;
  const ids = duck
    .range(5000)
    .map(({ id }) => ({ id, call: ++calls }))
    .orderBy(desc("id"));
  const query = "SELECT id FROM :ids WHERE id < (SELECT max(id) FROM :ids) ORDER BY id DESC";
  expect(await duck.sql(query, schema("id INT"), { ids }).take(2)).toEqual([{ id: 4998 }, { id: 4997 }]);
  expect(calls).toBe(5000);
  expect(await duck.sql("SELECT range AS id FROM range(10_000_000_000_000)", schema({ id: t.long })).first()).toEqual({
    id: 0,
  });
});

test.each([
  ["SELECT 1 AS id, NULL::TEXT AS note", { code: "NULL_VALUE", column: "note" }],
  ["SELECT 1.5 AS id, '' AS note", { code: "INVALID_VALUE", column: "id" }],
  ["SELECT '1' AS id, '' AS note", { code: "TYPE_MISMATCH", column: "id" }],
  ["SELECT 1 AS id", { code: "MISSING_COLUMN", column: "note" }],
  ["SELECT FROM WHERE", { code: "SYNTAX_ERROR" }],
  ["SELECT * FROM nowhere", { code: "TABLE_NOT_FOUND" }],
  ["SELECT missing FROM range(1)", { code: "UNKNOWN_COLUMN" }],
  ["SELECT missing(1)", { code: "UNKNOWN_FUNCTION" }],
  ["SELECT 1 + :unbound", { code: "INVALID_ARGUMENT" }],
  ["SELECT ? AS id", { code: "INVALID_ARGUMENT" }],
])("%s fails, also where no row is kept", async (query, error) => {
  await expect(duck.sql(query, Note).where("id < 0").count()).rejects.toMatchObject(error);
});

test("a statement is refused", () => {
  expect(() => duck.sql("CREATE TABLE t (n INT)", Note)).toThrow("takes a query");
});
