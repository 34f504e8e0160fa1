// CSV and JSON have two readers. The JavaScript one defines what a file means. DuckDB's own is several times faster, and
// is trusted only with rows whose values are plain: in spellings on which the two agree.

import { isListed } from "../../../formats/rows/listed-source.js";
import type { Reading } from "../../../formats/rows/reading.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Row } from "../../../schema/data-type.js";
import { columnNames, type Scan, type Session } from "../session.js";
import { ReaderFallback } from "./fallback.js";
import { concatenated, inParallel, type ReachableFile, runsOf } from "./files.js";
import { guardedSelect, type NativeRows, NOT_PLAIN } from "./guard.js";
import { type MixedRead, scanMixed } from "./mixed.js";

/** One file, and the ways to read it. */
export interface TextPart {
  readonly file: ReachableFile;
  /** Absent if the start of the file already rules out DuckDB's reader. */
  readonly native?: NativeRead | undefined;
  /** The JavaScript reader. */
  rows(): AsyncIterable<Row[]>;
}

export interface NativeRead extends MixedRead {
  /** What DuckDB opens: the file itself, or a copy in UTF-8. */
  readonly file: ReachableFile;
  /** Files with one key can share a SELECT. */
  readonly key: string;
  /** DuckDB takes a gzip file that is cut short for a whole one, and drops a last line that outgrows its buffer. */
  endsWell(): Promise<boolean>;
  rows(files: readonly ReachableFile[]): NativeRows;
}

/** Below this many bytes, trying the files first costs less than the risk of running the action twice. */
export const SMALL = 256 * 1024;
/** Up to this many bytes are loaded into a table in advance, in case some rows are not plain. */
const MAX_PRELOADED_BYTES = 256 * 2 ** 20;
/** Planning a column takes DuckDB about as long as the JavaScript reader takes for this many bytes. */
const WIDE = { columns: 50, bytesPerColumn: 16 * 1024 };
const READER_FAILURE = new RegExp(`${NOT_PLAIN}|csv|json|gzip|unicode|line size|while it was streamed`, "i");

/** The sources on which DuckDB's reader has failed. */
const failed = new WeakSet<FileSource>();

export async function scanText(
  found: readonly TextPart[],
  source: FileSource,
  reading: Reading,
  session: Session,
): Promise<Scan> {
  const { fields, signal, reject } = reading;
  const size = found.reduce((sum, { file }) => sum + file.size, 0);
  const worthPlanning = fields.length <= WIDE.columns || size >= fields.length * WIDE.bytesPerColumn;
  const parts = await inParallel(
    found,
    async (part) => (worthPlanning && (await part.native?.endsWell()) ? part : { ...part, native: undefined }),
    signal,
  );
  const expectsBadRows = reject !== undefined && size <= MAX_PRELOADED_BYTES;
  const optimistic = size >= SMALL && session.repeatable && !expectsBadRows && !failed.has(source) && !isListed(source);
  if (optimistic && parts.some(({ native }) => native))
    session.onFailure((error) => {
      if (failed.has(source) || !READER_FAILURE.test(String(error.cause))) return undefined;
      failed.add(source);
      return new ReaderFallback();
    });

  // Without rejects, the JavaScript reader may stop at an early row, so a large file is left to it.
  const canMix = ({ native, file }: TextPart): boolean =>
    native !== undefined && file.size >= SMALL && (reject !== undefined || file.size <= MAX_PRELOADED_BYTES);
  const suspect = (part: TextPart): boolean =>
    canMix(part) && (expectsBadRows || (failed.has(source) && parts.length === 1));
  const fallbacks = new Set(parts.filter((part) => !part.native || suspect(part)));
  const keyOf = (part: TextPart): unknown => (fallbacks.has(part) ? canMix(part) && part : part.native?.key);
  if (!optimistic)
    for (const run of runsOf(parts, keyOf))
      if (!fallbacks.has(run[0])) for (const part of await failing(run, session)) fallbacks.add(part);

  const selects: string[] = [];
  for (const run of runsOf(parts, keyOf)) {
    const [first] = run;
    if (!fallbacks.has(first)) {
      selects.push(nativeSelect(run));
      continue;
    }
    const mixed = first.native && canMix(first) && (await scanMixed(first.native, first.file, reading, session));
    const loaded = mixed || (await session.load(javaScriptRows(run), { fields, scalar: false }));
    if (run.length === parts.length) return loaded;
    selects.push(`SELECT ${columnNames(fields).join(", ") || "NULL AS f0"} FROM (${loaded.sql})`);
  }
  return concatenated(selects, fields);
}

function nativeSelect(run: readonly TextPart[]): string {
  return guardedSelect((run[0].native as NativeRead).rows(run.map(({ native }) => (native as NativeRead).file)));
}

/** The files on which DuckDB's reader fails, by bisection. */
async function failing(run: readonly TextPart[], session: Session): Promise<readonly TextPart[]> {
  try {
    await session.query(`SELECT count(*) FROM (${nativeSelect(run)})`);
    return [];
  } catch {
    session.run.signal?.throwIfAborted();
    if (run.length === 1) return run;
    const half = run.length >> 1;
    return [...(await failing(run.slice(0, half), session)), ...(await failing(run.slice(half), session))];
  }
}

async function* javaScriptRows(run: readonly TextPart[]): AsyncGenerator<Row[]> {
  for (const part of run) yield* part.rows();
}
