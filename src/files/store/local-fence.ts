import { createHash, randomBytes } from "node:crypto";
import { mkdir, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { WORK_PREFIX } from "./store.js";

const MAX_BACKOFF_MILLIS = 250;

/**
 * Replaces or removes a file if `condition` holds at that moment, and returns whether it did.
 *
 * A disk has no conditional rename. So each contender renames through a folder of its own, and removes the folders of
 * the others before it tests the condition. One that is paused after its test, however long, finds its folder gone.
 */
export async function changeIf(
  path: string,
  condition: () => Promise<boolean>,
  change: "remove" | ((newFile: string) => Promise<void>),
): Promise<boolean> {
  const parent = dirname(path);
  const prefix = `${WORK_PREFIX}swap-${createHash("sha256").update(basename(path)).digest("hex").slice(0, 12)}-`;
  const discard = (name: string): Promise<void> =>
    rm(join(parent, name), { recursive: true, force: true, maxRetries: 10, retryDelay: 5 });
  for (let backoff = 4; await condition(); backoff = Math.min(2 * backoff, MAX_BACKOFF_MILLIS)) {
    const own = prefix + randomBytes(6).toString("hex");
    const file = join(parent, own, "file");
    await mkdir(dirname(file), { recursive: true });
    try {
      if (change !== "remove") await change(file);
      for (const name of await readdir(parent)) if (name.startsWith(prefix) && name !== own) await discard(name);
      if (!(await condition())) return false;
      await (change === "remove" ? rename(path, file) : rename(file, path));
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
      // If the folder outlasts the wait, no other writer was removing it, and something else is missing.
      await sleep(Math.random() * backoff);
      if (backoff === MAX_BACKOFF_MILLIS && (await stat(dirname(file)).catch(() => undefined))) throw error;
    } finally {
      await discard(own).catch(() => undefined);
    }
  }
  return false;
}
