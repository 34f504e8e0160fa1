import { RowcastError } from "../errors/error.js";
import { requireNoClusterSwap } from "./commit/cluster-claim.js";
import { JOURNAL, type Journal, readJournal, SUCCESS, stagingName } from "./commit/journal.js";
import { isPartitionFolder } from "./partition-names.js";
import { isDenied } from "./store/s3-client.js";
import { type Entry, isVisible, type Store } from "./store/store.js";

export interface CurrentEntry extends Entry {
  /** Where the file is now, which for a committed part may still be a staging folder. */
  readonly path: string;
}

/**
 * After this many listings only the commit stamps must match, since files may keep arriving without a commit, as a
 * stream's do.
 */
const STRICT_LISTINGS = 5;
const MAX_LISTINGS = 50;

/** A folder whose commits may change the listed one. */
interface Root {
  readonly path: string;
  /** The name in the listed folder for a name in this one, or `undefined` if it lies outside. */
  rename(name: string): string | undefined;
}

interface RootState extends Root {
  readonly journal: Journal | undefined;
  /** Changes with every commit. It is empty if the folder shows no sign of one. */
  readonly stamp: string;
}

/**
 * A folder's files as they are once every committed change in it is carried out, sorted by name. A listing is not atomic,
 * so it is repeated until two in a row have the same files and the same commit stamps.
 */
export async function currentEntries(
  store: Store,
  folder: string,
  depth?: number,
  { forWriter = false } = {},
): Promise<CurrentEntry[]> {
  let earlier: { stamps: string; files: string } | undefined;
  for (let listings = 1; listings <= MAX_LISTINGS; listings++) {
    const listed = await store.list(folder, depth);
    const enclosing = enclosingRoots(store, folder);
    const roots: RootState[] = [];
    for (const root of [...enclosing, ...nestedRoots(store, folder, listed)]) roots.push(await stateOf(store, root));
    const entries = afterJournals(store, folder, listed, roots);
    const markers = listed.filter(({ name }) => name.endsWith(`/${SUCCESS}`));
    const stamps = [...roots.map(({ stamp }) => stamp), ...markers.map(({ modified }) => modified)].join("\n");
    const files = entries.flatMap(({ name }) => (isVisible(name) ? [name] : [])).join("\n");
    const neverWritten = stamps.trim() === "" && !listed.some(({ name }) => name.endsWith(SUCCESS) || isJournal(name));
    if (neverWritten || (stamps === earlier?.stamps && (files === earlier.files || listings >= STRICT_LISTINGS))) {
      const mayBeMidSwap =
        roots[enclosing.length - 1].stamp === "" ||
        listed.some(({ name }) => /^(_temporary|\.spark-staging-.*)\/$/.test(name));
      if (mayBeMidSwap && !forWriter) await requireNoClusterSwap(store, enclosing[enclosing.length - 1].path);
      return entries;
    }
    earlier = { stamps, files };
  }
  const message = `Cannot list ${folder}: other writers changed it during each of ${MAX_LISTINGS} attempts. Run the job again.`;
  throw new RowcastError("WRITE_CONFLICT", message, { file: folder });
}

const isJournal = (name: string): boolean => name === JOURNAL || name.endsWith(`/${JOURNAL}`);

/** The folder itself and, if it is a partition, the folders above it up to its dataset's. */
function enclosingRoots(store: Store, folder: string): Root[] {
  const roots: Root[] = [];
  for (let [path, below] = [folder, ""]; ; path = store.parent(path)) {
    const prefix = below;
    roots.push({ path, rename: (name) => (name.startsWith(prefix) ? name.slice(prefix.length) : undefined) });
    const name = path.slice(store.parent(path).length).replace(/^[\\/]/, "");
    if (!isPartitionFolder(name)) return roots;
    below = `${name}/${below}`;
  }
}

function nestedRoots(store: Store, folder: string, listed: readonly Entry[]): Root[] {
  return listed
    .filter(({ name }) => name !== JOURNAL && isJournal(name))
    .map(({ name }) => ({
      path: store.parent(store.join(folder, name)),
      rename: (inner) => name.slice(0, -JOURNAL.length) + inner,
    }));
}

async function stateOf(store: Store, root: Root): Promise<RootState> {
  try {
    // The journal is read first: a commit that is no longer in it has already replaced _SUCCESS.
    const journal = await readJournal(store, root.path);
    if (journal?.change) return { ...root, journal, stamp: journal.owner };
    const success = await store.stat(store.join(root.path, SUCCESS));
    return { ...root, journal, stamp: success ? `${success.version} ${success.modified}` : "" };
  } catch (error) {
    // A reader's policy may cover only a partition.
    if (isDenied(error) && root.rename(JOURNAL) === undefined) return { ...root, journal: undefined, stamp: "" };
    throw error;
  }
}

function afterJournals(
  store: Store,
  folder: string,
  listed: readonly Entry[],
  roots: readonly RootState[],
): CurrentEntry[] {
  const entries = new Map(listed.map((entry) => [entry.name, { ...entry, path: store.join(folder, entry.name) }]));
  for (const { path: root, rename, journal } of roots) {
    if (!journal?.change) continue;
    for (const removed of journal.change.remove) entries.delete(rename(removed) ?? "");
    for (const part of journal.change.add) {
      const name = rename(part.name);
      const path = store.join(root, `${stagingName(journal.owner)}/${part.name}`);
      if (name !== undefined && !entries.has(name)) entries.set(name, { ...part, name, path });
    }
  }
  return [...entries.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
