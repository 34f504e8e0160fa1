import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { S3 } from "@aws-sdk/client-s3";
import { objectAt, request, statusOf } from "./s3-client.js";
import { download, upload } from "./s3-transfer.js";
import { type Entry, isHidden, type Stat, type Store, storageFailure } from "./store.js";

/** S3's limits: the size of one CopyObject, and the keys of one listing or DeleteObjects. */
const MAX_COPY_BYTES = 5 * 1024 ** 3;
const MAX_KEYS = 1000;

const orMissing = (error: unknown): undefined => {
  if (statusOf(error) !== 404) throw error;
  return undefined;
};

/**
 * Reads an object or its header, and returns `undefined` if it is missing. Under a policy that is scoped to a prefix,
 * S3 answers 403 for a missing key and for the prefix's own name. A listing distinguishes those from a real denial.
 */
function ifPresent<Result>(
  doing: string,
  path: string,
  read: (client: S3) => Promise<Result>,
): Promise<Result | undefined> {
  const { Bucket, Key } = objectAt(path);
  return request(doing, path, ({ client }) =>
    read(client).catch(async (error) => {
      if (statusOf(error) !== 403) return orMissing(error);
      for (const Prefix of [Key, `${Key}/`]) {
        const page = await client.listObjectsV2({ Bucket, Prefix, MaxKeys: 1 }).catch((refusal) => {
          if (statusOf(refusal) !== 403) throw refusal;
        });
        // An object that was created in between can be read now.
        if (page) return page.Contents?.[0]?.Key === Key ? read(client).catch(orMissing) : undefined;
      }
      throw error;
    }),
  );
}

/** Every object under a folder, by its name inside it. */
async function objectsUnder(folder: string, most = Number.POSITIVE_INFINITY): Promise<Entry[]> {
  const { Bucket, Key } = objectAt(folder);
  const Prefix = Key === "" || Key.endsWith("/") ? Key : `${Key}/`;
  const entries: Entry[] = [];
  let token: string | undefined;
  do {
    const page = await request("list", folder, ({ client }) =>
      client
        .listObjectsV2({ Bucket, Prefix, ContinuationToken: token, MaxKeys: Math.min(most, MAX_KEYS) })
        .catch(orMissing),
    );
    for (const { Key = "", Size = 0, LastModified, ETag: version } of page?.Contents ?? []) {
      entries.push({ name: Key.slice(Prefix.length), size: Size, modified: LastModified?.getTime() ?? 0, version });
    }
    token = page?.NextContinuationToken;
  } while (token !== undefined && entries.length < most);
  return entries;
}

async function head(path: string): Promise<Stat | undefined> {
  const object = objectAt(path);
  if (object.Key === "") return undefined;
  const found = await ifPresent("look at", path, (client) => client.headObject(object));
  if (!found) return undefined;
  const { ContentLength: size = 0, LastModified, ETag: version = "" } = found;
  return { folder: false, size, modified: LastModified?.getTime() ?? 0, version };
}

async function removeKeys(folder: string, keys: readonly string[]): Promise<void> {
  let left = keys;
  await request("remove files from", folder, async ({ client }) => {
    const { Errors = [] } = await client.deleteObjects({
      Bucket: objectAt(folder).Bucket,
      Delete: { Objects: left.map((Key) => ({ Key })), Quiet: true },
    });
    const failed = Errors.filter(({ Code }) => Code !== "NoSuchKey");
    if (failed.length === 0) return;
    left = failed.map(({ Key }) => Key as string);
    // The request as a whole succeeded, so the SDK would neither retry nor report these.
    const [{ Key, Code: name, Message }] = failed;
    const $metadata = { httpStatusCode: name === "AccessDenied" ? 403 : 500 };
    throw Object.assign(new Error(`${Key}: ${Message}`), { name, $metadata });
  });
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
    if (file) return file;
    return (await objectsUnder(path, 1)).length > 0 ? { folder: true, size: 0, modified: 0, version: "" } : undefined;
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
  open: download,
  readText: async (path) => (await s3Store.readVersion(path))?.text,
  readVersion: (path) =>
    ifPresent("read", path, async (client) => {
      const { Body, ETag: version = "", LastModified } = await client.getObject(objectAt(path));
      return { text: (await Body?.transformToString()) ?? "", version, modified: LastModified?.getTime() ?? 0 };
    }),
  async compareAndSet(path, expected, text) {
    const version = await upload(path, () => text, text.length, { expected: expected ?? "absent" });
    return version === undefined ? undefined : { text, version, modified: Date.now() };
  },
  compareAndRemove: (path, { version }) =>
    request("remove", path, async ({ client }) => {
      await client.deleteObject({ ...objectAt(path), IfMatch: version }).catch((error) => {
        if (statusOf(error) !== 412) orMissing(error);
      });
    }),
  async touch(path) {
    await upload(path, () => "", 0);
  },
  async publish(localFile, path, options) {
    const { size } = await stat(localFile).catch((error) => {
      throw storageFailure("write", path, error);
    });
    return (await upload(path, () => createReadStream(localFile), size, options)) !== undefined;
  },
  flush: async () => {},
  // The source is kept, so that a reader who listed it can continue. It is removed with the staging folder.
  async move(from, to, size) {
    const { Bucket, Key } = objectAt(from);
    const CopySource = `${Bucket}/${Key.split("/").map(encodeURIComponent).join("/")}`;
    try {
      if (size > MAX_COPY_BYTES) await upload(to, () => download(from), size);
      else await request("move into place", to, ({ client }) => client.copyObject({ ...objectAt(to), CopySource }));
    } catch (error) {
      if (!(await head(to))) throw error;
    }
  },
  async remove(folder, names) {
    const paths: string[] = [];
    for (const name of names) {
      const path = s3Store.join(folder, name);
      if (name.endsWith("/")) for (const entry of await objectsUnder(path)) paths.push(path + entry.name);
      else paths.push(path);
    }
    const keys = paths.map((path) => objectAt(path).Key);
    for (let i = 0; i < keys.length; i += MAX_KEYS) await removeKeys(folder, keys.slice(i, i + MAX_KEYS));
  },
};
