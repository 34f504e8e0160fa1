// A cached dataset holds its files' rows as they were when it was first computed.
import type { CacheNode, FileSource, Plan } from "../../plan/nodes.js";
import { allNodes } from "../../plan/traverse.js";
import { type DataFile, listFiles } from "../listing.js";
import { conflict } from "./contents.js";
import { filesState, type List, stateOfFiles } from "./input-versions.js";

interface InAction {
  readonly action?: object | undefined;
}

interface CachedInput {
  readonly paths: readonly string[];
  isUnchanged(): Promise<boolean>;
}

/** For each action, the files that it first found at each list of paths. */
const scanned = new WeakMap<object, Map<string, readonly DataFile[]>>();
/** Keyed by the cache's token. */
const cachedInputs = new WeakMap<object, CachedInput[]>();

/** Records the files that a scan reads. A closure's input is scanned long before its results are cached. */
export function noteScan({ action }: InAction, { paths }: FileSource, files: readonly DataFile[]): void {
  if (!action) return;
  const byPaths = scanned.get(action) ?? new Map();
  if (!byPaths.has(paths.join("\n"))) scanned.set(action, byPaths.set(paths.join("\n"), files));
}

/** Records the state of a cache's input files. An engine calls this just before it fills the cache. */
export async function noteCachedInputs(cache: CacheNode, { action }: InAction, list: List = listFiles): Promise<void> {
  const inputs: CachedInput[] = [];
  for (const node of allNodes(cache.input)) {
    if (node.kind !== "scan") continue;
    const { paths } = node.source;
    const files = action && scanned.get(action)?.get(paths.join("\n"));
    // The scan itself reports a path that cannot be listed.
    const state = files ? stateOfFiles(files) : await filesState(paths, list).catch(() => undefined);
    inputs.push({ paths, isUnchanged: async () => (await filesState(paths, list)) === state });
  }
  cachedInputs.set(cache.token, inputs);
}

/** Throws if the plan has cached rows of one of the `overwritten` paths, and those files have changed since. */
export async function requireFreshCaches(plan: Plan, overwritten: ReadonlySet<string>, output: string): Promise<void> {
  for (const node of allNodes(plan)) {
    for (const { paths, isUnchanged } of (node.kind === "cache" && cachedInputs.get(node.token)) || []) {
      if (paths.some((path) => overwritten.has(path)) && !(await isUnchanged()))
        throw conflict(output, "changed the rows that this job has cached");
    }
  }
}
