import { schema, t } from "rowcast";

export const SPARK_SELECT = String.raw`SELECT * FROM VALUES
  (1, '5" nail, C:\\x', 1.0E10D, 19.99, X'00FF', TIMESTAMP '2024-03-10 02:30:00.123Z', DATE '2024-03-10', 'a/b=c'),
  (2, '', double('NaN'), NULL, NULL, TIMESTAMP '1969-12-31 23:59:59Z', DATE '2024-03-11', NULL),
  (3, NULL, -0.5D, -1.00, X'41', NULL, DATE '2024-03-11', NULL)
  AS t(id, text, size, price, bytes, at, day, tag)`;

export const SparkRow = schema({
  id: t.int,
  text: t.string.nullable(),
  size: t.double,
  price: t.decimal(4, 2).nullable(),
  bytes: t.binary.nullable(),
  at: t.timestamp.nullable(),
  day: t.date,
  tag: t.string.nullable(),
});

const COLUMNS = ["id", "text", "size", "price", "bytes", "at", "day", "tag"];

export const SPARK_ROWS = [
  [
    1,
    '5" nail, C:\\x',
    1e10,
    "19.99",
    Uint8Array.of(0, 255),
    new Date("2024-03-10T02:30:00.123Z"),
    "2024-03-10",
    "a/b=c",
  ],
  [2, "", Number.NaN, null, null, new Date(-1000), "2024-03-11", null],
  [3, null, -0.5, "-1.00", Uint8Array.of(65), null, "2024-03-11", null],
].map((values) => Object.fromEntries(COLUMNS.map((name, i) => [name, values[i]])));

/** The statement with which Spark writes those rows, partitioned by day and tag. */
export function sparkWrite(format: string, table: string, folder: string): string {
  const options = format === "csv" ? "OPTIONS (header 'true')" : "";
  return `CREATE TABLE ${table} USING ${format} ${options} PARTITIONED BY (day, tag) LOCATION '${folder}'
    AS SELECT /*+ COALESCE(1) */ * FROM (${SPARK_SELECT})`;
}
