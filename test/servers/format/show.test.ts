import { execFileSync } from "node:child_process";
import { Dataset } from "rowcast";
import { expect, test } from "vitest";
import { serverVariable } from "../support/env.js";

const COLUMNS = [
  "id",
  String.raw`'a\nb\tc\rd\be\u000Cf\u000Bg\u0007' AS ${"`new\nline`"}`,
  "'漢字とカナ、ＡＢ and more than twenty' AS wide",
  "concat(repeat('x', 16), '😀😀😀') AS astral",
  "if(id = 0, NULL, '') AS blank",
  "X'00FFa1' AS bytes",
  "array(1.0D, 1e7D, 1e-4D, CAST('NaN' AS DOUBLE), -0.0D, NULL) AS doubles",
  "array(0.00000001BD, 12.5BD) AS decimals",
  "map('k', array(true, NULL), 'e', NULL) AS entries",
  "named_struct('day', DATE '0987-01-02', 'inner', named_struct('bytes', X'41', 'none', CAST(NULL AS INT))) AS nested",
  "TIMESTAMP '1969-12-31 23:59:59.00012' AS at",
  "9007199254741001 AS big",
  "id + 1",
];
const CASES = [
  [20, 20],
  [1, 0],
  [2, 3],
  [0, 7],
];

const PYSPARK = `
import json, sys
from pyspark.sql import SparkSession
columns, cases = json.load(sys.stdin)
spark = SparkSession.builder.getOrCreate()
spark.conf.set("spark.sql.session.timeZone", "UTC")
rows = spark.range(3).coalesce(1).selectExpr(*columns)
json.dump([[rows._show_string(n, truncate or False) for n, truncate in cases], rows.schema.treeString()], sys.stdout)
`;

test("show and printSchema match PySpark's output", async () => {
  serverVariable("SPARK_REMOTE");
  const output = execFileSync(serverVariable("ROWCAST_PYTHON"), ["-W", "ignore", "-c", PYSPARK], {
    input: JSON.stringify([COLUMNS, CASES]),
    encoding: "utf8",
  });
  const [tables, tree] = JSON.parse(output);
  const rows = Dataset.range(3).selectExpr(...COLUMNS);
  expect(await Promise.all(CASES.map(([n, truncate]) => rows.showString(n, { truncate })))).toEqual(tables);
  const names = (text: string) => text.replace(/ = (true|false)/g, "");
  expect(names(await rows.schemaString())).toBe(names(tree));
});
