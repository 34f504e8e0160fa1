import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type CsvReadOptions, count, schema, sum, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { serverVariable } from "../support/env.js";
import { exactly, failure, scratchFiles, sparkForFile } from "./support.js";

const spark = await sparkForFile();
const apart = await sparkForFile({ sharedStorage: false });
const split = await sparkForFile({ config: { "spark.sql.files.maxPartitionBytes": 400_000 } });
const file = scratchFiles();

const Order = schema({ id: t.int, note: t.string.nullable(), price: t.double, day: t.date });
const HEADER = "id,note,price,day\n";
const order = (id: number, note: string | null, price = 1.5, day = "2024-01-31") => ({ id, note, price, day });
const rejectsIn = (path: string) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe.each([
  ["this process lists the files", spark],
  ["only the cluster sees the files", apart],
])("where %s", (_, engine) => {
  test("CSV files in different forms are each bound by name", async () => {
    file(
      "forms/a.csv",
      `${HEADER}1,"a ""b"",\r\nc",1.5,2024-01-31\n2,5" nail,1.5,2024-01-31\n\n3,"",1.5,2024-01-31\n4,,1.5,2024-01-31`,
    );
    file(
      "forms/b [1]%20é.csv",
      "\ufeff DAY ;Price;extra;ID;note\r\n31.01.2024;1.234,5;x;5;'=1\r\n01.02.2024;1.234;x;6;é\r\n",
    );
    file("forms/c.csv", Buffer.from("\ufeffOrders\n\nid\tnote\tprice\tday\n7\t€\t1.5\t2024-01-31\n", "utf16le"));
    file("forms/d.csv.gz", gzipSync(Buffer.from(`${HEADER}8,caf\xe9,1.5,2024-01-31\r`.replace("\n", "\r"), "latin1")));
    file("forms/_SUCCESS", "");
    expect(await engine.read.csv(file("forms"), Order).orderBy("id").collect()).toEqual([
      ...[order(1, 'a "b",\r\nc'), order(2, '5" nail'), order(3, ""), order(4, null)],
      ...[order(5, "=1", 1234.5), order(6, "é", 1234, "2024-02-01"), order(7, "€"), order(8, "café")],
    ]);
  });

  test("partition folders give columns, also under a glob", async () => {
    file("parted/day=2024-01-02/note=a%2Fb c/part-0.csv", "id,price\n1,1.5\n");
    file("parted/day=2024-01-03/note=__HIVE_DEFAULT_PARTITION__/part-0.csv", "id,price\n2,1.5\n");
    const rows = [order(1, "a/b c", 1.5, "2024-01-02"), order(2, null, 1.5, "2024-01-03")];
    expect(await engine.read.csv(file("parted"), Order).orderBy("id").collect()).toEqual(rows);
    expect(await engine.read.csv(`${file("parted")}/day=*3/*/*.csv`).collect()).toEqual([
      { id: "2", price: "1.5", day: "2024-01-03", note: null },
    ]);
  });

  test("a missing path is an error", async () => {
    expect(await failure(engine.read.parquet(file("nowhere"), Order).count())).toMatchObject({
      code: "FILE_NOT_FOUND",
    });
  });
});

