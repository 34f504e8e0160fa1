import type { Plan, Step } from "../../plan/nodes.js";
import { fold } from "../../plan/traverse.js";

/** An array this short is loaded whole, which is quicker than being lazy about it. */
const FEW_ROWS = 10_000;

type RowWise = Extract<Step, { kind: "project" | "filter" | "generate" | "replicate" | "repartition" }>;

/** Whether a step treats each row on its own, so that it can run over one run of rows after another. */
export function isRowWise(node: Plan): node is RowWise {
  return ["project", "filter", "generate", "replicate", "repartition"].includes(node.kind);
}

/** The nodes whose rows flow from JavaScript without any step that waits for them all. They may be endless. */
export function lazyNodes(root: Plan): Set<Plan> {
  const lazy = new Set<Plan>();
  fold<boolean>(root, (node, inputs) => {
    const passes = isRowWise(node) || node.kind === "limit" || node.kind === "sample" || node.kind === "union";
    const flows =
      node.kind === "local"
        ? !Array.isArray(node.rows) || node.rows.length > FEW_ROWS
        : node.kind === "closure" || node.kind === "imported" || (passes && inputs.includes(true));
    if (flows) lazy.add(node);
    return flows;
  });
  return lazy;
}

/** Whether a second run is sure to begin with the rows that the first gave while it was still reading a file. */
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
