import type { SetNode } from "../../plan/nodes.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";

/** Returns the predicate on left rows for an intersect or an except, for one run. */
export function setMember(node: SetNode, rights: Iterable<unknown>): (row: unknown) => boolean {
  const names = node.fields.map(({ name }) => name);
  const [leftKey, rightKey] = [groupKey(names, node.left), groupKey(names, node.right)];
  const others = new KeyTable();
  const unmatched: number[] = [];
  for (const row of rights) {
    const slot = others.add(rightKey(row));
    unmatched[slot] = (unmatched[slot] ?? 0) + 1;
  }
  const seen = new KeyTable();
  return (row) => {
    const key = leftKey(row);
    const slot = others.find(key);
    const matches = slot >= 0 && (!node.all || unmatched[slot]-- > 0);
    return matches === (node.operation === "intersect") && (node.all || seen.isNew(key));
  };
}
