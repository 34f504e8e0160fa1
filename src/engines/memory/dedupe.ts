import { canFail } from "../../expression/expression.js";
import type { DedupeNode } from "../../plan/nodes.js";
import { evaluator } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { keyComparator, ranker, sortByRank } from "./order.js";
import type { Feed } from "./segment.js";

const DUPLICATED = -1;

/** A dedupe that cannot tell whether a row survives before it has seen them all. It holds only each key's best row. */
export function dedupeRows(feed: Feed, { keys, keep, orderBy, input }: DedupeNode): unknown[] {
  const keyOf = groupKey(keys, input);
  const rankOf = ranker(orderBy, input);
  const sorts = orderBy.map((key) => ({ read: evaluator(key.by, input), compare: keyComparator(key) }));
  // A key's error must not depend on whether its row has a rival.
  const risky = sorts.filter((_, i) => canFail(orderBy[i].by));
  const precedes = (a: unknown, b: unknown): boolean => {
    for (const { read, compare } of sorts) {
      const order = compare(read(a), read(b));
      if (order !== 0) return order < 0;
    }
    return false;
  };
  const table = new KeyTable();
  const rows: unknown[] = [];
  // The rank and the position of each of `rows`, side by side.
  const notes: number[] = [];
  let position = 0;
  feed((row) => {
    for (let i = 0; i < risky.length; i++) risky[i].read(row);
    const slot = table.add(keyOf(row));
    const rank = rankOf(row);
    position++;
    if (slot < rows.length) {
      const rival = notes[2 * slot];
      if (keep === "none") notes[2 * slot + 1] = DUPLICATED;
      if (keep === "none" || (rank === rival ? precedes(row, rows[slot]) : rank < rival) !== (keep === "first")) return;
    }
    rows[slot] = row;
    notes[2 * slot] = rank;
    notes[2 * slot + 1] = position;
  });
  if (keep === "none") return rows.filter((_, slot) => notes[2 * slot + 1] !== DUPLICATED);
  const positions = new Float64Array(rows.length).map((_, slot) => notes[2 * slot + 1]);
  return sortByRank(rows, positions, () => 0);
}
