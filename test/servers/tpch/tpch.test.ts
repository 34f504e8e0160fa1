import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Dataset, read } from "rowcast";
import { connect } from "rowcast/spark";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { QUERIES } from "./queries.js";
import { difference, generate, openReference } from "./reference.js";
import { readTables, SCHEMAS, type Tables } from "./tables.js";

const folder = mkdtempSync(join(tmpdir(), "rowcast-tpch-"));
const answers: unknown[][][] = [];
const spark = await connect();

beforeAll(async () => {
  // At 0.01, query 17 selects nothing.
  generate(folder, 0.03);
  const { connection, sql } = await openReference(folder);
  for (const query of sql) answers.push((await connection.runAndReadAll(query)).getRows());
});
afterAll(async () => {
  await spark.close();
  rmSync(folder, { recursive: true });
});

const ENGINES: Record<string, () => Promise<Tables>> = {
  async memory() {
    const tables = Object.entries(readTables(read, folder)).map(async ([name, table]) => [
      name,
      Dataset.from(await table.collect(), SCHEMAS[name]),
    ]);
    return Object.fromEntries(await Promise.all(tables));
  },
  duckdb: async () => readTables(read, folder),
  spark: async () => readTables(spark.read, folder),
};

describe.each(Object.entries(ENGINES))("TPC-H on %s", (_, load) => {
  let tables: Tables;
  beforeAll(async () => {
    tables = await load();
  });

  test.each(Array.from({ length: 22 }, (_, i) => i + 1))("query %i", async (number) => {
    expect(answers[number - 1][0]).not.toContain(null);
    expect(difference(await QUERIES[number](tables).collect(), answers[number - 1])).toBeUndefined();
  });
});

test("the queries compile under strict", async () => {
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"];
  const tsc = ["node_modules/typescript/bin/tsc", ...flags, "test/servers/tpch/queries.ts"];
  const { stdout } = await promisify(execFile)(process.execPath, tsc).catch((failure) => ({
    stdout: failure.stdout || failure.message,
  }));
  expect(stdout).toBe("");
});
