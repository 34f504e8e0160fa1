import type { SortKey } from "../../expression/expression.js";
import { type Comparator, comparator } from "../../schema/compare.js";
import type { Layout } from "../../schema/data-type.js";
import { evaluator } from "./evaluate.js";

/** Compares the rows at two positions. */
export type RowOrder = (a: number, b: number) => number;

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

export function sortRows(rows: readonly unknown[], keys: readonly SortKey[], layout: Layout): unknown[] {
  return rows
    .map((_, i) => i)
    .sort(rowOrder(rows, keys, layout))
    .map((i) => rows[i]);
}
