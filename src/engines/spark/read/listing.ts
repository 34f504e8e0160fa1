import { Readable } from "node:stream";
import { RowcastError } from "../../../errors/error.js";
import { type DataFile, listFiles } from "../../../files/listing.js";
import { partitionsOf } from "../../../files/partition-names.js";
import { isHidden } from "../../../files/store/store.js";
import { BINARY, STRING } from "../../../schema/data-type.js";
import { listOnCluster, nameUnder } from "../cluster-listing.js";
import type { Query } from "../query.js";
import { sharedPath, textRelation } from "../storage.js";
import { betweenWrites } from "../write/claims.js";

export interface ClusterFile extends DataFile {
  /** Its path for Spark. */
  readonly address: string;
  /** Only the cluster can open it. `open` then gives its start alone, unless it is small. */
  readonly remote: boolean;
}

/** A file of at most this size may be held whole by an executor. */
export const SMALL_FILE = 64 << 20;
const HEAD_BYTES = 128 << 10;
const HEAD_LINES = 2000;
/** How many files one query opens. */
const HEADS_AT_ONCE = 200;

export function isSmall({ path, size }: DataFile): boolean {
  return size <= (path.endsWith(".gz") ? SMALL_FILE / 8 : SMALL_FILE);
}

/** The address as `_metadata.file_path` spells it: with the escapes of a Java URI. */
export function fileId({ address }: Pick<ClusterFile, "address">): string {
  return address.replace(/[^\w\-!.~'()*,;:$&+=/@\u0080-\u{10ffff}]|[\p{Z}\p{Cc}]/gu, encodeURIComponent);
}

/** The first bytes of each small file, unpacked. */
async function smallHeads(query: Query, files: readonly ClusterFile[]): Promise<Map<string, Uint8Array>> {
  const table = query.table(textRelation(files, { wholetext: "true" }));
  const sql = `SELECT file, substring(CAST(value AS BINARY), 1, ${HEAD_BYTES}) FROM ${table}`;
  const rows = await query.rows<{ id: string; bytes: Uint8Array }>(sql, [
    { name: "id", type: STRING },
    { name: "bytes", type: BINARY },
  ]);
  return new Map(rows.map(({ id, bytes }) => [id, bytes]));
}

/** Spark drops a byte-order mark from the first line. */
async function largeHead(query: Query, file: ClusterFile): Promise<Uint8Array> {
  const table = query.table(textRelation([file], { lineSep: "\n" }));
  const line = "concat(CAST(value AS BINARY), X'0A')";
  const sql = `SELECT ${line} FROM ${table} WHERE block = 0 LIMIT ${HEAD_LINES}`;
  const rows = await query.rows<{ bytes: Uint8Array }>(sql, [{ name: "bytes", type: BINARY }]);
  return Buffer.concat(rows.map(({ bytes }) => bytes));
}

/** Cuts a head that ends inside the file after its last whole line, keeping the two bytes of UTF-16 together. */
function wholeLines(head: Uint8Array): Uint8Array {
  const end = head.length < HEAD_BYTES ? 0 : head.lastIndexOf(0x0a) + 1 || head.lastIndexOf(0x0d) + 1;
  return end === 0 ? head : head.subarray(0, head[end] === 0 ? end + 1 : end);
}

async function remoteFiles(query: Query, path: string): Promise<ClusterFile[]> {
  const globAt = path.search(/[*?[{]/);
  // A path that exists is taken literally, even if it looks like a glob.
  const literal = await listOnCluster(query, path, false);
  if (!literal && path.includes("**")) {
    const message = `Spark's globs have no **, as in ${path}. Name the folder, which is read at every depth, or use * for each level.`;
    throw new RowcastError("UNSUPPORTED", message, { file: path });
  }
  const listed = literal ?? (globAt < 0 ? undefined : await listOnCluster(query, path, true));
  if (!listed) throw new RowcastError("FILE_NOT_FOUND", `No file matches ${path} on the cluster.`, { file: path });
  if (listed.length === 0) requireVisible(path);
  const root = literal ? path : path.slice(0, path.lastIndexOf("/", globAt) + 1) || ".";

  let fetched: { page: number; heads: Promise<Map<string, Uint8Array>> } | undefined;
  async function head(index: number): Promise<Uint8Array> {
    if (!isSmall(files[index])) return largeHead(query, files[index]);
    const page = Math.floor(index / HEADS_AT_ONCE);
    if (fetched?.page !== page) {
      fetched = {
        page,
        heads: smallHeads(query, files.slice(page * HEADS_AT_ONCE, (page + 1) * HEADS_AT_ONCE).filter(isSmall)),
      };
    }
    return wholeLines((await fetched.heads).get(fileId(files[index])) ?? new Uint8Array());
  }
  const files = listed.map(
    ({ address, size, modified }, index): ClusterFile => ({
      path: address.replace(/^file:/, ""),
      address,
      size,
      modified,
      remote: true,
      partitions: partitionsOf(nameUnder(root, address)),
      open: async () => Readable.from([Buffer.from(await head(index))]),
    }),
  );
  return files;
}

/** Whether all of the file is in what `open` gives. */
export function opensWhole(file: ClusterFile): boolean {
  return !file.remote || (file.size < HEAD_BYTES && !file.path.endsWith(".gz"));
}

function requireVisible(path: string): void {
  if (!isHidden(path.slice(path.lastIndexOf("/") + 1))) return;
  const message = `Spark passes over a file whose name starts with "_" or ".", as that of ${path} does. Rename it.`;
  throw new RowcastError("UNSUPPORTED", message, { file: path });
}

/** The data files of files, folders and globs. This process lists them where it can, since it can resolve a commit that was cut short. */
export async function listSource(query: Query, paths: readonly string[]): Promise<ClusterFile[]> {
  const lists: ClusterFile[][] = [];
  for (const path of paths) {
    const own = (await query.storage.shares(path)) ? await listFiles([path]) : undefined;
    for (const file of own ?? []) requireVisible(file.path);
    lists.push(
      own?.map((file) => ({ ...file, address: sharedPath(file.path), remote: false })) ??
        (await betweenWrites(query, path, () => remoteFiles(query, path))),
    );
  }
  return lists.flat();
}
