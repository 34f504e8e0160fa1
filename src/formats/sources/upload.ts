// Readers go over a file more than once, and Parquet starts at its end. So a stream is kept: in memory while it is
// small, and otherwise in a temporary file that lasts as long as its dataset.
import { rmSync } from "node:fs";
import { type FileHandle, mkdir, open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { addAbortSignal, Readable } from "node:stream";
import type { ReadableStream as WebStream } from "node:stream/web";
import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { newOwner, workFolder } from "../../files/commit/owner.js";
import { keepFresh } from "../../files/commit/scratch.js";
import { type DataFile, dataFile } from "../../files/listing.js";
import { storageFailure } from "../../files/store/store.js";
import type { Upload, UploadedFile } from "../rows/source.js";

const MAX_MEMORY_BYTES = 16 * 2 ** 20;
const CHUNK = 64 * 1024;

const kept = new WeakMap<object, Promise<DataFile>>();
const folders = new Set<string>();
const unused = new FinalizationRegistry(remove);

/**
 * The content as a file that can be opened again and again. A failure is cached too, so that no later action reads
 * partial content.
 */
export async function uploadedFile({ name, content }: Upload, signal: AbortSignal | undefined): Promise<DataFile> {
  if (ArrayBuffer.isView(content)) return inMemory(name, content);
  if ("slice" in content) return ofBlob(name, content);
  if (!kept.has(content)) kept.set(content, drain({ name, content }, signal));
  return { ...(await unlessAborted(kept.get(content) as Promise<DataFile>, signal)), path: name };
}

/** An iterator that has stalled cannot be interrupted, so an aborted action stops waiting for it. */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new RowcastError("ABORTED", "The action was aborted.", { cause: signal?.reason }));
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

function inMemory(path: string, bytes: Uint8Array): DataFile {
  function* chunks(start: number, end: number): Generator<Buffer> {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = start; at < end; at += CHUNK) yield buffer.subarray(at, Math.min(end, at + CHUNK));
  }
  return detached(path, bytes.length, (start, end) => Readable.from(chunks(start, end)));
}

function ofBlob(path: string, blob: Blob): DataFile {
  async function* chunks(start: number, end: number): AsyncGenerator<Buffer> {
    const step = 4 * CHUNK;
    for (let at = start; at < end; at += step)
      yield Buffer.from(await blob.slice(at, Math.min(end, at + step)).arrayBuffer());
  }
  return detached(path, blob.size, (start, end) => Readable.from(chunks(start, end)));
}

function detached(path: string, size: number, range: (start: number, end: number) => Readable): DataFile {
  return {
    path,
    size,
    modified: 0,
    partitions: {},
    stored: false,
    open: async ({ start = 0, end = size } = {}) => range(start, Math.min(size, end + 1)),
  };
}

async function drain({ name, content }: Upload, signal: AbortSignal | undefined): Promise<UploadedFile> {
  const stream = nodeStream(content, name);
  if (signal) addAbortSignal(signal, stream);
  const spill = new Spill(name);
  // Text may be cut between the two halves of a character.
  let half: string | undefined;
  try {
    for await (const chunk of stream) {
      if (typeof chunk === "string") {
        const text = (half ?? "") + chunk;
        half = /[\ud800-\udbff]/.exec(text.slice(-1))?.[0] ?? "";
        await spill.add(Buffer.from(text.slice(0, text.length - half.length)));
      } else await spill.add(copyOf(chunk, name));
    }
    // Busboy, and the form parsers that are built on it, end such a stream as if it were whole.
    if ("truncated" in content && content.truncated === true) throw new Error("its parser has a size limit");
    const announced = announcedLength(content);
    if (spill.size < announced) throw new Error(`${announced} bytes were announced`);
    return { ...(await spill.finish(content)), wasText: half !== undefined };
  } catch (cause) {
    await spill.discard();
    if (cause instanceof RowcastError) throw cause;
    const message = `${name} broke off after ${spill.size} bytes: ${cause instanceof Error ? cause.message : String(cause)}. None of it was read.`;
    throw new RowcastError("INVALID_FILE", message, { file: name, cause });
  }
}

