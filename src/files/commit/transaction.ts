// The commit protocol for a folder. docs/writing.md describes its steps.
import { RowcastError } from "../../errors/error.js";
import { currentEntries } from "../current.js";
import { type Entry, forEachLimited, isVisible } from "../store/store.js";
import { conflict } from "./contents.js";
import { fingerprint, type Inputs } from "./input-versions.js";
import { type Change, readJournal, SUCCESS, stagingName } from "./journal.js";
import { FolderLock, type Transaction } from "./lock.js";
import { namesToRemove, overwrites, replacedBy, type Target } from "./modes.js";
import { isAbandoned, workFolder } from "./owner.js";

export interface Commit extends Target {
  /** Finds the output's files that the job also reads. It is called after the output's state has been recorded. */
  inputs(): Promise<Inputs>;
  readonly signal: AbortSignal | undefined;
}

/** Writes parts into a staging folder, under their final, unique names, and returns those names. */
export type Stage = (staging: string) => Promise<readonly string[]>;

/** A marker in the work folder. It sorts before the parts, so a cleanup removes it first: if it exists, none has run. */
const BEGUN = "begun";

/** Stages parts and swaps them in. It returns false, having written nothing, if the mode says to leave the folder. */
export async function runTransaction(transaction: Transaction, commit: Commit, stage: Stage): Promise<boolean> {
  const { store, folder, owner } = transaction;
  const before = await currentEntries(store, folder, undefined, { forWriter: true });
  const inputs = await commit.inputs();
  if (!removals(transaction, commit, inputs, before, [])) return false;
  const staging = store.join(folder, stagingName(owner));
  const lock = new FolderLock(transaction);
  let state: "staging" | "locking" | "committing" | "committed" | "applied" = "staging";
  try {
    await store.touch(store.join(folder, workFolder(owner) + BEGUN));
    const names = [...(await stage(staging)), SUCCESS];
    await store.touch(store.join(staging, SUCCESS));
    // Old rows are erased only once the new ones are durable.
    if (overwrites(commit.mode) && before.length > 0)
      await forEachLimited(names, (name) => store.flush(store.join(staging, name)));
    for (;;) {
      state = "locking";
      await lock.acquire(commit.signal);
      const change = await planChange(transaction, commit, { before, inputs, names });
      if (!change) return false;
      commit.signal?.throwIfAborted();
      state = "committing";
      const acknowledged = await lock.commit(change).catch(() => false);
      if (!acknowledged && !(await wasCommitted(transaction, lock, change))) continue;
      state = "committed";
      await lock.apply(change);
      state = "applied";
      return true;
    }
  } catch (cause) {
    if (state !== "committing" && state !== "committed") throw cause;
    const outcome =
      state === "committed"
        ? `The new rows of ${folder} are safe, but may not all be in place`
        : `It is unknown whether the write to ${folder} was committed`;
    const message = `${outcome}: ${(cause as Error).message} rowcast reads all the old rows or all the new, and the next write tidies up.`;
    throw new RowcastError("STORAGE_FAILED", message, { file: folder, cause });
  } finally {
    if (state === "committing" || state === "committed") await lock.abandon();
    else if (state !== "staging") await lock.release().catch(() => transaction.host.giveUp(owner));
    if (state === "staging" || state === "locking")
      await store.remove(folder, [workFolder(owner)]).catch(() => undefined);
  }
}

interface Staged {
  /** The folder's files before the job read any. */
  readonly before: readonly Entry[];
  readonly inputs: Inputs;
  readonly names: readonly string[];
}

/** Decides the change, under the lock. */
async function planChange(transaction: Transaction, commit: Commit, staged: Staged): Promise<Change | undefined> {
  const { store, folder, owner, host } = transaction;
  const { before, inputs, names } = staged;
  const entries = await store.list(folder);
  if (inputs.readsOutput) {
    const replaced = replacedBy(names, commit);
    const relevant = (list: readonly Entry[]): string =>
      fingerprint(
        list.filter(({ name }) => isVisible(name) && (replaced(name) || inputs.files.has(store.join(folder, name)))),
      );
    if (relevant(entries) !== relevant(before)) throw conflict(folder, "changed the rows that this job read");
  }
  const remove = removals(transaction, commit, inputs, entries, names);
  if (!remove) return undefined;
  const work = new Map((await store.list(store.join(folder, workFolder(owner).slice(0, -1)))).map((e) => [e.name, e]));
  if (!work.has(BEGUN) || names.some((name) => !work.has(`parts/${name}`)))
    throw conflict(folder, "cleared this job's files");
  const abandoned = entries.filter(
    ({ name, modified }) => name !== workFolder(owner) && isAbandoned(name, host.now() - modified, host.isRunning),
  );
  return {
    add: names.map((name) => {
      const { size, modified } = work.get(`parts/${name}`) as Entry;
      return { name, size, modified };
    }),
    remove: [...remove, ...abandoned.map(({ name }) => name)],
  };
}

function removals(
  { store, folder }: Transaction,
  target: Target,
  { files }: Inputs,
  entries: readonly Entry[],
  added: readonly string[],
): string[] | undefined {
  const present = entries.map(({ name }) => name);
  return namesToRemove(folder, present, added, target, (name) => files.has(store.join(folder, name)));
}

/** Finds out whether a commit that was not acknowledged took effect. If it returns false, it never will. */
async function wasCommitted(transaction: Transaction, lock: FolderLock, change: Change): Promise<boolean> {
  const { store, folder, owner } = transaction;
  const journal = await readJournal(store, folder);
  // Writing it again either succeeds, or shows that the first request can no longer arrive.
  if (journal?.owner === owner && (await lock.commit(change))) return true;
  // Whoever finishes a change removes its work folder before the journal.
  if (await store.stat(store.join(folder, workFolder(owner) + BEGUN))) return false;
  if (change.add.length > 1 && (await store.stat(store.join(folder, change.add[0].name)))) return true;
  throw new Error("Another writer took over its lock, and its parts are not in the folder.");
}
