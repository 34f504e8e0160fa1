import { readFileSync, writeFileSync } from "node:fs";
import { Dataset, read, schema, t } from "rowcast";
import { expect, test } from "vitest";
import { parquetCases, pyarrow } from "./parquet-cases.js";
import { failure, fresh, parquet } from "./read-support.js";

parquetCases(read);

test("a schema may leave a wide decimal out", async () => {
  expect(await read.parquet(pyarrow("wide-decimal"), schema("id INT")).collect()).toEqual([{ id: 1 }]);
});

test("an encoding that cannot be read is named", async () => {
  expect((await failure(read.parquet(pyarrow("split-integers")).collect())).message).toContain("BYTE_STREAM_SPLIT");
});

test.each([
  ["UUID", "[{id: uuid()}]"],
  ["TIME", "TIME '10:00:00'"],
  ["INTERVAL", "INTERVAL 1 DAY"],
])("an overwrite may not turn a %s into text", async (type, value) => {
  const path = await parquet(`SELECT ${value} AS v`);
  const error = await failure(read.parquet(path).write.parquet(path, { mode: "overwrite" }));
  expect(error).toMatchObject({ code: "UNDECLARED_COLUMNS", column: "v", message: expect.stringContaining(type) });
});

test("a path that names a partition tells the empty string from null", async () => {
  const [root, Row] = [fresh("run=1/t"), schema({ id: t.int, tag: t.string.nullable() })];
  const rows = [
    { id: 1, tag: "" },
    { id: 2, tag: null },
  ];
  await Dataset.from(rows, Row).write.parquet(root, { partitionBy: ["tag"] });
  expect(await read.parquet(`${root}/tag=__HIVE_DEFAULT_PARTITION__`, Row).orderBy("id").collect()).toEqual(rows);
});

test.each<[string, any, unknown]>([
  ["999::INT", t.decimal(5, 2), "999.00"],
  ["-999.9::DECIMAL(20,1)", t.decimal(5, 2), "-999.90"],
  ["12::DECIMAL(30,0)", t.int, 12],
  ["4000000000::UINTEGER", t.long, 4e9],
])("statistics prove that %s fits", async (value, type, expected) => {
  const path = await parquet(`SELECT ${value} AS v`);
  expect(await read.parquet(path, schema({ v: type })).collect()).toEqual([{ v: expected }]);
});

test.each<[string, any]>([
  ["1000::INT", t.decimal(5, 2)],
  ["-1000::DECIMAL(20,1)", t.decimal(5, 2)],
  ["2147483648::DECIMAL(30,0)", t.int],
  ["4000000000::UINTEGER", t.int],
  ["18446744073709551615::UBIGINT", t.bigint],
])("statistics do not hide that %s is too large", async (value, type) => {
  const path = await parquet(`SELECT ${value} AS v`);
  expect(await failure(read.parquet(path, schema({ v: type })).count())).toMatchObject({
    code: "INVALID_VALUE",
    line: 1,
  });
});

test("a column that the statistics prove is not read for its check", async () => {
  const path = await parquet("SELECT range AS n, DATE '2024-01-01' + range::INT AS day FROM range(5000)");
  const bytes = readFileSync(path);
  const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  writeFileSync(path, bytes.fill(0xff, 4, footer));
  const rows = read.parquet(path, schema({ n: t.int, day: t.date }));
  expect(await rows.count()).toBe(5000);
  await expect(rows.collect()).rejects.toMatchObject({ code: "INVALID_FILE" });
});

test("a time in milliseconds that overflows is blamed on its file", async () => {
  const path = pyarrow("far-millis");
  expect(await failure(read.parquet(path).collect())).toMatchObject({ code: "INVALID_VALUE", file: path });
});

test("a filter on local nanoseconds sees their instants", async () => {
  const path = await parquet("SELECT TIMESTAMP_NS '2024-07-01 12:00:00' AS t");
  const rows = read.parquet(path, schema({ t: t.timestamp }), { timeZone: "+05:30" });
  expect(await rows.where("t < TIMESTAMP '2024-07-01 07:00:00'").collect()).toEqual([
    { t: new Date("2024-07-01T06:30Z") },
  ]);
});
