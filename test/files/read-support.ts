import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { RowcastError } from "rowcast";
import { afterAll, expect } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "rowcast-read-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let count = 0;

/** A path that nothing else uses. */
export function fresh(name: string): string {
  const path = join(folder, String(count++), name);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

export function file(content: string | Uint8Array, name = "data.csv"): string {
  const path = fresh(name);
  writeFileSync(path, content);
  return path;
}

/** A folder of files, by their paths inside it. */
export function tree(files: Record<string, string | Uint8Array>): string {
  const root = fresh("tree");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

let database: Promise<DuckDBInstance> | undefined;

/** A Parquet file that DuckDB writes from plain SQL, with no help from rowcast. */
export async function parquet(select: string, path = fresh("data.parquet")): Promise<string> {
  database ??= DuckDBInstance.create();
  mkdirSync(dirname(path), { recursive: true });
  const connection = await (await database).connect();
  await connection.run(`COPY (${select}) TO '${path.replaceAll("'", "''")}' (FORMAT parquet)`);
  connection.closeSync();
  return path;
}

export async function failure(action: Promise<unknown>): Promise<RowcastError> {
  const error = await action.then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(RowcastError);
  return error as RowcastError;
}

export function rejectsIn(path: string): any[] {
  const lines = readFileSync(path, "utf8").split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

export function lines(count: number, line: (i: number) => string): string {
  return Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
}
