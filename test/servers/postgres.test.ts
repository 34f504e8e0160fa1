import { tmpdir } from "node:os";
import pg from "pg";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runExample } from "../support/example.js";
import { serverVariable } from "./support/env.js";

const client = new pg.Client(serverVariable("DATABASE_URL"));
beforeAll(() => client.connect());
afterAll(() => client.end());

const rowsOf = async (sql: string) => (await client.query(sql)).rows;
const UNITS_BY_ORDER = "SELECT id, sku, count(*)::int AS qty, sum(total) AS total FROM units GROUP BY 1, 2 ORDER BY 1";
const NEWEST = `SELECT * FROM (SELECT DISTINCT ON (id) id, sku, qty, total FROM order_events ORDER BY id, at DESC) o ORDER BY 1`;

test("the example runs on an empty database", async () => {
  await client.query("DROP TABLE IF EXISTS order_events, units");
  expect((await runExample("postgres", tmpdir())).summary).toBe("Inserted 4 units.");
  const shares = await rowsOf("SELECT total FROM units ORDER BY id, unit");
  expect(shares.map(({ total }) => total)).toEqual(["3.34", "3.33", "3.33", "4.50"]);
});

test("units add up to PostgreSQL's own newest rows, and a bad row leaves the table as it was", async () => {
  await client.query(`
    DROP TABLE IF EXISTS order_events;
    CREATE TABLE order_events AS
    SELECT n % 20011 AS id, 'é''"' || n % 7 AS sku, n % 4 + 1 AS qty, (n / 7.0)::numeric(12, 2) AS total,
      timestamptz '2026-01-01' + n * 7919 % 60013 * interval '1 second' AS at
    FROM generate_series(1, 60000) n`);
  const expected = await rowsOf(NEWEST);
  expect(expected).toHaveLength(20011);
  await runExample("postgres", tmpdir());
  expect(await rowsOf(UNITS_BY_ORDER)).toEqual(expected);

  await client.query("INSERT INTO order_events VALUES (99999, 'bad', -1, 1, now())");
  await expect(runExample("postgres", tmpdir())).rejects.toThrow(/"qty".*-1/);
  expect(await rowsOf(UNITS_BY_ORDER)).toEqual(expected);
});
