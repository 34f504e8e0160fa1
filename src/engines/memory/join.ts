import type { JoinNode } from "../../plan/nodes.js";
import type { Layout } from "../../schema/data-type.js";
import { valuesReader } from "./evaluate.js";
import { groupKey, groupPositions, KeyTable } from "./keys.js";
import { rowMaker } from "./rows.js";

/** A hash join. It holds the right side, and streams the left. */
export function* joinRows(lefts: Iterable<unknown>, rights: readonly unknown[], node: JoinNode): Generator<unknown> {
  const { how, keys, left, right } = node;
  const table = new KeyTable();
  const groups = groupPositions(rights, groupKey(keys, right), table);
  const keyOf = groupKey(keys, left);
  const [leftKeys, rightKeys] = [left, right].map((side) => valuesReader(side, [...keys]));
  const rest = (side: Layout): string[] => side.fields.map(({ name }) => name).filter((name) => !keys.includes(name));
  const [leftRest, rightRest] = [left, right].map((side) => valuesReader(side, rest(side)));
  const [noLeft, noRight] = [left, right].map((side) => rest(side).map(() => null));
  const make = rowMaker(node);
  const matched = new Uint8Array(rights.length);
  for (const row of lefts) {
    const values = leftKeys(row);
    const slot = values.includes(null) ? undefined : table.find(keyOf(row));
    values.push(...leftRest(row));
    if (how === "semi" || how === "anti") {
      if ((slot === undefined) === (how === "anti")) yield make(values);
    } else if (slot !== undefined) {
      for (const position of groups[slot]) {
        matched[position] = 1;
        yield make(values.concat(rightRest(rights[position])));
      }
    } else if (how === "left" || how === "full") yield make(values.concat(noRight));
  }
  if (how !== "right" && how !== "full") return;
  for (const [i, row] of rights.entries()) if (!matched[i]) yield make(rightKeys(row).concat(noLeft, rightRest(row)));
}