describe("CSV", () => {
  test.each<[string, string, object]>([
    ["a cell too many", "2,a,1.5,2024-01-31,x", { code: "MALFORMED_ROW" }],
    ["a fraction for an integer", "1.5,a,1.5,2024-01-31", { code: "INVALID_VALUE", column: "id", value: "1.5" }],
    ["a missing value", "2,a,,2024-01-31", { code: "NULL_VALUE", column: "price" }],
    ["a quote that is never closed", '2,"a,1.5,2024-01-31\n3,b,1.5,2024-01-31', { code: "MALFORMED_ROW" }],
    ["a date that can be read two ways", "2,a,1.5,01/02/2024", { code: "AMBIGUOUS_INPUT", column: "day" }],
    ["a spelling that only the default engine reads", "2,a,1.5,2024-01-31 00:00 GMT", { code: "UNSUPPORTED" }],
  ])("%s stops the job with its file and line", async (name, row, expected) => {
    const path = file(`${name}.csv`, `${HEADER}1,"two\nlines",1.5,2024-01-31\n\n${row}\n`);
    expect(await failure(spark.read.csv(path, Order).select("note").count())).toMatchObject({
      ...expected,
      file: path,
      line: 5,
    });
  });

  test.each<[string, string[], [price: number, at: string][]]>([
    [
      "accounts",
      ['"($1,234.50)",31 Jan 2024 1:05 PM', '$ 2e-1,"Friday, February 2nd, 2024 12:00:09 am"', '"1,000-",20240203'],
      [
        [-1234.5, "2024-01-31T13:05Z"],
        [0.2, "2024-02-02T00:00:09Z"],
        [-1000, "2024-02-03"],
      ],
    ],
    [
      "typeset",
      ['"−1\u00a0234,5 €",4-SEPT-2024', "１２,2024-01-31"],
      [
        [-1234.5, "2024-09-04"],
        [12, "2024-01-31"],
      ],
    ],
    [
      "serial",
      ["1,45322", "2,45322.75"],
      [
        [1, "2024-01-31"],
        [2, "2024-01-31T18:00Z"],
      ],
    ],
  ])("the spellings that the first rows show are read: %s", async (name, rows, expected) => {
    // A date with a month, even a wrong one, would show that the column holds no serial numbers.
    const badDates = name === "serial" ? ["45322.x", "12345"] : ["32 Jan 2024", "1 Foo 2024", "2024-01-31 13:00 PM"];
    const goodDate = rows[0].split(",").at(-1);
    const bad = [
      ...["(-5)", "1 2", "--1", "(5"].map((price) => `${price},${goodDate}`),
      ...badDates.map((at) => `1,${at}`),
    ];
    const body = [...rows, ...bad].map((row, id) => `${id},WAHR,${row}\n`).join("");
    const Sale = schema({ id: t.int, paid: t.boolean, price: t.double, at: t.timestamp });
    const sales = spark.read.csv(file(`${name}.csv`, `id,paid,price,at\n${body}`), Sale, {
      rejects: file(`${name}.jsonl`),
    });
    expect(await sales.orderBy("id").collect()).toEqual(
      expected.map(([price, at], id) => ({ id, paid: true, price, at: new Date(at) })),
    );
    expect(rejectsIn(file(`${name}.jsonl`))).toHaveLength(bad.length);
  });

  test("a declared column that the header lacks is an error", async () => {
    expect(await failure(spark.read.csv(file("short.csv", "id,price,day\n"), Order).count())).toMatchObject({
      code: "MISSING_COLUMN",
      column: "note",
    });
  });

  test("the options override what is detected", async () => {
    const options: CsvReadOptions = {
      header: false,
      skip: 1,
      delimiter: "|",
      decimal: ",",
      dateFormat: "dd/MM/yy",
      nullValue: "NA",
      encoding: "windows-1251",
    };
    const path = file("options.csv", Buffer.from('junk\n1|NA|1,5|01/02/24\n2|"NA\xe4"|2|03/04/24\n', "latin1"));
    expect(await spark.read.csv(path, Order, options).collect()).toEqual([
      order(1, null, 1.5, "2024-02-01"),
      order(2, "NAд", 2, "2024-04-03"),
    ]);
  });

  test("rejects accounts for every row", async () => {
    const path = file(
      "mixed.csv",
      `${HEADER}1,"a\nb",1.5,2024-01-31\nx,,1.5,2024-01-31\n\n3,c\n4,,1.5,2024-02-30\n5,,1.5,2024-01-31\n`,
    );
    const rejects = file("rejects.jsonl");
    expect(await spark.read.csv(path, Order, { rejects }).collect()).toEqual([order(1, "a\nb"), order(5, null)]);
    expect(rejectsIn(rejects)).toMatchObject([
      { file: path, line: 4, column: "id", value: "x" },
      { file: path, line: 6, column: null, value: "3,c" },
      { file: path, line: 7, column: "day", value: "2024-02-30" },
    ]);
  });

  test("a file in several splits keeps its text, a late quote, a row like the header and its line numbers", async () => {
    const Code = schema({ code: t.string, n: t.int });
    const digits = Array.from({ length: 150_000 }, (_, i) => `${i},1\n`).join("");
    const totals = (path: string) =>
      split.read
        .csv(path, Code)
        .agg(($) => ({ rows: count(), n: sum($.n) }))
        .first();
    expect(await totals(file("flat.csv", `code,n\n00420,1\n${digits}"X,9",1\n`))).toEqual({
      rows: 150_002,
      n: 150_002,
    });
    const late = file("late.csv", `code,n\n${digits}"a\nb",1\ncode,n\n`);
    expect(await failure(totals(late))).toMatchObject({ code: "INVALID_VALUE", line: 150_004 });
  });
});

