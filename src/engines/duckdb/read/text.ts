// CSV and JSON have two readers. The careful one, in src/files, defines what a file means. DuckDB's own is several
// times faster, and is trusted only while every value is in a plain spelling on which the two agree.

import { isPinned } from "../../../formats/rows/pinned.js";
import type { Reading } from "../../../formats/rows/reading.js";
import { endsInLongLine } from "../../../formats/text/bytes.js";
import type { FileSource } from "../../../plan/nodes.js";
import type { Row } from "../../../schema/data-type.js";
import type { Scan, Session } from "../session.js";
import { ReaderFallback } from "./fallback.js";
import { concatenated, inParallel, type ReachableFile, runsOf } from "./files.js";
import { NOT_PLAIN } from "./plain.js";

/** One file, and the ways to read it. */
export interface TextPart {
  readonly file: ReachableFile;
  /** Absent if the start of the file already rules out DuckDB's reader. */
  readonly fast?: FastRead | undefined;
  careful(): AsyncIterable<Row[]>;
}

export interface FastRead {
  /** Files with one key can share a SELECT. */
  readonly key: string;
  readonly gzip: boolean;
  /** A SELECT that fails unless everything in the files is plain. */
  select(files: readonly ReachableFile[]): string;
}

/** Below this many bytes, trying the files first costs less than the risk of running the action twice. */
const SMALL = 256 * 1024;
/** Planning a column takes DuckDB about as long as the careful reader takes for this many bytes. */
const WIDE = { columns: 50, bytesPerColumn: 16 * 1024 };
const LONG_LINE = 1024 * 1024;
const READER_FAILURE = new RegExp(`${NOT_PLAIN}|csv|json|gzip|unicode|line size|while it was streamed`, "i");

const doubted = new WeakSet<FileSource>();

export async function scanText(
  found: readonly TextPart[],
  source: FileSource,
  { fields, signal }: Reading,
  session: Session,
): Promise<Scan> {
  const size = found.reduce((sum, { file }) => sum + file.size, 0);
  const worthPlanning = fields.length <= WIDE.columns || size >= fields.length * WIDE.bytesPerColumn;
  const parts = await inParallel(
    found,
    async (part) => (worthPlanning && (await endsWell(part, signal)) ? part : careful(part)),
    signal,
  );
  const hopeful = size >= SMALL && session.repeatable && !doubted.has(source) && !isPinned(source);
  if (hopeful && parts.some(({ fast }) => fast))
    session.onFailure((error) => {
      if (doubted.has(source) || !READER_FAILURE.test(String(error.cause))) return undefined;
      doubted.add(source);
      return new ReaderFallback();
    });

  const settled: TextPart[] = [];
  for (const run of runsOf(parts, keyOf)) settled.push(...(hopeful ? run : await tried(run, session)));
  const selects: string[] = [];
  for (const run of runsOf(settled, keyOf)) {
    const loaded = run[0].fast ? undefined : await session.load(carefulRows(run), { fields, scalar: false });
    if (loaded && run.length === parts.length) return loaded;
    selects.push(loaded ? withoutPositions(loaded, fields.length) : fastSelect(run));
  }
  return concatenated(selects, fields);
}

/** DuckDB takes a gzip file that is cut short for a whole one, and drops a last line that outgrows its buffer. */
async function endsWell({ file, fast }: TextPart, signal: AbortSignal | undefined): Promise<boolean> {
  return fast !== undefined && !(await endsInLongLine(file, fast.gzip, LONG_LINE, signal));
}

function careful(part: TextPart): TextPart {
  return { ...part, fast: undefined };
}

function keyOf({ fast }: TextPart): string | undefined {
  return fast?.key;
}

function fastSelect(run: readonly TextPart[]): string {
  return (run[0].fast as FastRead).select(run.map(({ file }) => file));
}

/** Runs DuckDB's reader over the files, and takes the fast way from those on which it fails. */
async function tried(run: readonly TextPart[], session: Session): Promise<readonly TextPart[]> {
  if (!run[0].fast) return run;
  try {
    await session.query(`SELECT count(*) FROM (${fastSelect(run)})`);
    return run;
  } catch {
    session.run.signal?.throwIfAborted();
    if (run.length === 1) return [careful(run[0])];
    const half = run.length >> 1;
    return [...(await tried(run.slice(0, half), session)), ...(await tried(run.slice(half), session))];
  }
}

async function* carefulRows(run: readonly TextPart[]): AsyncGenerator<Row[]> {
  for (const part of run) yield* part.careful();
}

function withoutPositions({ sql }: Scan, count: number): string {
  return `SELECT ${Array.from({ length: count || 1 }, (_, i) => `#${i + 1} AS f${i}`).join(", ")} FROM (${sql})`;
}
