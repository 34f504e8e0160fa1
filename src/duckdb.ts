import type { SqlEngine } from "../types/index.js";
import { createEngine } from "./dataset/engine.js";
import { createSql } from "./dataset/sources/sql.js";
import { openBackend } from "./engines/duckdb/backend.js";
import type { DuckDBOptions } from "./engines/duckdb/options.js";

export type { DuckDBOptions };

/**
 * Opens a DuckDB engine of its own, with its own limits. It does not keep the process alive.
 *
 * @example
 * const engine = await open({ memoryLimit: "512MB" });
 * await engine.range(1_000_000).replicate(3).write.parquet("ids.parquet");
 * await engine.close();
 */
export async function open(options?: DuckDBOptions): Promise<SqlEngine> {
  const backend = await openBackend(options);
  return { ...createEngine(backend), sql: createSql(backend) } satisfies Record<keyof SqlEngine, unknown> as SqlEngine;
}
