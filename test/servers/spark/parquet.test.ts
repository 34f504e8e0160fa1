import { schema, t } from "rowcast";
import { expect, test } from "vitest";
import { parquetCases, pyarrow } from "../../files/parquet-cases.js";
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
