import { RowcastError } from "../../errors/error.js";
import { type Entry, forEachLimited, type Store, type TextVersion, WORK_PREFIX } from "../store/store.js";
import { workFolder } from "./owner.js";

export const JOURNAL = `${WORK_PREFIX}commit.json`;
export const SUCCESS = "_SUCCESS";
export const JOURNAL_VERSION = 1;

/**
 * The commit journal of a folder. A writer creates it, without `change`, as its lock. Writing `change` into it is the
 * commit: from then on readers see the new rows, wherever each part is, and any writer can finish the work.
 * docs/writing.md has the format.
 */
export interface Journal {
  readonly version: number;
  readonly owner: string;
  /** The heartbeat: a counter that rises with every write of the file. */
  readonly beat?: number;
  readonly change?: Change | undefined;
}

export interface StoredJournal extends Journal {
  readonly file: TextVersion;
}

export interface Change {
  /** Parts that move from the owner's staging folder to the same name in the dataset's. */
  readonly add: readonly Entry[];
  readonly remove: readonly string[];
}

export function stagingName(owner: string): string {
  return `${workFolder(owner)}parts`;
}

export async function readJournal(store: Store, folder: string): Promise<StoredJournal | undefined> {
  const file = store.join(folder, JOURNAL);
  const stored = await store.readVersion(file);
  if (stored === undefined) return undefined;
  try {
    const journal: Journal = JSON.parse(stored.text);
    const names = [
      stagingName(journal.owner),
      ...(journal.change?.remove ?? []),
      ...(journal.change?.add.map(({ name }) => name) ?? []),
    ];
    if (journal.version === JOURNAL_VERSION && names.every(staysInside)) return { ...journal, file: stored };
  } catch {
    // It is reported below.
  }
  throw new RowcastError(
    "STORAGE_FAILED",
    `${file} is damaged, or from a newer rowcast, so it is unknown which parts of the folder are current.`,
    { file },
  );
}

function staysInside(name: string): boolean {
  return (
    name !== "" &&
    name
      .replace(/\/$/, "")
      .split(/[\\/]/)
      .every((part) => part !== ".." && part !== "." && part !== "")
  );
}

/** Carries out a committed change. It may be repeated after a crash at any point, or run by several writers at once. */
export async function applyChange(store: Store, folder: string, owner: string, { add, remove }: Change): Promise<void> {
  const staging = store.join(folder, stagingName(owner));
  const move = ({ name, size }: Entry): Promise<void> =>
    store.move(store.join(staging, name), store.join(folder, name), size);
  // Other tools take _SUCCESS to mean that the folder is whole, so it is removed first and restored last.
  const replaces = remove.some((name) => !name.startsWith(WORK_PREFIX));
  if (replaces && (await store.stat(store.join(staging, SUCCESS)))) await store.remove(folder, [SUCCESS]);
  await forEachLimited(
    add.filter(({ name }) => name !== SUCCESS),
    move,
  );
  await store.remove(folder, remove);
  const success = add.find(({ name }) => name === SUCCESS);
  if (success) {
    await move(success).catch(async (error) => {
      // One writer may have moved it in just before another, which was paused above, removed it.
      const lost = !(await store.stat(store.join(staging, SUCCESS)));
      if (!lost || (await readJournal(store, folder))?.owner !== owner) throw error;
      await store.touch(store.join(folder, SUCCESS));
    });
  }
  // Removing the staged copies stops a writer that was paused above from restoring a part after a later commit.
  await store.remove(folder, [workFolder(owner)]);
}
