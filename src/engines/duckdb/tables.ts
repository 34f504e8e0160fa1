import type { DuckDBConnection } from "@duckdb/node-api";
import { type Field, type Layout, NULL } from "../../schema/data-type.js";
import { duckdb } from "./dialect.js";
import type { Driver } from "./driver.js";
import type { Scan } from "./session.js";
import { encoder } from "./vectors/encode.js";
import { CHUNK_ROWS } from "./vectors/memory.js";

/** An appender holds rows in memory that cannot spill, until it is flushed. */
const MAX_UNFLUSHED_BYTES = 16 * 2 ** 20;

export function createTable(table: string, fields: readonly Field[]): string {
  const types = fields.length > 0 ? fields.map(({ type }) => type) : [NULL];
  return `CREATE TABLE ${table} (${types.map((type, i) => `f${i} ${duckdb.type(type)}`).join(", ")})`;
}

/** Reads the first `width` columns of a table, f0, f1, ..., in the order in which it was filled. */
export function scanTable(table: string, width: number): Scan {
  const columns = Array.from({ length: width }, (_, i) => `f${i}`);
  return { sql: `SELECT ${[...columns, "rowid"].join(", ")} FROM ${table}`, positions: 1 };
}

export interface Appender {
  append(rows: readonly unknown[]): void;
  /** Flushes the buffered rows. */
  finish(): void;
  /** Drops the buffered rows. */
  discard(): void;
}

export async function openAppender(
  { api, raw }: Driver,
  connection: DuckDBConnection,
  table: string,
  layout: Layout,
): Promise<Appender> {
  const appender = await connection.createAppender(table);
  const chunk = api.DuckDBDataChunk.create(
    Array.from({ length: appender.columnCount }, (_, i) => appender.columnType(i)),
  );
  const encode = encoder(raw, layout);
  let unflushed = 0;
  return {
    append(rows) {
      for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
        unflushed += encode(chunk.chunk, rows.length <= CHUNK_ROWS ? rows : rows.slice(start, start + CHUNK_ROWS));
        appender.appendDataChunk(chunk);
        chunk.reset();
        if (unflushed < MAX_UNFLUSHED_BYTES) continue;
        appender.flushSync();
        unflushed = 0;
      }
    },
    finish: () => appender.closeSync(),
    discard() {
      appender.clear();
      appender.closeSync();
    },
  };
}
