import { SUCCESS } from "./commit/journal.js";
import type { Entry, Store } from "./store/store.js";

const LOG = "_spark_metadata/";
const BATCH = /^(\d+)(\.compact)?$/;
/** A part as a task of Spark names it. */
const PART = /part-\d+-[\da-f-]{36}[-.]c\d+[^/"]*/g;

/**
 * The store as a reader must see it. A stream on Spark writes its parts in place, and logs them once their batch is whole,
 * so the parts that its log lacks are left out: they are half written, or will be written again.
 */
export function asLogged(store: Store): Store {
  return { ...store, list: (folder, depth) => listLogged(store, folder, depth) };
}

async function listLogged(store: Store, folder: string, depth?: number): Promise<Entry[]> {
  const listed = await store.list(folder, depth);
  const roots = listed
    .filter(({ name }) => name === LOG || name.endsWith(`/${LOG}`))
    .map(({ name }) => name.slice(0, -LOG.length))
    // A batch write has added parts there, which no log lists.
    .filter((root) => !listed.some(({ name }) => name === root + SUCCESS));
  if (roots.length === 0) return listed;
  const logged = new Set<string>();
  for (const root of roots) await readLog(store, store.join(folder, root + LOG.slice(0, -1)), logged);
  // Only a listing that is newer than the log has all of its parts, at their full size.
  return (await store.list(folder, depth)).filter(({ name }) => {
    const part = roots.some((root) => name.startsWith(root)) ? name.match(PART)?.at(-1) : undefined;
    return part === undefined || logged.has(part);
  });
}

/** Goes back from the newest batch to the last compact file, which repeats all before it. */
async function readLog(store: Store, log: string, parts: Set<string>): Promise<void> {
  const names = (await store.list(log, 1)).map(({ name }) => name).filter((name) => BATCH.test(name));
  for (const name of names.sort((a, b) => Number.parseInt(b, 10) - Number.parseInt(a, 10))) {
    for (const [part] of (await store.readText(store.join(log, name)))?.matchAll(PART) ?? []) parts.add(part);
    if (name.endsWith(".compact")) return;
  }
}
