import { stat } from "node:fs/promises";
import { sep } from "node:path";
import type { Readable } from "node:stream";
import { RowcastError } from "../errors/error.js";
import { optional } from "../errors/optional.js";
import { type CurrentEntry, currentEntries } from "./current.js";
import { isPartitionFolder, type Partitions, partitionsOf } from "./partition-names.js";
import { asLogged } from "./spark-log.js";
import { isS3, storeFor } from "./store/index.js";
import { type ByteRange, type FileFacts, isHidden, type Store, WORK_PREFIX } from "./store/store.js";

export interface DataFile extends FileFacts {
  /** Absolute, or an `s3://` address. */
  readonly path: string;
  /** The values in the names of the folders between the path that was given and the file. */
  readonly partitions: Partitions;
  /** Only for an upload, whose `path` is just a name: the temporary file that holds it, or false if it is in memory. */
  readonly stored?: string | false;
  open(range?: ByteRange): Promise<Readable>;
}

const GLOB = /[*?[{]/;

/** The data files of files, folders and globs, in the order given and then by name. A folder may have none. */
export async function listFiles(paths: readonly string[]): Promise<DataFile[]> {
  const lists: DataFile[][] = [];
  for (const path of paths) {
    if (await isPipe(path)) {
      const message = `${path} is a pipe, which cannot be listed or read twice. Pass read a stream of it, such as createReadStream(path).`;
      throw new RowcastError("UNSUPPORTED", message, { file: path });
    }
    const files = await filesAt(asLogged(storeFor(path)), path);
    if (!files)
      throw new RowcastError(
        "FILE_NOT_FOUND",
        `No file matches ${path}. Check the path${isS3(path) ? "" : `; the working folder is ${process.cwd()}`}.`,
        { file: path },
      );
    lists.push(files);
  }
  return lists.flat();
}

/** Whether a path names a pipe, a socket or a terminal. These report a size of 0 even when they have data. */
export async function isPipe(path: string): Promise<boolean> {
  if (isS3(path)) return false;
  const facts = await stat(path.startsWith("file:") ? new URL(path) : path).catch(() => undefined);
  return facts !== undefined && (facts.isFIFO() || facts.isSocket() || facts.isCharacterDevice());
}

export function dataFile(path: string, { size, modified, version }: FileFacts, partitions: Partitions = {}): DataFile {
  return { path, size, modified, version, partitions, open: (range) => storeFor(path).open(path, range) };
}

async function filesAt(store: Store, given: string): Promise<DataFile[] | undefined> {
  const path = await store.resolve(given);
  // A path that exists is taken literally, even if it looks like a glob.
  const facts = await store.stat(path);
  if (facts && !facts.folder) return [dataFile(path, facts)];
  if (!facts && GLOB.test(given)) return matching(store, path);
  const { entries, above } = await entriesUnder(store, path);
  // A folder that holds only an uncommitted first write counts as missing.
  if (entries.length > 0 ? entries.every(({ name }) => name.startsWith(WORK_PREFIX)) : !facts) return undefined;
  return entries
    .filter(({ name }) => !name.split("/").some(isHidden))
    .map((entry) => dataFile(entry.path, entry, partitionsOf(entry.name, above)));
}

/** `above` is the number of partition folders that the folder's own path ends in. */
async function entriesUnder(
  store: Store,
  folder: string,
  depth?: number,
): Promise<{ entries: CurrentEntry[]; above: number }> {
  let above = 0;
  for (let path = folder; isPartitionFolder(lastName(store, path)); path = store.parent(path)) above++;
  return { entries: await currentEntries(store, folder, depth), above };
}

function lastName(store: Store, path: string): string {
  return path.slice(store.parent(path).length).replace(/^[\\/]/, "");
}

/** The files that a glob matches, and those in the folders that it matches. */
async function matching(store: Store, pattern: string): Promise<DataFile[] | undefined> {
  const { default: picomatch } = await optional(import("picomatch"), "picomatch", "A glob");
  let base = store.parent(pattern);
  while (GLOB.test(base) && !(await store.stat(base))) base = store.parent(base);
  const glob = pattern
    .slice(base.length)
    .split(isS3(pattern) ? "/" : sep)
    .filter(Boolean)
    .join("/");
  const isMatch = picomatch(
    glob.replace(/[()!+@|]/g, (special, at) => (glob[at - 1] === "[" ? special : `\\${special}`)),
    { posix: true, windows: false },
  );
  const namesFiles = /\.\w+$/.test(glob) && !glob.includes("**");
  const { entries, above } = await entriesUnder(store, base, namesFiles ? glob.split("/").length : undefined);
  const files = entries.filter(({ name }) => {
    const parts = name.split("/");
    return !parts.some(isHidden) && parts.some((_, i) => isMatch(parts.slice(0, i + 1).join("/")));
  });
  return files.length === 0
    ? undefined
    : files.map((entry) => dataFile(entry.path, entry, partitionsOf(entry.name, above)));
}
