import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { type DataFile, dataFile } from "../../../files/listing.js";
import { storageFailure } from "../../../files/store/store.js";
import { partitionValue } from "../../../formats/rows/partitions.js";
import type { Field } from "../../../schema/data-type.js";
import { duckdb } from "../dialect.js";
import { quoteText } from "../quote.js";
import { reachablePaths } from "../s3.js";
import type { Scan, Session } from "../session.js";

const OPEN_AT_ONCE = 16;

export interface ReachableFile extends DataFile {
  /** Where DuckDB finds it. Messages name `path`. */
  readonly location: string;
}

export async function reachable(files: readonly DataFile[], session: Session): Promise<ReachableFile[]> {
  const listed = files.filter(({ stored }) => stored === undefined);
  const paths = await reachablePaths(listed, session);
  const locations = new Map(listed.map((file, i) => [file, paths[i]]));
  const reached: ReachableFile[] = [];
  for (const file of files) {
    const location = locations.get(file) ?? (file.stored || (await copied(file, session)));
    const source = location === file.path ? file : dataFile(location, file);
    reached.push({ ...file, location, open: (range) => source.open(range) });
  }
  return reached;
}

/** DuckDB reads only files, so bytes in memory are written to one for the length of the action. */
async function copied(file: DataFile, session: Session): Promise<string> {
  const path = session.temporaryPath();
  await pipeline(await file.open(), createWriteStream(path), { signal: session.run.signal }).catch((cause) => {
    throw storageFailure("copy", file.path, cause);
  });
  return path;
}

/** Exactly these files, as a SQL list. DuckDB takes every path for a glob. */
export function fileList(files: readonly ReachableFile[]): string {
  return `[${files.map(({ location }) => quoteText(location.replace(/[*?[]/g, "[$&]"))).join(", ")}]`;
}

/** What the folders give a field that the files lack. `index` is SQL for a row's file, from 0. */
export function partitionSql(files: readonly DataFile[], field: Field, index: string): string {
  const values = files.map((file) => duckdb.literal(partitionValue(file, field) ?? null, field.type));
  if (values.every((value) => value === values[0])) return values[0];
  return `[${values.join(", ")}][CAST(${index} AS BIGINT) + 1]`;
}

/** The items of a SELECT, under the names `f0`, `f1` and so on. */
export function numbered(values: readonly string[]): string {
  return values.map((value, i) => `${value} AS f${i}`).join(", ") || "NULL AS f0";
}

/** The rows of each SELECT in turn. */
export function concatenated(selects: readonly string[], fields: readonly Field[], positions = 0): Scan {
  if (selects.length > 0) return { sql: selects.join(" UNION ALL "), positions };
  return { sql: `SELECT ${numbered(fields.map(({ type }) => duckdb.literal(null, type)))} WHERE FALSE` };
}

/** Splits a list into runs of equal keys. */
export function runsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const runs: Item[][] = [];
  let last: unknown;
  for (const item of items) {
    const key = keyOf(item);
    if (runs.length > 0 && key === last) runs[runs.length - 1].push(item);
    else runs.push([item]);
    last = key;
  }
  return runs;
}

/** Maps items with bounded concurrency. The failure that is thrown is the earliest in the list. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let from = 0; from < items.length; from += OPEN_AT_ONCE) {
    signal?.throwIfAborted();
    for (const outcome of await Promise.allSettled(items.slice(from, from + OPEN_AT_ONCE).map(work))) {
      if (outcome.status === "rejected") throw outcome.reason;
      results.push(outcome.value);
    }
  }
  return results;
}
