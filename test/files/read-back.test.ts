import { Dataset, read, schema, t } from "rowcast";
import { expect, test } from "vitest";
import { fresh } from "./read-support.js";

const TEXTS = [
  "",
  null,
  "null",
  '5" nail',
  "a\nb",
  "a\r\nb",
  " pad ",
  " ",
  'C:\\"',
  "=1+1",
  "'=1",
  "a,b;c",
  "#",
  "\0",
  null,
];

const Wide = schema({
  text: t.string.nullable(),
  n: t.bigint.nullable(),
  x: t.double.nullable(),
  d: t.decimal(30, 10).nullable(),
  day: t.date.nullable(),
  at: t.timestamp.nullable(),
  bytes: t.binary.nullable(),
  nested: t.map(t.int, t.array(t.struct({ s: t.string, at: t.timestamp, x: t.double }).nullable())).nullable(),
});

const at = new Date("1969-12-31T23:59:59.999Z");
const WIDE = [
  { text: "a", n: -(2n ** 63n), x: 1.234, d: "12345678901234567890.0123456789", day: "0001-01-01", at },
  { x: Number.NaN, bytes: Uint8Array.of(0, 255), nested: new Map([[2, [null, { s: '"\n', at, x: -Infinity }]]]) },
  { x: -0, bytes: new Uint8Array(), nested: new Map() },
  {},
];

test.each<["csv" | "json" | "parquet", string, object]>([
  ["csv", "out.csv", {}],
  ["csv", "out.tsv.gz", {}],
  ["csv", "sheet.csv", { forSpreadsheet: true }],
  ["json", "out.jsonl", {}],
  ["parquet", "out.parquet", {}],
])("%s reads back from %s what was written", async (format, name, options) => {
  const texts = TEXTS.map((text) => ({ text }));
  const datasets: [any[], any][] = [
    [texts, schema({ text: t.string.nullable() })],
    [texts.map((row, i) => ({ ...row, i })), schema({ text: t.string.nullable(), i: t.int })],
    [WIDE, Wide],
  ];
  for (const [rows, declared] of datasets) {
    const [path, dataset] = [fresh(name), Dataset.from(rows, declared)];
    await dataset.write[format](path, options);
    expect(await read[format](path, declared).collect()).toEqual(dataset.toArray());
  }
});
