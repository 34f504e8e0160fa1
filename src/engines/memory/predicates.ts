import type { DedupeNode, SampleNode, SetNode } from "../../plan/nodes.js";
import { groupKey, KeyTable } from "./keys.js";

/** Steps that come down to a filter with a memory. Each predicate serves one run. */
export type Predicate = (row: unknown) => boolean;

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
    return (others.find(key) === undefined) === (operation === "except") && seen.isNew(key);
  };
}

/** Draws from a Weyl sequence through MurmurHash3's finaliser. */
export function sampled({ fraction, seed }: SampleNode): Predicate {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32 < fraction;
  };
}
