import type { WriteMode } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import type { FileFormat } from "../../plan/nodes.js";
import { currentEntries } from "../current.js";
import { storeFor } from "../store/index.js";
import { type Entry, forEachLimited, isHidden, type Store } from "../store/store.js";
import { foreignFiles, outputExists, requireSameLayout, roleOf } from "./contents.js";
import { SUCCESS, stagingName } from "./journal.js";
import { conflict, FolderLock } from "./lock.js";
import { abandoned, isLeftOver, WORK_PREFIX } from "./owner.js";
import { type Scratch, sweepBeside, withScratch } from "./scratch.js";

export interface Commit {
  readonly format: FileFormat;
  readonly mode: WriteMode;
  readonly partitionBy: readonly string[];
  /** The files under the output that the job itself reads, from `inputsUnder`. */
  readonly inputs: ReadonlySet<string>;
  readonly signal: AbortSignal | undefined;
}

export interface Staging {
  /** Where the parts go, under the names that they will keep, which must be new. It does not exist yet. */
  readonly path: string;
  readonly store: Store;
  /** A local folder for files on their way to `path`. */
  readonly scratch: string;
}

/**
 * Has `fill` stage a dataset's parts, and swaps them into a folder, so that a reader sees all the old rows or all the new.
 * It gives false, having written nothing, if the mode is "ignore" and the folder has a dataset.
 */
export async function commitFolder(
  path: string,
  commit: Commit,
  fill: (staging: Staging) => Promise<void>,
): Promise<boolean> {
  const store = storeFor(path);
  const folder = await store.resolve(path);
  if ((await store.stat(folder))?.folder === false) {
    if (commit.mode === "ignore") return false;
    throw commit.mode === "error" ? outputExists(folder) : foreignFiles(folder, ["the path is a file, not a folder"]);
  }
  const before = await currentEntries(store, folder);
  if (!replaced(store, folder, before, commit)) return false;
  return withScratch(folder, async (scratch) => {
    await sweepBeside(scratch);
    try {
      await fill({ path: store.join(folder, stagingName(scratch.owner)), store, scratch: scratch.path });
      return await swapIn(store, folder, scratch, before, commit);
    } catch (error) {
      abandoned.add(scratch.owner);
      throw error;
    } finally {
      if (!scratch.keep) await store.remove(folder, [`${WORK_PREFIX}${scratch.owner}/`]).catch(() => undefined);
    }
  });
}

async function swapIn(
  store: Store,
  folder: string,
  scratch: Scratch,
  before: readonly Entry[],
  commit: Commit,
): Promise<boolean> {
  const staging = store.join(folder, stagingName(scratch.owner));
  await store.publish(await scratch.file(""), store.join(staging, SUCCESS));
  const add = (await store.list(staging)).filter(({ name }) => name === SUCCESS || !name.split("/").some(isHidden));
  // Old rows are erased only once the new ones are safe from a power cut.
  if (commit.mode === "overwrite" && before.length > 0)
    await forEachLimited(add, ({ name }) => store.flush(store.join(staging, name)));
  const lock = new FolderLock(store, folder, scratch);
  await lock.acquire(commit.signal);
  try {
    const entries = await store.list(folder);
    if (commit.mode === "overwrite" && commit.inputs.size > 0 && partNames(entries) !== partNames(before))
      throw conflict(folder, "changed the rows that this job read");
    if ((await store.list(staging)).length < add.length || add.length === 0)
      throw conflict(folder, "cleared this job's files");
    const remove = replaced(store, folder, entries, commit);
    if (!remove) return false;
    commit.signal?.throwIfAborted();
    const leftOver = entries.filter(({ name, modified }) => isLeftOver(name, modified));
    await store.remove(
      folder,
      leftOver.map(({ name }) => name),
    );
    await lock.commit({ add, remove });
    return true;
  } catch (cause) {
    if (!lock.committed) throw cause;
    scratch.keep = true;
    const message = `The new rows of ${folder} are safe, but may not all be in place: ${(cause as Error).message} Their parts lie there and in ${staging}. rowcast reads all the old rows or all the new, and the next write tidies up.`;
    throw new RowcastError("STORAGE_FAILED", message, { file: folder, cause });
  } finally {
    await lock.release().catch(() => abandoned.add(scratch.owner));
  }
}

/** The names that the write removes, or `undefined` if it is to be ignored. It throws if the mode forbids the write. */
function replaced(
  store: Store,
  folder: string,
  entries: readonly Entry[],
  { mode, format, partitionBy, inputs }: Commit,
): string[] | undefined {
  const names = entries.map(({ name }) => name).filter((name) => roleOf(name) !== "bystander");
  if (names.length === 0) return [];
  if (mode === "ignore") return undefined;
  if (mode === "error") throw outputExists(folder);
  if (mode === "append") {
    requireSameLayout(
      folder,
      names.filter((name) => !name.split("/").some(isHidden)),
      format,
      partitionBy,
    );
    return [];
  }
  const foreign = names.filter((name) => roleOf(name) === "foreign" && !inputs.has(store.join(folder, name)));
  if (foreign.length > 0) throw foreignFiles(folder, foreign);
  return names.filter((name) => name !== SUCCESS);
}

function partNames(entries: readonly Entry[]): string {
  return entries
    .map(({ name }) => name)
    .filter((name) => !name.split("/").some(isHidden))
    .sort()
    .join("\n");
}
