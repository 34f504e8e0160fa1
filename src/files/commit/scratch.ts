import { mkdir, readdir, rm, rmdir, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isS3 } from "../store/index.js";
import { storageFailure } from "../store/store.js";
import { JOURNAL } from "./journal.js";
import { isLeftOver, newOwner, WORK_PREFIX } from "./owner.js";

/** A local folder for one write. For a local output it is on the same disk, so that publishing a file is a rename. */
export interface Scratch {
  readonly owner: string;
  readonly path: string;
  /** Makes a small file in the folder, and gives its path. */
  file(text: string): Promise<string>;
  /** Set to leave the folder in place, when it holds committed parts. */
  keep: boolean;
}

/** Runs work with a scratch folder for an output inside `folder`. Folders made for it are removed if they stay empty. */
export async function withScratch<Result>(
  folder: string,
  work: (scratch: Scratch) => Promise<Result>,
): Promise<Result> {
  const owner = newOwner();
  const parent = isS3(folder) ? tmpdir() : folder;
  const path = join(parent, `${WORK_PREFIX}${owner}`);
  const failed = (error: unknown): never => {
    throw storageFailure("write in", parent, error);
  };
  const firstMade = await mkdir(path, { recursive: true }).catch(failed);
  let files = 0;
  const file = async (text: string): Promise<string> => {
    const name = join(path, `.note-${files++}`);
    await writeFile(name, text).catch(failed);
    return name;
  };
  const scratch = { owner, path, file, keep: false };
  try {
    return await work(scratch);
  } finally {
    if (!scratch.keep) await rm(path, { recursive: true, force: true }).catch(() => undefined);
    for (let made = parent; firstMade && made.length >= firstMade.length; made = dirname(made))
      await rmdir(made).catch(() => undefined);
  }
}

/** Removes the scratch folders that killed writes left beside this one. A folder with a commit in progress is the lock holder's to clear. */
export async function sweepBeside({ path }: Scratch): Promise<void> {
  const names = await readdir(dirname(path)).catch((): string[] => []);
  if (names.includes(JOURNAL)) return;
  for (const name of names.filter((name) => isLeftOver(name, Date.now()))) {
    await rm(join(dirname(path), name), { recursive: true, force: true }).catch(() => undefined);
  }
}
