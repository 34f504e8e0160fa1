import { statSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { Dataset, read } from "rowcast";
import { expect, test } from "vitest";
import { scratchFolder } from "./support/folders.js";

const duckdb = await (await DuckDBInstance.create()).connect();
/** Two row groups. */
const ROWS = 200_000;

test.each([
  ["few strings", "'city-' || hash(i) % 50"],
  ["10,000 strings", "md5((hash(i) % 10000)::TEXT)"],
  ["20,000 long strings", "repeat(md5((hash(i) % 20000)::TEXT), 3)"],
  ["unique strings", "md5(i::TEXT)"],
  ["runs of strings", "md5((i // 6)::TEXT)"],
  ["rising integers", "i"],
  ["10,000 integers", "(hash(hash(i) % 10000) >> 12)::BIGINT"],
  ["doubles", "hash(i) % 9000 / 7"],
  ["decimals", "(hash(i) % 100000 * 0.01)::DECIMAL(10, 2)"],
  ["dates", "DATE '2020-01-01' + (hash(i) % 9000)::INT"],
  ["times", "make_timestamp(1700000000000000 + (hash(i) % 15000)::BIGINT * 1000000)"],
  ["mostly nulls", "CASE WHEN i % 50 = 0 THEN md5(i::TEXT) END"],
  ["lists of structs", "[{ sku: md5((hash(i) % 8000)::TEXT), qty: i % 7 }]"],
])("a Parquet file of %s is at most 1.1 times DuckDB's", async (_, value) => {
  const [theirs, direct, objects] = ["theirs", "direct", "objects"].map((name) =>
    join(scratchFolder(), `${name}.parquet`),
  );
  await duckdb.run(`COPY (SELECT ${value} AS value FROM range(${ROWS}) AS numbers(i)) TO '${theirs}'`);
  const rows = read.parquet(theirs);
  await rows.write.parquet(direct);
  await Dataset.from(await rows.collect(), await rows.schema()).write.parquet(objects);
  for (const ours of [direct, objects]) expect(statSync(ours).size / statSync(theirs).size).toBeLessThanOrEqual(1.1);
});