test("a JSON array is read below a comment and inside a code fence", async () => {
  const path = file("fenced.json", '```json\n// ids\n[\n  {"id": 1},\n  {"id": 2}\n]\n```\n');
  expect(
    await spark.read
      .json(path, schema({ id: t.int }))
      .orderBy("id")
      .collect(),
  ).toEqual([{ id: 1 }, { id: 2 }]);
});

describe("JSON", () => {
  const Cart = schema({
    id: t.bigint,
    items: t.array(t.struct({ qty: t.int })),
    tags: t.map(t.int, t.string).nullable(),
  });

  test("lines and arrays bind by name, exactly", async () => {
    file("carts/a.jsonl", '{"ID":9007199254741001,"items":[{" Qty":2.0,"more":1}],"tags":{"7":"x"}}\r\n\n');
    file("carts/b.json", '[\n  {"id": "2", "items": []}\n]\n');
    expect(await spark.read.json(file("carts"), Cart).orderBy("id").collect()).toEqual([
      { id: 2n, items: [], tags: null },
      { id: 9007199254741001n, items: [{ qty: 2 }], tags: new Map([[7, "x"]]) },
    ]);
  });

  test("each bad row is named with its line and the path to its value", async () => {
    const good = '{"id":1,"items":[]}';
    const bad = [
      '{"id":1,"items":[{"qty":1},{"qty":1.5}]}',
      '{"id":1,"items":[null]}',
      '{"id":1,"items":{}}',
      good + good,
      "[1]",
      '{"id":',
    ];
    const paths = [file("bad/a.jsonl", [good, ...bad].join("\n")), file("bad/b.json", `[\n${good},\n\n${bad[0]}]`)];
    const rejects = file("rejects.jsonl");
    expect(await spark.read.json(paths, Cart, { rejects }).count()).toBe(2);
    expect(rejectsIn(rejects).map(({ line, column }) => [line, column])).toEqual([
      [2, "items[1].qty"],
      [3, "items[0]"],
      [4, "items"],
      [5, null],
      [6, null],
      [7, null],
      [4, "items[1].qty"],
    ]);
  });
});

describe("Parquet", () => {
  const script = `
import sys, pyarrow as pa, pyarrow.parquet as pq
def write(name, options={}, **columns): pq.write_table(pa.table(columns), f"{sys.argv[1]}/{name}.parquet", **options)
for unit, scale in [("ms", 1), ("us", 1000), ("ns", 10**6)]:
    write(f"times/{unit}", at=pa.array([1700000000123 * scale], pa.timestamp(unit)))
write("times/int96", {"use_deprecated_int96_timestamps": True}, at=pa.array([1700000000123], pa.timestamp("ms")))
write("grown/a", n=pa.array([1], pa.int32()))
write("grown/b", note=["x", None], N=pa.array([2, 9007199254741001], pa.int64()))`;
  for (const name of ["times/x", "grown/x"]) file(name);
  execFileSync(serverVariable("ROWCAST_PYTHON"), ["-c", script, file(".")]);

  test("timestamps in every unit are the same instant", async () => {
    const rows = await spark.read.parquet(file("times"), schema({ at: t.timestamp })).collect();
    expect(exactly(rows)).toEqual(Array(4).fill({ at: "1700000000123000 µs" }));
  });

  test("files whose columns differ are bound by name, and no number is rounded", async () => {
    const exact = schema({ n: t.bigint, note: t.string.nullable() });
    expect(await spark.read.parquet(file("grown"), exact).orderBy("n").collect()).toEqual([
      { n: 1n, note: null },
      { n: 2n, note: "x" },
      { n: 9007199254741001n, note: null },
    ]);
    const place = { file: file("grown/b.parquet"), line: 2 };
    expect(await failure(spark.read.parquet(file("grown"), schema({ n: t.long })).count())).toMatchObject({
      code: "INVALID_VALUE",
      column: "n",
      ...place,
    });
    expect(await failure(spark.read.parquet(place.file, schema({ note: t.string })).count())).toMatchObject({
      code: "NULL_VALUE",
      ...place,
    });
  });

  test("a file in another format is an error", async () => {
    expect(await failure(spark.read.parquet(file("text.parquet", HEADER), Order).count())).toMatchObject({
      code: "INVALID_FILE",
    });
  });
});
