import { createReadStream } from "node:fs";
import * as fs from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { changeIf } from "./local-fence.js";
import { type Entry, forEachLimited, isHidden, type Store, storageFailure, type TextVersion } from "./store.js";

/** Bounds the recursion in a cycle of symbolic links. */
const MAX_DEPTH = 32;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Awaits a file operation, and returns `undefined` if the file is missing. */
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

async function writing<Result>(path: string, write: () => Promise<Result>): Promise<Result> {
  try {
    await fs.mkdir(dirname(path), { recursive: true });
    return await write();
  } catch (error) {
    throw storageFailure("write", path, error);
  }
}

const holds = async (path: string, expected: TextVersion | undefined): Promise<boolean> =>
  (await localStore.readText(path)) === expected?.text;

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
    if (!stats) return undefined;
    const { ino, size, mtimeMs: modified } = stats;
    return { folder: stats.isDirectory(), size, modified, version: `${ino}-${size}-${modified}` };
  },
  async list(folder, depth = MAX_DEPTH) {
    const entries: Entry[] = [];
    await walk(folder, "", Math.min(depth, MAX_DEPTH), entries);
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
  async readVersion(path) {
    const text = await localStore.readText(path);
    if (text === undefined) return undefined;
    return { text, version: text, modified: (await localStore.stat(path))?.modified ?? Date.now() };
  },
  compareAndSet: (path, expected, text) =>
    writing(path, async () => {
      const prepare = async (file: string): Promise<void> => {
        await fs.writeFile(file, text);
        await localStore.flush(file);
      };
      const written = await changeIf(path, () => holds(path, expected), prepare);
      return written ? { text, version: text, modified: Date.now() } : undefined;
    }),
  async compareAndRemove(path, expected) {
    await writing(path, () => changeIf(path, () => holds(path, expected), "remove"));
  },
  touch: (path) => writing(path, () => fs.writeFile(path, "")),
  publish: (localFile, path, { expected } = {}) =>
    writing(path, async () => {
      if (!expected) return fs.rename(localFile, path).then(() => true);
      const replaced = await fs.stat(path).catch(() => undefined);
      if (replaced) await fs.chmod(localFile, replaced.mode);
      const version = typeof expected === "object" ? expected.version : undefined;
      return changeIf(
        path,
        async () => expected === "anything" || (await localStore.stat(path))?.version === version,
        // FAT and some network disks have no hard links.
        (file) => fs.link(localFile, file).catch(() => fs.copyFile(localFile, file)),
      );
    }),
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
        // The folder is not empty.
      }
    }
  },
};
