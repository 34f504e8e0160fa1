import { columnRef, type Expression } from "../../expression/expression.js";
import type { Layout } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { keyer, textKeyer } from "../../schema/key.js";
import { type Evaluator, evaluator } from "./evaluate.js";

/** A Map gives up at 2^24 keys. */
const KEYS_PER_MAP = 2 ** 24 - 1;

/** Numbers distinct keys from 0, in the order in which they are first added. */
export class KeyTable {
  size = 0;
  private current = new Map<unknown, number>();
  private readonly full: Map<unknown, number>[] = [];

  find(key: unknown): number | undefined {
    let slot = this.current.get(key);
    for (let i = 0; slot === undefined && i < this.full.length; i++) slot = this.full[i].get(key);
    return slot;
  }

  add(key: unknown): number {
    const slot = this.find(key);
    if (slot !== undefined) return slot;
    if (this.current.size === KEYS_PER_MAP) {
      this.full.push(this.current);
      this.current = new Map();
    }
    this.current.set(key, this.size);
    return this.size++;
  }

  /** Adds the key, and tells whether it was absent. */
  isNew(key: unknown): boolean {
    return this.size === this.add(key);
  }
}

/** Gives a primitive that is the same for two rows exactly when they belong to one group. */
export function groupKey(keys: readonly (Expression | string)[], layout: Layout): Evaluator {
  const parts = keys.map((key): Evaluator => {
    const expression = typeof key === "string" ? columnRef(requireField(layout.fields, key)) : key;
    const read = evaluator(expression, layout);
    const toKey = (keys.length === 1 ? keyer : textKeyer)(expression.type);
    return (row) => toKey(read(row));
  });
  return parts.length === 1 ? parts[0] : (row) => parts.map((part) => part(row)).join();
}

/** The positions of each group's rows, in order. */
export function groupPositions(rows: readonly unknown[], keyOf: Evaluator, table = new KeyTable()): number[][] {
  const groups: number[][] = [];
  for (let i = 0; i < rows.length; i++) {
    const slot = table.add(keyOf(rows[i]));
    if (slot === groups.length) groups.push([i]);
    else groups[slot].push(i);
  }
  return groups;
}
