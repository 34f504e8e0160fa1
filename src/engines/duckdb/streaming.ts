import type { Plan } from "../../plan/nodes.js";
import { isEager } from "../../plan/traits.js";
import { fold } from "../../plan/traverse.js";

/** An array this short is loaded whole, which is quicker than being lazy about it. */
const FEW_ROWS = 10_000;

/** Whether a node's rows come from `js`, pass through it as they come (`streaming`), or wait for a whole `table`. */
const FLOW: Record<Plan["kind"], "js" | "streaming" | "table"> = {
  local: "js",
  imported: "js",
  closure: "js",
  project: "streaming",
  filter: "streaming",
  generate: "streaming",
  replicate: "streaming",
  repartition: "streaming",
  limit: "streaming",
  sample: "streaming",
  union: "streaming",
  range: "table",
  scan: "table",
  external: "table",
  oversample: "table",
  dedupe: "table",
  sort: "table",
  cache: "table",
  window: "table",
  aggregate: "table",
  set: "table",
  join: "table",
};

/** Whether SQL reads a source's rows from a table or Parquet, with no check. Text files are checked as they are read. */
export function isStored(node: Plan): boolean {
  if (node.kind === "scan") return node.source.format === "parquet";
  return FLOW[node.kind] === "js" || node.kind === "range" || node.kind === "cache";
}

/** The nodes whose rows come from JavaScript without any step that waits for them all. They may be endless. */
export function lazyNodes(root: Plan): Set<Plan> {
  const lazy = new Set<Plan>();
  fold<boolean>(root, (node, inputs) => {
    const few = node.kind === "local" && Array.isArray(node.rows) && node.rows.length <= FEW_ROWS;
    const flows = FLOW[node.kind] === "js" ? !few : FLOW[node.kind] === "streaming" && inputs.includes(true);
    if (flows && !isEager(node)) lazy.add(node);
    return lazy.has(node);
  });
  return lazy;
}

/** Whether a restart would reproduce, in order, the rows that were delivered while a file was still being read. */
export function isRepeatable(root: Plan): boolean {
  const { shuffled, reading } = fold<{ shuffled: boolean; reading: boolean }>(root, (node, inputs) => ({
    shuffled:
      node.kind === "aggregate" ? node.keys.length > 0 : node.kind === "join" || inputs.some((input) => input.shuffled),
    reading:
      node.kind === "scan" ||
      (!["aggregate", "sort", "cache"].includes(node.kind) && inputs.some((input) => input.reading)),
  }));
  return !(shuffled && reading);
}
