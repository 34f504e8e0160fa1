import type { DedupeNode } from "../../plan/nodes.js";
import { groupKey, KeyTable } from "./keys.js";
import { rowOrder } from "./order.js";

const DUPLICATED = -1;

/** A dedupe that cannot tell whether a row survives before it has seen them all. */
export function dedupeRows(rows: readonly unknown[], { keys, keep, orderBy, input }: DedupeNode): unknown[] {
  const keyOf = groupKey(keys, input);
  const order = rowOrder(rows, orderBy, input);
  const table = new KeyTable();
  const best: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const slot = table.add(keyOf(rows[i]));
    if (slot === best.length) best.push(i);
    else if (keep === "none") best[slot] = DUPLICATED;
    else if (order(i, best[slot]) < 0 === (keep === "first")) best[slot] = i;
  }
  const survives = new Uint8Array(rows.length);
  for (const position of best) if (position !== DUPLICATED) survives[position] = 1;
  return rows.filter((_, i) => survives[i]);
}
