import type { SortKey } from "../../expression/expression.js";
import { type Comparator, comparator } from "../../schema/compare.js";
import { isNumeric, type Layout } from "../../schema/data-type.js";
import { evaluator } from "./evaluate.js";

/** Compares the rows at two positions. */
export type RowOrder = (a: number, b: number) => number;

/** Up to this many rows, an insertion sort is the quickest. */
const FEW = 16;

export function keyComparator({ by, descending, nullsFirst }: SortKey, type = by.type): Comparator {
  const compare = comparator(type);
  const nullRank = nullsFirst ? -1 : 1;
  return (a, b) => {
    if (a === null) return b === null ? 0 : nullRank;
    return b === null ? -nullRank : descending ? compare(b, a) : compare(a, b);
  };
}

/** Evaluates every key for every row, once. */
export function rowOrder(rows: readonly unknown[], keys: readonly SortKey[], layout: Layout): RowOrder {
  return keys.reduceRight<RowOrder>(
    (ties, key) => {
      const values = rows.map(evaluator(key.by, layout));
      const compare = keyComparator(key);
      return (a, b) => compare(values[a], values[b]) || ties(a, b);
    },
    () => 0,
  );
}

/**
 * Returns a row's first key as a number, which decides most comparisons: the row with the lower rank comes first. Equal
 * ranks need a full comparison. If the key is neither a number nor a time, all ranks are equal.
 */
export function ranker([key]: readonly SortKey[], layout: Layout): (row: unknown) => number {
  const timed = key?.by.type.kind === "timestamp";
  if (!key || !(timed || isNumeric(key.by.type))) return () => 0;
  const read = evaluator(key.by, layout);
  const [sign, nullRank] = [key.descending ? -1 : 1, key.nullsFirst ? -Infinity : Infinity];
  return (row) => {
    const value = read(row);
    if (value === null) return nullRank;
    const rank = typeof value === "number" ? value : timed ? (value as Date).getTime() : Number(value);
    // Subtracting from 0 keeps -0 away, which would take whole numbers off V8's fast path.
    return Number.isNaN(rank) ? sign * Infinity : sign < 0 ? 0 - rank : rank;
  };
}

export function sortRows(rows: readonly unknown[], keys: readonly SortKey[], layout: Layout): unknown[] {
  const rankOf = ranker(keys, layout);
  const ranks = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) ranks[i] = rankOf(rows[i]);
  let ties = keys.every(({ by }) => by.kind === "column") ? undefined : rowOrder(rows, keys, layout);
  return sortByRank(rows, ranks, (a, b) => {
    ties ??= rowOrder(rows, keys, layout);
    return ties(a, b);
  });
}

/** A stable bucket sort: the ranks spread the rows over as many buckets, and comparisons order each bucket. */
export function sortByRank(rows: readonly unknown[], ranks: Float64Array, ties: RowOrder): unknown[] {
  const { length } = rows;
  const order: RowOrder = (a, b) => (ranks[a] < ranks[b] ? -1 : ranks[a] > ranks[b] ? 1 : ties(a, b));
  const buckets = bucketsOf(ranks);
  const ends = new Uint32Array(length + 1);
  for (let i = 0; i < length; i++) ends[buckets[i] + 1]++;
  for (let i = 0; i < length; i++) ends[i + 1] += ends[i];
  const positions = new Uint32Array(length);
  for (let i = 0; i < length; i++) positions[ends[buckets[i]]++] = i;
  for (let bucket = 0, start = 0; start < length; start = ends[bucket++])
    sortPart(positions, start, ends[bucket], order);
  const sorted = rows.slice();
  for (let i = 0; i < length; i++) sorted[i] = rows[positions[i]];
  return sorted;
}

function bucketsOf(ranks: Float64Array): Uint32Array {
  const { length } = ranks;
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < length; i++) {
    if (ranks[i] < low && ranks[i] > -Infinity) low = ranks[i];
    if (ranks[i] > high && ranks[i] < Infinity) high = ranks[i];
  }
  const scale = length / (high - low);
  const buckets = new Uint32Array(length);
  if (scale > 0 && scale < Infinity)
    for (let i = 0; i < length; i++) buckets[i] = Math.max(0, Math.min((ranks[i] - low) * scale, length - 1));
  return buckets;
}

function sortPart(positions: Uint32Array, start: number, end: number, order: RowOrder): void {
  // An array's sort, unlike a typed array's, passes once over rows that are in order already, as ties are.
  if (end - start > FEW) positions.set(Array.from(positions.subarray(start, end)).sort(order), start);
  else {
    for (let i = start + 1; i < end; i++) {
      const position = positions[i];
      let at = i;
      for (; at > start && order(positions[at - 1], position) > 0; at--) positions[at] = positions[at - 1];
      positions[at] = position;
    }
  }
}
