import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { schema, t } from "rowcast";

export const Order = schema({ id: t.long, customer: t.string, prd: t.string, qty: t.int, at: t.timestamp });

const folder = mkdtempSync(join(tmpdir(), "rowcast-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const scratch = (name: string): string => join(folder, name);
export const duckdb = await (await DuckDBInstance.create()).connect();

/** Orders with 1 to 7 units, 4 on average. A customer has four orders on average, and no two share a time. */
export async function orders(rows: number, format: "parquet" | "csv"): Promise<string> {
  const path = scratch(`orders-${rows}.${format}`);
  await duckdb.run(`COPY (
    SELECT i AS id, 'customer-' || (hash(i) % ${rows / 4}) AS customer, 'product-' || (hash(i + 1) % 500) AS prd, (1 + i % 7)::INT AS qty,
      make_timestamptz(1700000000000000 + (i * 7919 % ${rows}) * 1000000)${format === "csv" ? "::TIMESTAMP" : ""} AS "at"
    FROM range(${rows}) AS numbers(i)) TO '${path}'`);
  return path;
}

export const OUTPUT = scratch("output.parquet");
export const clearOutput = (): void => rmSync(OUTPUT, { recursive: true, force: true });

/** The size of the Parquet file or folder at OUTPUT. */
export function outputBytes(): number {
  if (statSync(OUTPUT).isFile()) return statSync(OUTPUT).size;
  const parts = readdirSync(OUTPUT).filter((name) => name.endsWith(".parquet"));
  return parts.reduce((sum, name) => sum + statSync(join(OUTPUT, name)).size, 0);
}

/** A digest of the Parquet file or folder at OUTPUT, in any order. */
export async function digestOutput(): Promise<string> {
  const [[isFile]] = (await duckdb.runAndReadAll(`SELECT count(*) > 0 FROM glob('${OUTPUT}')`)).getRows();
  const sql = `SELECT count(*), sum(hash(id::BIGINT, customer, prd, qty::BIGINT, epoch_us("at"))) FROM read_parquet('${OUTPUT}${isFile ? "" : "/*.parquet"}')`;
  return (await duckdb.runAndReadAll(sql)).getRows().join();
}
