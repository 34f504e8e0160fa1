// A cached dataset holds its files' rows as they were when it was first computed.
import type { CacheNode, Plan } from "../../plan/nodes.js";
import { allNodes } from "../../plan/traverse.js";
import { listFiles } from "../listing.js";
import { conflict } from "./contents.js";
import { filesState, type List } from "./input-versions.js";

/** For each cache's token, and each path that it read: whether the files there are still the same. */
const checks = new WeakMap<object, Map<string, () => Promise<boolean>>>();

/** Notes the state of the files under a cache. An engine calls this just before it fills the cache. */
export async function noteCachedInputs({ token, input }: CacheNode, list: List = listFiles): Promise<void> {
  const byPath = new Map<string, () => Promise<boolean>>();
  for (const path of new Set(allNodes(input).flatMap((node) => (node.kind === "scan" ? node.source.paths : [])))) {
    // The scan itself reports a path that cannot be listed.
    const state = await filesState(path, list).catch(() => undefined);
    byPath.set(path, async () => (await filesState(path, list)) === state);
  }
  checks.set(token, byPath);
}

/** Throws if the plan has cached rows of one of `paths`, and the files there have changed since. */
export async function requireFreshCaches(plan: Plan, paths: ReadonlySet<string>, output: string): Promise<void> {
  for (const node of allNodes(plan)) {
    for (const [path, isFresh] of (node.kind === "cache" && checks.get(node.token)) || []) {
      if (paths.has(path) && !(await isFresh())) throw conflict(output, "changed the rows that this job has cached");
    }
  }
}
