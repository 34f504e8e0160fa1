import { statSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { read } from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "./support/folders.js";

test.each([500, 10_000, 24_000])("with %i different strings, Parquet is at most 1.1 times DuckDB's", async (values) => {
  const [theirs, ours] = ["theirs.parquet", "ours.parquet"].map((name) => join(scratchFolder(), name));
  const duckdb = await (await DuckDBInstance.create()).connect();
  onTestFinished(() => duckdb.closeSync());
  await duckdb.run(`COPY (SELECT md5((hash(range) % ${values})::VARCHAR) AS key FROM range(130000)) TO '${theirs}'`);
  await read.parquet(theirs).write.parquet(ours);
  expect(statSync(ours).size).toBeLessThanOrEqual(1.1 * statSync(theirs).size);
});
