import type { AggregateCall } from "../../expression/expression.js";
import type { AggregateNode } from "../../plan/nodes.js";
import type { Layout } from "../../schema/data-type.js";
import { evaluator, together, valuesReader } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { rowMaker } from "./rows.js";
import type { Feed } from "./segment.js";

/** An accumulator that takes whole rows. */
export interface Fold {
  add(row: unknown): void;
  result(): unknown;
}

/** Gives a function that starts the call afresh, for one group or frame. */
export function folder(call: AggregateCall, layout: Layout): () => Fold {
  const start = call.fn.js(call);
  const args = call.args.map((arg) => evaluator(arg, layout));
  const [first] = args;
  const all = together(args);
  const passes = call.filter && evaluator(call.filter, layout);
  const keyOf = call.distinct && groupKey(call.args, layout);
  return () => {
    const accumulator = start();
    const seen = keyOf && new KeyTable();
    return {
      add(row) {
        if ((passes && !passes(row)) || (keyOf && seen && !seen.isNew(keyOf(row)))) return;
        if (args.length === 1) accumulator.add(first(row) as never);
        else accumulator.add(...(all(row) as never[]));
      },
      result: () => accumulator.result(),
    };
  };
}

export function aggregateRows(feed: Feed, node: AggregateNode): unknown[] {
  const { input, keys, calls } = node;
  const keyOf = groupKey(keys, input);
  const keyValues = valuesReader(input, [...keys]);
  const folders = calls.map((call) => folder(call, input));
  const table = new KeyTable();
  const groups: { readonly values: unknown[]; readonly folds: Fold[] }[] = [];
  const groupOf = (row: unknown): Fold[] => {
    const slot = table.add(keyOf(row));
    groups[slot] ??= { values: keyValues(row), folds: folders.map((start) => start()) };
    return groups[slot].folds;
  };
  if (keys.length === 0) groupOf(null);
  feed((row) => {
    for (const fold of groupOf(row)) fold.add(row);
  });
  const make = rowMaker(node);
  // As in Spark, the key of a group is never -0.
  return groups.map(({ values, folds }) =>
    make([...values.map((value) => (value === 0 ? 0 : value)), ...folds.map((fold) => fold.result())]),
  );
}
