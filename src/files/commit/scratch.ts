import { mkdir, readdir, rm, rmdir, stat, utimes } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isS3 } from "../store/index.js";
import { storageFailure, WORK_PREFIX } from "../store/store.js";
import { JOURNAL } from "./journal.js";
import { isAbandoned, newOwner, workFolder } from "./owner.js";

const REFRESH_MILLIS = 60 * 60 * 1000;

/** A local folder for one write. For a local output it is on the same disk, so that publishing a file is a rename. */
export interface Scratch {
  readonly owner: string;
  readonly path: string;
}

/** Runs work with a scratch folder for an output inside `folder`. Folders made for it are removed if they stay empty. */
export async function withScratch<Result>(
  folder: string,
  work: (scratch: Scratch) => Promise<Result>,
): Promise<Result> {
  const owner = newOwner();
  const parent = isS3(folder) ? tmpdir() : folder;
  // Its sibling `parts` may hold committed rows, so only the commit protocol removes that.
  const path = join(parent, workFolder(owner), "scratch");
  await removeAbandoned(parent);
  const firstMade = await mkdir(path, { recursive: true }).catch((error) => {
    throw storageFailure("write in", parent, error);
  });
  const stopRefreshing = keepFresh(dirname(path));
  try {
    return await work({ owner, path });
  } finally {
    stopRefreshing();
    await rm(path, { recursive: true, force: true }).catch(() => undefined);
    for (let made = dirname(path); firstMade && made.length >= firstMade.length; made = dirname(made))
      await rmdir(made).catch(() => undefined);
  }
}

/** Shows other machines that a work folder is in use, until it is removed or the returned function is called. */
export function keepFresh(folder: string): () => void {
  const timer = setInterval(() => utimes(folder, new Date(), new Date()).catch(stop), REFRESH_MILLIS).unref();
  const stop = (): void => clearInterval(timer);
  return stop;
}

/** Removes the work folders that killed jobs left in a local folder. While a commit is open there, its lock holder does. */
export async function removeAbandoned(folder: string): Promise<void> {
  const names = await readdir(folder).catch((): string[] => []);
  for (const name of names.filter((name) => name.startsWith(WORK_PREFIX))) {
    const facts = await stat(join(folder, name)).catch(() => undefined);
    if (!facts || !isAbandoned(name, Date.now() - facts.mtimeMs)) continue;
    // Checked after the owner is known to be dead, since it may have committed just before it died.
    if (await stat(join(folder, JOURNAL)).catch(() => undefined)) return;
    await rm(join(folder, name), { recursive: true, force: true }).catch(() => undefined);
  }
}
