import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";

export interface Bytes {
  readonly gzip: boolean;
  /** The start of the content, which `chunks` gives as well. */
  readonly start: Buffer;
  /** It must be iterated: leaving the loop closes the file. */
  readonly chunks: AsyncIterable<Buffer>;
}

const ENOUGH_TO_RECOGNISE = 16;
/** DuckDB is not trusted with longer lines. */
export const LONG_LINE = 1024 * 1024;
const CHUNK = 128 * 1024;

/** A file's content, unpacked if it is gzip, whatever its name. */
export async function openBytes(file: DataFile): Promise<Bytes> {
  const stored = await peek(explained(file, () => file.open()));
  if (stored.start[0] !== 0x1f || stored.start[1] !== 0x8b) return { ...stored, gzip: false };
  // A failure anywhere in the pipeline surfaces where its last stream is read.
  const unpack = async (): Promise<Readable> =>
    pipeline(Readable.from(stored.chunks), createGunzip({ chunkSize: CHUNK }), () => {});
  return { ...(await peek(explained(file, unpack))), gzip: true };
}

/**
 * Whether the last `LONG_LINE` bytes of the content, if there are so many, hold no line end.
 * A gzip file is unpacked to its end for this, which fails if it is cut short or its checksum is wrong.
 */
export async function endsInLongLine(file: DataFile, gzip: boolean, signal?: AbortSignal): Promise<boolean> {
  if (!gzip && file.size < LONG_LINE) return false;
  const tail = (): Promise<Readable> => file.open({ start: file.size - LONG_LINE, end: file.size - 1 });
  let unended = 0;
  for await (const chunk of gzip ? (await openBytes(file)).chunks : explained(file, tail)) {
    signal?.throwIfAborted();
    const end = chunk.lastIndexOf(0x0a) + 1 || chunk.lastIndexOf(0x0d) + 1;
    unended = end > 0 ? chunk.length - end : unended + chunk.length;
  }
  return unended >= LONG_LINE;
}

/** The last bytes of the content. */
export async function endOf(file: DataFile, gzip: boolean, signal?: AbortSignal): Promise<Buffer> {
  const tail = (): Promise<Readable> => file.open({ start: Math.max(0, file.size - 256), end: file.size - 1 });
  let end: Buffer = Buffer.alloc(0);
  for await (const chunk of gzip ? (await openBytes(file)).chunks : explained(file, tail)) {
    signal?.throwIfAborted();
    end = Buffer.concat([end.subarray(-256), chunk.subarray(-256)]);
  }
  return end;
}

async function* explained({ path, size }: DataFile, open: () => Promise<Readable>): AsyncGenerator<Buffer> {
  try {
    if (size > 0) yield* await open();
  } catch (cause) {
    if (cause instanceof RowcastError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem = code?.startsWith("Z_") ? "is a damaged or incomplete gzip file" : "cannot be read";
    const kind = code === "ENOENT" ? "FILE_NOT_FOUND" : "INVALID_FILE";
    throw new RowcastError(kind, `${path} ${problem}: ${message}.`, { file: path, cause });
  }
}

async function peek(source: AsyncGenerator<Buffer>): Promise<Omit<Bytes, "gzip">> {
  let start: Buffer = Buffer.alloc(0);
  while (start.length < ENOUGH_TO_RECOGNISE) {
    const next = await source.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      yield start;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { start, chunks: chunks() };
}
