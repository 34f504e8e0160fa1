import { join } from "node:path";
import { storeFor } from "../store/index.js";
import { localStore } from "../store/local.js";
import type { Store } from "../store/store.js";
import { conflict, foreignFiles, outputExists } from "./contents.js";
import { realHost } from "./lock.js";
import { withScratch } from "./scratch.js";
import { type Commit, runTransaction } from "./transaction.js";

export type { Commit };

export interface Staging {
  /**
   * The staging folder, which does not exist yet. Parts are written there under their final names, which must be
   * unique.
   */
  readonly path: string;
  readonly store: Store;
  /** A local folder for files on their way to `path`. */
  readonly scratch: string;
}

/**
 * Calls `fill` to stage a dataset's parts, then swaps them into a folder, so that a reader sees all the old rows or all
 * the new. It returns false, having written nothing, if the mode is "ignore" and the folder has a dataset.
 */
export async function commitFolder(
  path: string,
  commit: Commit,
  fill: (staging: Staging) => Promise<readonly string[]>,
): Promise<boolean> {
  const store = storeFor(path);
  const folder = await store.resolve(path);
  if ((await store.stat(folder))?.folder === false) {
    if (commit.mode === "ignore") return false;
    throw commit.mode === "error" ? outputExists(folder) : foreignFiles(folder, ["the path is a file, not a folder"]);
  }
  return withScratch(folder, async ({ owner, path: scratch }) => {
    const stage = async (staging: string): Promise<readonly string[]> => {
      // If another writer removes the scratch folder, the engine recreates it and carries on. The marker detects that.
      const marker = join(scratch, "begun");
      await localStore.touch(marker);
      const names = await fill({ path: staging, store, scratch });
      if (!(await localStore.stat(marker))) throw conflict(folder, "cleared this job's files");
      return names;
    };
    try {
      return await runTransaction({ store, folder, owner, host: realHost }, commit, stage);
    } catch (error) {
      realHost.giveUp(owner);
      throw error;
    }
  });
}
