import { createReadStream } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type Entry, forEachLimited, isHidden, type Store, storageFailure } from "./store.js";

/** Ends a walk that follows a link to its own folder. */
const DEEPEST = 32;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Runs an operation for which a missing file is an answer, not a failure. */
async function ifPresent<Result>(doing: string, path: string, operation: Promise<Result>): Promise<Result | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw storageFailure(doing, path, error);
  }
}

async function walk(folder: string, prefix: string, depth: number, entries: Entry[]): Promise<void> {
  const folders: string[] = [];
  await forEachLimited((await ifPresent("list", folder, fs.readdir(folder))) ?? [], async (name) => {
    const facts = await localStore.stat(join(folder, name));
    if (facts?.folder && !isHidden(name)) folders.push(name);
    else if (facts)
      entries.push({ name: prefix + name + (facts.folder ? "/" : ""), size: facts.size, modified: facts.modified });
  });
  if (depth > 1) for (const name of folders) await walk(join(folder, name), `${prefix}${name}/`, depth - 1, entries);
}

/** A hard link is the one portable way to take a name only if it is free. */
async function claim(file: string, path: string): Promise<boolean> {
  try {
    await fs.link(file, path);
    await fs.unlink(file);
  } catch (error) {
    if (codeOf(error) === "EEXIST" || (await localStore.stat(path))) return false;
    // FAT and some network disks have no links.
    await fs.rename(file, path);
  }
  return true;
}

export const localStore: Store = {
  async resolve(path) {
    const absolute = resolve(path.startsWith("file:") ? fileURLToPath(path) : path);
    const real = await ifPresent("find", path, fs.realpath(absolute));
    return (
      real ??
      (dirname(absolute) === absolute
        ? absolute
        : join(await localStore.resolve(dirname(absolute)), basename(absolute)))
    );
  },
  join: (folder, name) => join(folder, ...name.split("/")),
  parent: dirname,
  async stat(path) {
    const stats = await ifPresent("look at", path, fs.stat(path));
    return stats && { folder: stats.isDirectory(), size: stats.size, modified: stats.mtimeMs };
  },
  async list(folder, depth = DEEPEST) {
    const entries: Entry[] = [];
    await walk(folder, "", Math.min(depth, DEEPEST), entries);
    return entries;
  },
  async open(path, range) {
    try {
      await fs.access(path, fs.constants.R_OK);
    } catch (error) {
      throw storageFailure("read", path, error);
    }
    return createReadStream(path, { ...range, highWaterMark: 1 << 20 });
  },
  readText: (path) => ifPresent("read", path, fs.readFile(path, "utf8")),
  async publish(localFile, path, { exclusive } = {}) {
    try {
      await fs.mkdir(dirname(path), { recursive: true });
      if (exclusive) return await claim(localFile, path);
      const replaced = await fs.stat(path).catch(() => undefined);
      if (replaced) await fs.chmod(localFile, replaced.mode);
      await fs.rename(localFile, path);
      return true;
    } catch (error) {
      throw storageFailure("write", path, error);
    }
  },
  async flush(path) {
    const handle = await ifPresent("write", path, fs.open(path, "r+"));
    await ifPresent("write", path, Promise.resolve(handle?.datasync())).finally(() => handle?.close());
  },
  async move(from, to) {
    try {
      await fs.mkdir(dirname(to), { recursive: true });
      await fs.rename(from, to);
    } catch (error) {
      if (!(await localStore.stat(to))) throw storageFailure("move into place", to, error);
    }
  },
  async remove(folder, names) {
    await forEachLimited(names, (name) =>
      ifPresent("remove", name, fs.rm(localStore.join(folder, name), { recursive: true, force: true })),
    );
    for (const inner of new Set(names.map((name) => dirname(localStore.join(folder, name))))) {
      try {
        for (let path = inner; path.length > folder.length; path = dirname(path)) await fs.rmdir(path);
      } catch {
        // It still holds something.
      }
    }
  },
};
