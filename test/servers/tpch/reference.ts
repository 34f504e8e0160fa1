import { execFileSync } from "node:child_process";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { tpchExtension, tpchgen } from "../../../scripts/servers/install.js";
import { SCHEMAS } from "./tables.js";

export function generate(folder: string, scale: number) {
  execFileSync(tpchgen, ["parquet", `--scale-factor=${scale}`, `--output-dir=${folder}`], { stdio: "pipe" });
}

/** Plain DuckDB over the files in a folder, and the SQL that its tpch extension has for each query. */
export async function openReference(folder: string): Promise<{ connection: DuckDBConnection; sql: string[] }> {
  const instance = await DuckDBInstance.create(":memory:", { threads: "2", autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  await connection.run(`LOAD '${tpchExtension()}'`);
  for (const name of Object.keys(SCHEMAS))
    await connection.run(`CREATE VIEW ${name} AS FROM '${folder}/${name}.parquet'`);
  const queries = await connection.runAndReadAll("SELECT query FROM tpch_queries() ORDER BY query_nr");
  return { connection, sql: queries.getRows().map(([query]) => String(query)) };
}

/** Where two answers first differ. Spark's averages and quotients are decimals of six places, and DuckDB's doubles. */
export function difference(rows: readonly object[], reference: readonly unknown[][]): string | undefined {
  if (rows.length !== reference.length) return `${rows.length} rows, not ${reference.length}`;
  for (const [i, row] of rows.entries()) {
    const cells = Object.values(row);
    const same = (cell: unknown, j: number) =>
      typeof reference[i][j] === "number"
        ? cell !== null && Math.abs(Number(cell) - reference[i][j]) < 1e-6
        : String(cell) === String(reference[i][j]);
    if (cells.length !== reference[i].length || !cells.every(same))
      return `row ${i + 1} is ${cells}, not ${reference[i]}`;
  }
}
