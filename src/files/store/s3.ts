import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { objectAt, request, type S3Connection, statusOf } from "./s3-client.js";
import { type Entry, type FileFacts, isHidden, type Store } from "./store.js";

/** S3's limits: one CopyObject, the keys of one DeleteObjects, and the parts of one upload. */
const LARGEST_COPY = 5 * 1024 ** 3;
const MOST_DELETED = 1000;
const MOST_PARTS = 10_000;
const LEAST_PART = 16 * 1024 ** 2;

const orMissing = (error: unknown): undefined => {
  if (statusOf(error) !== 404) throw error;
  return undefined;
};

/** Every object under a folder, by its name inside it. */
async function objectsUnder(folder: string, most = Number.POSITIVE_INFINITY): Promise<Entry[]> {
  const { Bucket, Key } = objectAt(folder);
  const Prefix = Key === "" || Key.endsWith("/") ? Key : `${Key}/`;
  const entries: Entry[] = [];
  let token: string | undefined;
  do {
    const page = await request("list", folder, ({ client }) =>
      client
        .listObjectsV2({ Bucket, Prefix, ContinuationToken: token, MaxKeys: Math.min(most, 1000) })
        .catch(orMissing),
    );
    for (const { Key = "", Size = 0, LastModified } of page?.Contents ?? []) {
      entries.push({ name: Key.slice(Prefix.length), size: Size, modified: LastModified?.getTime() ?? 0 });
    }
    token = page?.NextContinuationToken;
  } while (token !== undefined && entries.length < most);
  return entries;
}

async function head(path: string): Promise<FileFacts | undefined> {
  const object = objectAt(path);
  if (object.Key === "") return undefined;
  const found = await request("look at", path, ({ client }) => client.headObject(object).catch(orMissing));
  return found && { size: found.ContentLength ?? 0, modified: found.LastModified?.getTime() ?? 0 };
}

async function upload(
  { client, Upload }: S3Connection,
  path: string,
  Body: Readable,
  size: number,
  exclusive = false,
  signal?: AbortSignal,
): Promise<void> {
  const params = { ...objectAt(path), Body, ...(exclusive && { IfNoneMatch: "*" }) };
  const running = new Upload({ client, params, partSize: Math.max(LEAST_PART, Math.ceil(size / MOST_PARTS)) });
  const abort = (): void => void running.abort();
  signal?.throwIfAborted();
  signal?.addEventListener("abort", abort);
  await running.done().finally(() => signal?.removeEventListener("abort", abort));
}

export const s3Store: Store = {
  async resolve(path) {
    const { Bucket, Key } = objectAt(path);
    return `s3://${Bucket}/${Key}`.replace(/\/+$/, "");
  },
  join: (folder, name) => `${folder}/${name}`,
  parent: (path) => path.slice(0, path.lastIndexOf("/")),
  async stat(path) {
    const file = await head(path);
    if (file) return { ...file, folder: false };
    return (await objectsUnder(path, 1)).length > 0 ? { folder: true, size: 0, modified: 0 } : undefined;
  },
  async list(folder, depth = Number.POSITIVE_INFINITY) {
    const entries = new Map<string, Entry>();
    for (const entry of await objectsUnder(folder)) {
      const parts = entry.name.split("/");
      const hidden = parts.findIndex((part, i) => i < parts.length - 1 && isHidden(part));
      const name = hidden < 0 ? entry.name : `${parts.slice(0, hidden + 1).join("/")}/`;
      // Consoles and Hadoop mark a folder by an empty object.
      const marker = hidden < 0 && (parts.at(-1) === "" || name.endsWith("_$folder$"));
      if (marker || (hidden < 0 ? parts.length : hidden + 1) > depth) continue;
      entries.set(name, { ...entry, name, modified: Math.max(entry.modified, entries.get(name)?.modified ?? 0) });
    }
    return [...entries.values()];
  },
  open: (path, range) =>
    request("read", path, async ({ client }) => {
      const Range = range && `bytes=${range.start ?? 0}-${range.end ?? ""}`;
      try {
        return (await client.getObject({ ...objectAt(path), Range })).Body as Readable;
      } catch (error) {
        // The range starts past the end, where a disk gives no bytes.
        if (statusOf(error) === 416) return Readable.from([]);
        throw error;
      }
    }),
  readText: (path) =>
    request("read", path, async ({ client }) =>
      (await client.getObject(objectAt(path)).catch(orMissing))?.Body?.transformToString(),
    ),
  publish: (localFile, path, { exclusive, signal } = {}) =>
    request("write", path, async (connection) => {
      try {
        await upload(connection, path, createReadStream(localFile), (await stat(localFile)).size, exclusive, signal);
        return true;
      } catch (error) {
        if (exclusive && (statusOf(error) === 412 || statusOf(error) === 409)) return false;
        throw error;
      }
    }),
  flush: async () => {},
  // The source stays, so that a reader who listed it can go on. It goes with the staging folder.
  move: (from, to, size) =>
    request("move into place", to, async (connection) => {
      const { Bucket, Key } = objectAt(from);
      try {
        if (size > LARGEST_COPY) await upload(connection, to, await s3Store.open(from), size);
        else
          await connection.client.copyObject({
            ...objectAt(to),
            CopySource: `${Bucket}/${Key.split("/").map(encodeURIComponent).join("/")}`,
          });
      } catch (error) {
        if (!(await head(to))) throw error;
      }
    }),
  async remove(folder, names) {
    const paths: string[] = [];
    for (const name of names) {
      const path = s3Store.join(folder, name);
      if (name.endsWith("/")) for (const entry of await objectsUnder(path)) paths.push(path + entry.name);
      else paths.push(path);
    }
    for (let i = 0; i < paths.length; i += MOST_DELETED) {
      const Objects = paths.slice(i, i + MOST_DELETED).map((path) => ({ Key: objectAt(path).Key }));
      await request("remove files from", folder, async ({ client }) => {
        const { Errors } = await client.deleteObjects({
          Bucket: objectAt(folder).Bucket,
          Delete: { Objects, Quiet: true },
        });
        if (Errors?.[0]) throw new Error(`${Errors[0].Key}: ${Errors[0].Message}`);
      });
    }
  },
};
