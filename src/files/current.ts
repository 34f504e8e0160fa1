import { JOURNAL, readJournal, SUCCESS, stagingName } from "./commit/journal.js";
import { WORK_PREFIX } from "./commit/owner.js";
import type { Entry, Store } from "./store/store.js";

export interface CurrentEntry extends Entry {
  /** Where the file is now, which for a committed part may still be a staging folder. */
  readonly path: string;
}

/** A folder that never stands still, as under a stream's writes, is taken as it is after this many listings. */
const MOST_LISTINGS = 5;

/** A folder's files as they are once every committed change in it is carried out, sorted by name. */
export async function currentEntries(store: Store, folder: string, depth?: number): Promise<CurrentEntry[]> {
  let earlier: string | undefined;
  for (let listings = 1; ; listings++) {
    const listed = await store.list(folder, depth);
    const entries = await afterJournals(store, folder, listed);
    // A listing takes time, and may straddle a commit. Parts' names are never reused, so two alike in a row did not.
    const written = listed.some(({ name }) => name.endsWith(SUCCESS) || name.includes(WORK_PREFIX));
    const state = entries.flatMap(({ name, path }) => (name.includes(WORK_PREFIX) ? [] : [path])).join("\n");
    if (state === earlier || listings === MOST_LISTINGS || (!written && listings === 1)) return entries;
    earlier = state;
  }
}

async function afterJournals(store: Store, folder: string, listed: readonly Entry[]): Promise<CurrentEntry[]> {
  const entries = new Map(listed.map((entry) => [entry.name, { ...entry, path: store.join(folder, entry.name) }]));
  for (const { name } of listed) {
    if (name !== JOURNAL && !name.endsWith(`/${JOURNAL}`)) continue;
    const prefix = name.slice(0, -JOURNAL.length);
    const journal = await readJournal(store, store.parent(store.join(folder, name)));
    if (!journal?.change) continue;
    for (const removed of journal.change.remove) entries.delete(prefix + removed);
    for (const part of journal.change.add) {
      const path = store.join(folder, `${prefix}${stagingName(journal.owner)}/${part.name}`);
      if (!entries.has(prefix + part.name))
        entries.set(prefix + part.name, { ...part, name: prefix + part.name, path });
    }
  }
  return [...entries.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
