// Small files beside a checkpoint, which only the cluster may be able to reach.
import type { RowcastError } from "../../../errors/error.js";
import { LONG, STRING } from "../../../schema/data-type.js";
import { projection } from "../connect/messages.js";
import type { Query } from "../query.js";
import { filesRelation, globRelation, literalGlob } from "../storage.js";
import { text } from "../syntax.js";
import { runWrite } from "../write/job.js";

/** The result, or `undefined` if a path is not there. */
function unlessNotFound<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: RowcastError) => (error.code === "FILE_NOT_FOUND" ? undefined : Promise.reject(error)));
}

export async function exists({ session, run }: Query, path: string): Promise<boolean> {
  return (await unlessNotFound(session.schema(filesRelation("binaryFile", [path]), run.signal))) !== undefined;
}

/** The lines of a file, or of the files in a folder. */
export async function readLines(query: Query, path: string): Promise<string[]> {
  const sql = `SELECT value FROM ${query.table(filesRelation("text", [path]))}`;
  const rows = await unlessNotFound(query.rows<{ line: string }>(sql, [{ name: "line", type: STRING }]));
  return rows?.map(({ line }) => line) ?? [];
}

/** The entries of one of Spark's logs, by batch. */
export async function readLog(query: Query, log: string): Promise<Map<number, string>> {
  // Spark deletes old entries while the query runs.
  const relation = filesRelation("text", [log], { wholetext: "true", ignoreMissingFiles: "true" });
  const sql = `SELECT name, value FROM ${query.table(projection(relation, ["_metadata.file_name AS name", "value"]))}`;
  const fields = ["name", "entry"].map((name) => ({ name, type: STRING }));
  const rows = await unlessNotFound(query.rows<{ name: string; entry: string }>(sql, fields));
  return new Map(rows?.flatMap(({ name, entry }) => (/^\d+$/.test(name) ? [[Number(name), entry]] : [])));
}

/** The last batch of a query that this process has handled. */
export class Bookmark<Value extends { readonly batch: number }> {
  #slot = 0;

  constructor(private readonly folder: string) {}

  async read(query: Query): Promise<Value | undefined> {
    let newest: Value | undefined;
    for (const slot of [0, 1]) {
      const [line] = await readLines(query, `${this.folder}/${slot}`);
      const value: Value | undefined = line === undefined ? undefined : JSON.parse(line);
      if (value && (!newest || value.batch > newest.batch)) [newest, this.#slot] = [value, 1 - slot];
    }
    return newest;
  }

  /** Writes alternate between two files, so that one is always complete. */
  async write(query: Query, value: Value): Promise<void> {
    await writeLine(query, `${this.folder}/${this.#slot}`, JSON.stringify(value));
    this.#slot = 1 - this.#slot;
  }
}

/** Replaces a folder by one that holds this line. That is not atomic: a crash may leave it empty. */
export async function writeLine(query: Query, path: string, line: string): Promise<void> {
  await runWrite(query, `SELECT ${text(line)}`, { source: "text", path, mode: "SAVE_MODE_OVERWRITE" }, undefined);
}

/** The newest batch in one of Spark's logs, or -1. */
export async function lastBatch(query: Query, log: string): Promise<number> {
  const batch = "try_cast(substring_index(path, '/', -1) AS BIGINT)";
  const sql = `SELECT max(${batch}) FROM ${query.table(filesRelation("binaryFile", [log]))}`;
  return (await unlessNotFound(numberOf(query, sql))) ?? -1;
}

/** Whether a file sink has logged a later batch. Spark reads no file of that log, but says if a glob matches one. */
export async function holdsBatchAfter({ session, run }: Query, folder: string, batch: number): Promise<boolean> {
  const glob = `${literalGlob(folder)}/_spark_metadata/{${numbersFrom(batch + 1)}}{,.compact}`;
  return (await unlessNotFound(session.schema(globRelation("binaryFile", [glob]), run.signal))) !== undefined;
}

/** Globs for a number and all greater ones: those that first differ at each digit, and the longer. */
export function numbersFrom(least: number): string[] {
  const digits = String(least);
  const any = (count: number): string => "[0-9]".repeat(count);
  const greater = [...digits].flatMap((digit, i) =>
    digit === "9" ? [] : `${digits.slice(0, i)}[${Number(digit) + 1}-9]${any(digits.length - i - 1)}`,
  );
  return [digits, ...greater, `${any(digits.length + 1)}*`];
}

export async function numberOf(query: Query, sql: string): Promise<number | undefined> {
  const [{ value }] = await query.rows<{ value: number | null }>(sql, [
    { name: "value", type: { ...LONG, nullable: true } },
  ]);
  return value ?? undefined;
}
