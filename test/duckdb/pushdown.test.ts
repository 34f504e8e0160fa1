import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { type Dataset, read, schema } from "rowcast";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { expectError } from "../support/engines.js";

const folder = mkdtempSync(join(tmpdir(), "rowcast-"));
const path = join(folder, "rows.parquet");
const rows = read.parquet(path);

beforeAll(async () => {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (SELECT range AS id, nullif(range, 3) AS n, 'row ' || range AS name,
    DATE '2024-01-01' + range::INT AS day, make_timestamptz((range - 5) * 1000000) AS zoned,
    make_timestamp_ns((range - 5) * 1000000000 + 500) AS nanos FROM range(10)) TO '${path}'`);
  connection.closeSync();
});
afterAll(() => rmSync(folder, { recursive: true }));

async function expectPushed(dataset: Dataset<any>, ids: number[]) {
  expect((await dataset.explainString()).replace(/[\s│]/g, "")).toMatch(/READ_PARQUET.*Filters:/);
  expect((await dataset.collect()).map(({ id }) => id)).toEqual(ids);
}

describe("a filter over Parquet", () => {
  it.each([
    ["id > 0 AND id < 9 AND 20 div id > 5", [1, 2, 3]],
    ["id > 4 + 3", [8, 9]],
    ["name LIKE 'row 1%'", [1]],
    ["day < DATE '2024-01-10' - INTERVAL 1 WEEK", [0, 1]],
  ])("reaches the scan as %s", (condition, ids) => expectPushed(rows.where(condition), ids));

  it.each(["zoned", "nanos"])("bounds the time %s to the microsecond", async (column) => {
    const time = "TIMESTAMP '1969-12-31 23:59:57'";
    await expectPushed(rows.where(`${column} = ${time}`), [2]);
    await expectPushed(rows.where(`${column} <= ${time}`), [0, 1, 2]);
    await expectPushed(rows.where(`${time} > ${column}`), [0, 1]);
    await expectPushed(rows.where("id < 5").where(`${column} > ${time}`), [3, 4]);
    expect(await rows.where(`${column} BETWEEN '1000-01-01' AND '9000-01-01'`).count()).toBe(10);
  });

  it("hides no error", async () => {
    await expectError(
      () => read.parquet(path, schema("id BIGINT, n BIGINT NOT NULL")).where("id > 5").count(),
      "NULL_VALUE",
    );
    const late = "zoned > '1970-01-01'";
    await expectError(() => rows.where(`20 div id > 1 AND ${late}`).count(), "DIVIDE_BY_ZERO");
    await expectError(() => rows.expect("id > 0").where(late).count(), "EXPECTATION_FAILED");
    await expectError(() => rows.where("id > 2147483647 + 1").count(), "OVERFLOW");
  });

  it("skips no check on the other side of a join", async () => {
    const csv = join(folder, "sizes.csv");
    writeFileSync(csv, "id,size\n1,large\n7,2\n");
    const sizes = read.csv(csv, schema("id BIGINT, size INT"));
    await expectError(() => rows.where("id > 5").join(sizes, ["id"]).collect(), "INVALID_VALUE", "large");
  });
});