function nodeStream(content: object, name: string): Readable {
  const { body, bodyUsed, locked, readableDidRead } = content as Partial<Response & ReadableStream & Readable>;
  const isMessage = bodyUsed !== undefined;
  if (bodyUsed || locked || readableDidRead || (isMessage && body?.locked)) {
    const message = `${name} has been read already, at least in part. Pass it to rowcast before anything else reads it.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: name });
  }
  if (isMessage) return body ? nodeStream(body, name) : Readable.from([]);
  if (content instanceof Readable) return content;
  // In object mode, a chunk of the wrong kind reaches the check below.
  if ("getReader" in content) return Readable.fromWeb(content as WebStream, { objectMode: true });
  // A Node stream reads ahead, so each chunk is copied before its producer goes on.
  async function* copies(): AsyncGenerator<unknown> {
    for await (const chunk of content as AsyncIterable<unknown>)
      yield typeof chunk === "string" ? chunk : copyOf(chunk, name);
  }
  return Readable.from(copies());
}

/** A producer may fill one buffer again and again. */
function copyOf(chunk: unknown, name: string): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).slice();
  const message = `${name} must give bytes or text, not ${describeValue(chunk)}. For a stream of rows, use Dataset.from.`;
  throw new RowcastError("INVALID_ARGUMENT", message, { file: name });
}

/** The `Content-Length` of a `Response`. It is ignored for a compressed body, which has already been decompressed. */
function announcedLength(content: object): number {
  const { headers, bodyUsed } = content as Partial<Response>;
  return bodyUsed === undefined || headers?.has("content-encoding") ? 0 : Number(headers?.get("content-length"));
}

/** Buffers bytes in memory, and spills to a file past a limit. */
class Spill {
  size = 0;
  private held: Uint8Array[] = [];
  private written = 0;
  private file: { path: string; handle: FileHandle } | undefined;

  constructor(private readonly name: string) {}

  async add(bytes: Uint8Array): Promise<void> {
    this.held.push(bytes);
    this.size += bytes.length;
    if (this.size - this.written > (this.file ? 16 * CHUNK : MAX_MEMORY_BYTES)) await this.flush();
  }

  /** The file is removed once nothing refers to `owner`. */
  async finish(owner: object): Promise<DataFile> {
    const { name, size, file } = this;
    if (!file) return inMemory(name, Buffer.concat(this.held));
    await this.flush();
    await file.handle.close();
    unused.register(owner, dirname(file.path));
    return { ...dataFile(file.path, { size, modified: 0 }), stored: file.path };
  }

  async discard(): Promise<void> {
    if (!this.file) return;
    await this.file.handle.close().catch(() => {});
    remove(dirname(this.file.path));
  }

  private async flush(): Promise<void> {
    try {
      if (!this.file) {
        const path = join(await temporaryFolder(), "content");
        this.file = { path, handle: await open(path, "wx") };
      }
      await this.file.handle.writeFile(Buffer.concat(this.held.splice(0)));
      this.written = this.size;
    } catch (cause) {
      throw storageFailure(`keep a copy of ${this.name} in`, tmpdir(), cause);
    }
  }
}

/** It is named as a job's work folder, so that the next engine to open removes it if this process is killed. */
async function temporaryFolder(): Promise<string> {
  const folder = join(tmpdir(), workFolder(newOwner()).slice(0, -1));
  await mkdir(folder, { mode: 0o700 });
  keepFresh(folder);
  if (folders.size === 0) process.once("exit", removeAll);
  folders.add(folder);
  return folder;
}

function remove(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off("exit", removeAll);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Best effort: the file is in the system's temporary folder, and there is no caller to report to.
  }
}

function removeAll(): void {
  for (const folder of folders) remove(folder);
}
