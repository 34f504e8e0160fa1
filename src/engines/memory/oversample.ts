import type { OversampleNode } from "../../plan/nodes.js";
import { valuesReader } from "./evaluate.js";
import { groupKey, groupPositions } from "./keys.js";
import { rowMaker } from "./rows.js";

export function* oversampleRows(
  rows: readonly unknown[],
  node: OversampleNode,
  hasInstances: boolean,
): Generator<unknown> {
  const classes = groupPositions(rows, groupKey([node.column], node));
  const most = classes.reduce((most, { length }) => Math.max(most, length), 0);
  const copies = new Uint32Array(rows.length);
  for (const positions of classes) {
    const size = positions.length;
    for (let i = 0; i < size; i++) copies[positions[i]] = Math.floor(most / size) + Number(i < most % size);
  }
  const valuesOf = valuesReader(node);
  const make = rowMaker(node, hasInstances);
  for (const [i, row] of rows.entries()) {
    const values = valuesOf(row);
    for (let copy = 0; copy < copies[i]; copy++) yield make(values, row);
  }
}
