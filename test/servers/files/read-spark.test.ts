import { readdirSync } from "node:fs";
import { read } from "rowcast";
import { afterAll, expect, test } from "vitest";
import { SPARK_ROWS, SparkRow, sparkWrite } from "../../files/read-spark-rows.js";
import { fresh } from "../../files/read-support.js";
import { rawSpark } from "../support/raw-spark.js";

const spark = await rawSpark();
afterAll(() => spark.close());

test.each(["parquet", "csv", "json"] as const)("DuckDB reads a partitioned %s folder from Spark", async (format) => {
  const [folder, table] = [fresh(format), `read_${format}_${process.pid}`];
  await spark.query(sparkWrite(format, table, folder));
  await spark.query(`DROP TABLE ${table}`);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(["_SUCCESS", "._SUCCESS.crc", "day=2024-03-10"]));
  expect(await read[format](folder, SparkRow).orderBy("id").collect()).toEqual(SPARK_ROWS);
});
