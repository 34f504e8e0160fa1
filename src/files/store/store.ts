import type { Readable } from "node:stream";
import { RowcastError } from "../../errors/error.js";

/** Starts the name of everything that a write keeps beside its output. Spark and rowcast both skip such names. */
export const WORK_PREFIX = ".rowcast-";

export interface FileFacts {
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** Changes whenever the file is replaced, even within the second to which S3 rounds its times. */
  readonly version?: string | undefined;
}

export interface Entry extends FileFacts {
  /** Relative to the listed folder, with `/` between its parts. A hidden folder is one entry, whose name ends in `/`. */
  readonly name: string;
}

/** Both ends are included, as in `fs.createReadStream`. */
export interface ByteRange {
  readonly start?: number;
  readonly end?: number;
}

export interface Stat extends FileFacts {
  readonly folder: boolean;
  readonly version: string;
}

/** A small file as it was read or written. */
export interface TextVersion {
  readonly text: string;
  readonly version: string;
  readonly modified: number;
}

export interface PublishOptions {
  /** What must be at the path. Leave it out only for a name that no other writer uses. */
  readonly expected?: "absent" | "anything" | { readonly version: string } | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A disk or an S3 service, with the few operations that reads and commits need. */
export interface Store {
  /** The canonical form of a path, for comparing files. */
  resolve(path: string): Promise<string>;
  join(folder: string, name: string): string;
  parent(path: string): string;
  stat(path: string): Promise<Stat | undefined>;
  /** The files under a folder, at most `depth` levels down. A missing folder has none. */
  list(folder: string, depth?: number): Promise<Entry[]>;
  open(path: string, range?: ByteRange): Promise<Readable>;
  /** `undefined` if there is no such file. */
  readText(path: string): Promise<string | undefined>;
  readVersion(path: string): Promise<TextVersion | undefined>;
  /**
   * Writes a small file if it is still as `expected`, or still absent. Otherwise it returns `undefined`. Each text must
   * be new.
   */
  compareAndSet(path: string, expected: TextVersion | undefined, text: string): Promise<TextVersion | undefined>;
  /** Removes a small file if it is still as `expected`. */
  compareAndRemove(path: string, expected: TextVersion): Promise<void>;
  /** Creates an empty file. */
  touch(path: string): Promise<void>;
  /** Puts a local file at a path, atomically. It returns false, and does nothing, if the path is not as expected. */
  publish(localFile: string, path: string, options?: PublishOptions): Promise<boolean>;
  /** Syncs a file to durable storage. */
  flush(path: string): Promise<void>;
  /** Does nothing if the move has been done already. */
  move(from: string, to: string, size: number): Promise<void>;
  /** Removes entries of a folder, and the folders inside it that this empties. A missing one is no error. */
  remove(folder: string, names: readonly string[]): Promise<void>;
}

/** Spark's rule for what is not data. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("="));
}

/** Whether a name inside a folder is data: no part of it is hidden. */
export function isVisible(name: string): boolean {
  return !name.split("/").some(isHidden);
}

export function storageFailure(
  doing: string,
  path: string,
  cause: unknown,
  reason = (cause as Error).message,
): RowcastError {
  if (cause instanceof RowcastError) return cause;
  return new RowcastError("STORAGE_FAILED", `Cannot ${doing} ${path}: ${reason}`, { file: path, cause });
}

const CONCURRENCY = 16;

/** Runs `work` on each item with bounded concurrency. On a failure it first waits for the calls in flight. */
export async function forEachLimited<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const worker = async (): Promise<void> => {
    try {
      while (next < items.length) await work(items[next++]);
    } finally {
      next = items.length;
    }
  };
  const outcomes = await Promise.allSettled(Array.from({ length: Math.min(CONCURRENCY, items.length) }, worker));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
}
