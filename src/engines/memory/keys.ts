import { columnRef, type Expression } from "../../expression/expression.js";
import { type DataType, isNumeric, type Layout } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { keyer, textKeyer } from "../../schema/key.js";
import { type Evaluator, evaluator } from "./evaluate.js";
import { KeyTable } from "./key-table.js";

/** Returns a primitive that is the same for two rows exactly when they belong to one group. */
export function groupKey(keys: readonly (Expression | string)[], layout: Layout): Evaluator {
  const parts = keys.map((key): Evaluator => {
    const expression = typeof key === "string" ? columnRef(requireField(layout.fields, key)) : key;
    const read = evaluator(expression, layout);
    if (keys.length === 1 && isOwnKey(expression.type)) return read;
    const toKey = (keys.length === 1 ? keyer : textKeyer)(expression.type);
    return (row) => toKey(read(row));
  });
  return parts.length === 1 ? parts[0] : (row) => parts.map((part) => part(row)).join();
}

function isOwnKey(type: DataType): boolean {
  return type.kind === "string" || isNumeric(type);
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
