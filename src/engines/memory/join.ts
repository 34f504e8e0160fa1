import type { JoinNode } from "../../plan/nodes.js";
import type { Layout } from "../../schema/data-type.js";
import { columnReader } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey, groupPositions } from "./keys.js";
import { rowMaker } from "./rows.js";

/** Stands for the side of an outer join that has no row. */
const ABSENT = undefined;

/** A hash join. It holds the right side, and streams the left. */
export function* joinRows(lefts: Iterable<unknown>, rights: readonly unknown[], node: JoinNode): Generator<unknown> {
  const { how, keys, left, right } = node;
  const table = new KeyTable();
  const groups = groupPositions(rights, groupKey(keys, right), table);
  const keyOf = groupKey(keys, left);
  const make = rowMaker(node);
  // The values of the next output row. Each side writes its own part.
  const values: unknown[] = [];
  const writer = (side: Layout, names: readonly string[], start: number): ((row: unknown) => void) => {
    const readers = names.map((name) => columnReader(name, side));
    return (row) => {
      for (let i = 0; i < readers.length; i++) values[start + i] = row === ABSENT ? null : readers[i](row);
    };
  };
  const names = node.fields.map(({ name }) => name);
  const split = left.fields.length;
  const writeLeft = writer(left, names.slice(0, split), 0);
  const writeRight = writer(right, names.slice(split), split);
  const matched = new Uint8Array(rights.length);
  for (const row of lefts) {
    writeLeft(row);
    const slot = keys.some((_, i) => values[i] === null) ? -1 : table.find(keyOf(row));
    if (how === "semi" || how === "anti") {
      if (how === "semi" ? slot >= 0 : slot < 0) yield make(values);
    } else if (slot >= 0) {
      const positions = groups[slot];
      for (let i = 0; i < positions.length; i++) {
        matched[positions[i]] = 1;
        writeRight(rights[positions[i]]);
        yield make(values);
      }
    } else if (how === "left" || how === "full") {
      writeRight(ABSENT);
      yield make(values);
    }
  }
  if (how !== "right" && how !== "full") return;
  const writeKeys = writer(right, keys, 0);
  writeLeft(ABSENT);
  for (let i = 0; i < rights.length; i++) {
    if (matched[i]) continue;
    writeKeys(rights[i]);
    writeRight(rights[i]);
    yield make(values);
  }
}
