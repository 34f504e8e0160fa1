import type { DataFile } from "../../files/listing.js";
import { allNodes } from "../../plan/traverse.js";
import type { Job } from "../job.js";
import { forgetsKeys, timeRange } from "../state/operators.js";

/** How much of a backlog one batch takes if the user sets no cap, and a watermark can expire keys between batches. */
export const BATCH_BYTES = 1 << 25;

/** Returns the earliest event time among some rows of the source. */
export type EarliestTime = (rows: readonly unknown[]) => number;

/**
 * Returns a function that scans files for their event times ahead of their batch, if a dedupe would benefit. Undefined
 * if a closure or a dedupe comes before the watermark, since these may see each row only once.
 */
export async function earliestTimeOf({ segments }: Job): Promise<EarliestTime | undefined> {
  const [first] = segments;
  if (first.operator?.kind !== "watermark") return undefined;
  if (!segments.some(({ operator }) => operator?.kind === "dedupe" && forgetsKeys(operator))) return undefined;
  const plan = await first.plan([]);
  if (!plan || allNodes(plan).some(({ kind }) => kind === "closure")) return undefined;
  const { operator } = first;
  return (rows) => {
    let earliest = Infinity;
    for (const chunk of first.pass(rows)) earliest = Math.min(earliest, timeRange(chunk, operator).least);
    return earliest;
  };
}

/** Cuts files into batches, each of which ends once it has reached a limit. */
export function cutIntoBatches(files: ReadonlyMap<string, DataFile>, maxFiles: number, maxBytes: number): string[][] {
  const batches: string[][] = [];
  let [batch, bytes] = [[] as string[], 0];
  for (const [name, { size }] of files) {
    if (batch.push(name) === 1) batches.push(batch);
    bytes += size;
    if (batch.length >= maxFiles || bytes >= maxBytes) [batch, bytes] = [[], 0];
  }
  return batches;
}
