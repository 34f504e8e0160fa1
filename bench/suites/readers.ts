import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { type CsvReadOptions, parseCsv, read, schema, t } from "rowcast";
import { clearOutput, duckdb, OUTPUT, outputBytes, scratch } from "../support/data.js";
import { digestRows, type Figure, race } from "../support/race.js";

const ROWS = Number(process.env.ROWCAST_BENCH_ROWS ?? 1_000_000);
const count = (rows: number): string => (rows === 1e6 ? "1 million" : rows.toLocaleString("en"));

const Sale = schema({ id: t.long, customer: t.string, qty: t.int, price: t.decimal(10, 2), day: t.date });
const SALE_COLUMNS = "columns = {id: 'BIGINT', customer: 'VARCHAR', qty: 'INT', price: 'DECIMAL(10,2)', day: 'DATE'}";
const sales = (rows: number): string => `SELECT i AS id, 'customer ' || hash(i) % 50000 AS customer,
  CAST(1 + hash(i + 1) % 9 AS INT) AS qty, CAST(hash(i + 2) % 500000 / 100 AS DECIMAL(10,2)) AS price,
  DATE '2024-01-01' + CAST(hash(i + 3) % 366 AS INT) AS day FROM range(${rows}) AS t(i)`;

const Cart = schema({
  id: t.long,
  customer: t.string,
  items: t.array(t.struct({ sku: t.string, qty: t.int, price: t.double })),
});
const CART_COLUMNS =
  "columns = {id: 'BIGINT', customer: 'VARCHAR', items: 'STRUCT(sku VARCHAR, qty INT, price DOUBLE)[]'}";
const CARTS = `SELECT id, customer, list_transform(range(1 + qty % 3),
  lambda k: {sku: 'sku-' || hash(id + k) % 2000, qty: qty + k, price: CAST(price AS DOUBLE)}) AS items FROM (${sales(ROWS)})`;

async function input(name: string, select: string, settings: string, lastLine = ""): Promise<string> {
  const path = scratch(name);
  await duckdb.run(`COPY (${select}) TO '${path}' (${settings})`);
  appendFileSync(path, lastLine);
  return path;
}

async function digest(): Promise<string> {
  const sql = `SELECT count(*), sum(hash(CAST(row AS VARCHAR))) FROM '${OUTPUT}' AS row`;
  return (await duckdb.runAndReadAll(sql)).getRows().join();
}

function againstSql(work: string, ours: () => Promise<unknown>, select: string): Promise<Figure[]> {
  const idioms = [() => duckdb.run(`COPY (${select}) TO '${OUTPUT}'`)];
  const peers = [{ name: "unchecked hand-written DuckDB SQL", target: 2, idioms }];
  return race<unknown>({
    work: `${work}, ${count(ROWS)} rows`,
    ours,
    peers,
    digest,
    size: outputBytes,
    reset: clearOutput,
    rounds: 7,
  });
}

interface Dialect {
  readonly name: string;
  /** The columns that are spelt otherwise, as the items of a REPLACE. */
  readonly spelt?: string;
  /** The settings of `COPY`, and those of the peer's `read_csv`. */
  readonly written?: string;
  readonly settings: string;
  /** The peer's SQL for a price that it must read as text. */
  readonly price?: string;
  readonly options?: CsvReadOptions;
  save?(text: string): string | Buffer;
}

