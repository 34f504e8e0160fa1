import { canFail } from "../../expression/expression.js";
import type { DedupeNode } from "../../plan/nodes.js";
import { evaluator } from "./evaluate.js";
import { KeyTable, warm } from "./key-table.js";
import { groupKey } from "./keys.js";
import { keyComparator, ranker, sortByRank } from "./order.js";
import type { Feed } from "./segment.js";

const DUPLICATED = -1;
/** Rows are processed in blocks, since short loops let the CPU wait for several cache misses at once. */
const BLOCK = 256;

/** Returns a predicate for the first row of each key, for one run. */
export function firstOfKey({ keys, input }: DedupeNode): (row: unknown) => boolean {
  const keyOf = groupKey(keys, input);
  const seen = new KeyTable();
  return (row) => seen.isNew(keyOf(row));
}

/** The rows whose key repeats; or, with a check for those, all rows. */
export function repeatedRows(rows: readonly unknown[], { keys, check, input }: DedupeNode): readonly unknown[] {
  const keyOf = groupKey(keys, input);
  const table = new KeyTable();
  const counts = new Uint32Array(rows.length);
  const slots = rows.map((row) => table.add(keyOf(row)));
  for (const slot of slots) counts[slot]++;
  const repeated = rows.filter((_, i) => counts[slots[i]] > 1);
  if (!check) return repeated;
  repeated.forEach(evaluator(check, input));
  return rows;
}

/** A dedupe that cannot tell whether a row survives before it has seen them all. It holds only each key's best row. */
export function dedupeRows(feed: Feed, { keys, keep, orderBy, input }: DedupeNode): unknown[] {
  const keyOf = groupKey(keys, input);
  const rankOf = ranker(orderBy, input);
  const sorts = orderBy.map((key) => ({ read: evaluator(key.by, input), compare: keyComparator(key) }));
  // A key's error must not depend on whether another row has that key.
  const risky = sorts.filter((_, i) => canFail(orderBy[i].by));
  const precedes = (a: unknown, b: unknown): boolean => {
    for (const { read, compare } of sorts) {
      const order = compare(read(a), read(b));
      if (order !== 0) return order < 0;
    }
    return false;
  };
  const table = new KeyTable();
  const best: unknown[] = [];
  // The rank and the position of each best row, side by side.
  let notes = new Float64Array(2 * BLOCK);
  const block: unknown[] = [];
  const slots: number[] = [];
  let position = 0;

  const choose = (size: number): void => {
    block.length = size;
    table.addAll(block.map(keyOf), slots);
    if (notes.length < 2 * table.size) {
      const old = notes;
      notes = new Float64Array(2 * old.length);
      notes.set(old);
    }
    warm(notes, slots, notes.length - 1, 1);
    for (let i = 0; i < size; i++) {
      const row = block[i];
      const slot = slots[i];
      const rank = rankOf(row);
      if (slot < best.length) {
        const rival = notes[2 * slot];
        if (keep === "none") notes[2 * slot + 1] = DUPLICATED;
        if (keep === "none" || (rank === rival ? precedes(row, best[slot]) : rank < rival) !== (keep === "first"))
          continue;
      }
      best[slot] = row;
      notes[2 * slot] = rank;
      notes[2 * slot + 1] = position + i;
    }
    position += size;
  };

  let waiting = 0;
  feed((row) => {
    for (let i = 0; i < risky.length; i++) risky[i].read(row);
    block[waiting++] = row;
    if (waiting < BLOCK) return;
    waiting = 0;
    choose(BLOCK);
  });
  choose(waiting);
  if (keep === "none") return best.filter((_, slot) => notes[2 * slot + 1] !== DUPLICATED);
  for (let slot = 0; slot < best.length; slot++) notes[slot] = notes[2 * slot + 1];
  return sortByRank(best, notes.subarray(0, best.length), () => 0);
}
