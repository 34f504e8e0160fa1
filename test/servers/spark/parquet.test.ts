import { fileURLToPath } from "node:url";
import { schema, t } from "rowcast";
import { expect, test } from "vitest";
import { parquetCases, pyarrow } from "../../files/parquet-cases.js";
import { fresh } from "../../files/read-support.js";
import { failure, sparkForFile } from "./support.js";

const spark = await sparkForFile();

parquetCases(spark.read);

test("a codec whose class the cluster lacks is named", async () => {
  expect((await failure(spark.read.parquet(pyarrow("brotli")).collect())).message).toContain("the BROTLI codec");
});

test("only the overflow of a long is blamed on 2^53", async () => {
  const rows = spark.from([{ i: 2 ** 31 - 1, l: Number.MAX_SAFE_INTEGER }], schema({ i: t.int, l: t.long }));
  const int = await failure(rows.selectExpr("(i + 1) * l + 1 AS v").collect());
  expect(int).toMatchObject({ code: "OVERFLOW", message: expect.not.stringContaining("2^53") });
  const long = await failure(rows.selectExpr("-l - 1 AS v").collect());
  expect(long).toMatchObject({ code: "OVERFLOW", message: expect.stringContaining("2^53") });
});

test("a workbook is refused, with the way to read one", async () => {
  const path = fileURLToPath(new URL("../../files/fixtures/workbooks/openpyxl.xlsx", import.meta.url));
  const refusal = { code: "UNSUPPORTED", message: expect.stringContaining("default engine") };
  await expect(async () => spark.read.xlsx(path).collect()).rejects.toMatchObject(refusal);
  await expect(async () => spark.range(1).write.xlsx(fresh("a.xlsx"))).rejects.toMatchObject(refusal);
});