const DIALECTS: readonly Dialect[] = [
  {
    name: "semicolons, decimal commas and `31.05.2024`",
    spelt: "replace(CAST(price AS VARCHAR), '.', ',') AS price",
    written: "DELIMITER ';', DATEFORMAT '%d.%m.%Y'",
    settings: "delim = ';', decimal_separator = ',', dateformat = '%d.%m.%Y'",
  },
  {
    name: "`$1,234.50` and `May 31, 2024`",
    spelt: "'$' || format('{:,.2f}', price) AS price",
    written: "DATEFORMAT '%b %-d, %Y'",
    settings: "dateformat = '%b %-d, %Y'",
    price: "CAST(replace(price[2:], ',', '') AS DECIMAL(10,2))",
  },
  {
    name: "tabs and the `dateFormat` `dd/MM/yy`",
    written: "DELIMITER '\t', DATEFORMAT '%d/%m/%y'",
    settings: "delim = '\t', dateformat = '%d/%m/%y'",
    options: { dateFormat: "dd/MM/yy" },
  },
  { name: "a title above its header", settings: "skip = 2", save: (text) => `Sales of 2024\nAll shops\n${text}` },
  {
    name: "accents in Windows-1252",
    spelt: "replace(customer, 'customer', 'Müller') AS customer",
    settings: "encoding = 'latin-1'",
    save: (text) => Buffer.from(text, "latin1"),
  },
  { name: "UTF-16", settings: "encoding = 'utf-16'", save: (text) => Buffer.from(`\ufeff${text}`, "utf16le") },
];

async function csvDialect({ name, spelt, written, settings, price, options, save }: Dialect): Promise<Figure[]> {
  const select = `SELECT * REPLACE (${spelt ?? "id AS id"}) FROM (${sales(ROWS)})`;
  const path = await input("dialect.csv", select, written ?? "FORMAT csv");
  if (save) writeFileSync(path, save(readFileSync(path, "utf8")));
  const columns = price ? SALE_COLUMNS.replace("DECIMAL(10,2)", "VARCHAR") : SALE_COLUMNS;
  return againstSql(
    `CSV with ${name} to Parquet`,
    () => read.csv(path, Sale, options).write.parquet(OUTPUT),
    `SELECT * REPLACE (${price ?? "price"} AS price) FROM read_csv('${path}', header = true, auto_detect = false, ${columns}, ${settings})`,
  );
}

async function oneBadRow(): Promise<Figure[]> {
  const path = await input("one-bad.csv", sales(ROWS), "FORMAT csv", "0,customer 0,many,1.00,2024-01-01\n");
  const rejects = `${path}.rejects`;
  return againstSql(
    "CSV with one bad row at its end, and `rejects`, to Parquet",
    () => read.csv(path, Sale, { rejects }).write.parquet(OUTPUT),
    `FROM read_csv('${path}', header = true, auto_detect = false, ${SALE_COLUMNS}, store_rejects = true)`,
  );
}

async function nestedJson(name: string, format: "array" | "newline_delimited"): Promise<Figure[]> {
  const path = await input(`carts-${format}.json`, CARTS, `FORMAT json, ARRAY ${format === "array"}`);
  return againstSql(
    `${name} with an array of structs, through \`inline\`, to Parquet`,
    () => read.json(path, Cart).selectExpr("id", "customer", "inline(items)").write.parquet(OUTPUT),
    `SELECT id, customer, unnest(items, recursive := true) FROM read_json('${path}', format = '${format}', ${CART_COLUMNS})`,
  );
}

async function textInMemory(): Promise<Figure[]> {
  const text = readFileSync(await input("sales.csv", sales(ROWS / 2), "FORMAT csv"), "utf8");
  // Papa Parse has no decimals, and leaves a day as text.
  const Parsed = schema({ id: t.long, customer: t.string, qty: t.int, price: t.double, day: t.date });
  const papa = () => Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  return race<readonly unknown[]>({
    work: `\`parseCsv\` with a schema, ${count(ROWS / 2)} rows`,
    ours: () => parseCsv(text, Parsed).toArray(),
    peers: [{ name: "Papa Parse with `dynamicTyping`", target: 1, idioms: [papa] }],
    digest: digestRows,
    rounds: 5,
  });
}

export default async (): Promise<Figure[]> => {
  const figures: Figure[] = [];
  for (const dialect of DIALECTS) figures.push(...(await csvDialect(dialect)));
  return [
    ...figures,
    ...(await oneBadRow()),
    ...(await nestedJson("a JSON array", "array")),
    ...(await nestedJson("JSON Lines", "newline_delimited")),
    ...(await textInMemory()),
  ];
};
