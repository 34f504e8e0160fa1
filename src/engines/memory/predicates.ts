import type { DedupeNode, SampleNode, SetNode } from "../../plan/nodes.js";
import { KeyTable, mixed } from "./key-table.js";
import { groupKey } from "./keys.js";

/** Steps that come down to a filter with a memory. Each predicate serves one run. */
type Predicate = (row: unknown) => boolean;

export function firstOfKey({ keys, input }: DedupeNode): Predicate {
  const keyOf = groupKey(keys, input);
  const seen = new KeyTable();
  return (row) => seen.isNew(keyOf(row));
}

export function setMember({ operation, fields, left, right }: SetNode, rights: Iterable<unknown>): Predicate {
  const names = fields.map(({ name }) => name);
  const [leftKey, rightKey] = [groupKey(names, left), groupKey(names, right)];
  const others = new KeyTable();
  for (const row of rights) others.add(rightKey(row));
  const seen = new KeyTable();
  return (row) => {
    const key = leftKey(row);
    return others.find(key) < 0 === (operation === "except") && seen.isNew(key);
  };
}

/** Draws from a scrambled Weyl sequence. */
export function sampled({ fraction, seed }: SampleNode): Predicate {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mixed(state) >>> 0) / 2 ** 32 < fraction;
  };
}
