import type { Accumulator } from "../../expression/definition.js";
import type { AggregateCall } from "../../expression/expression.js";
import type { AggregateNode } from "../../plan/nodes.js";
import type { Layout } from "../../schema/data-type.js";
import { columnReader, evaluator, together } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { rowMaker } from "./rows.js";
import type { Feed } from "./segment.js";

/** One call's results for any number of groups, which are numbered from 0 without a gap. */
export interface Fold {
  /** Starts a group, or starts it afresh. */
  start(group: number): void;
  add(group: number, row: unknown): void;
  result(group: number): unknown;
}

export function foldOf(call: AggregateCall, layout: Layout): Fold {
  const accumulator = call.fn.js(call);
  const args = call.args.map((arg) => evaluator(arg, layout));
  const [first] = args;
  const all = together(args);
  const passes = call.filter && evaluator(call.filter, layout);
  const keyOf = call.distinct && groupKey(call.args, layout);
  const accumulators: Accumulator[] = [];
  const seen: KeyTable[] = [];
  return {
    start(group) {
      accumulators[group] = accumulator();
      if (keyOf) seen[group] = new KeyTable();
    },
    add(group, row) {
      if ((passes && !passes(row)) || (keyOf && !seen[group].isNew(keyOf(row)))) return;
      if (args.length < 2) accumulators[group].add(first?.(row) as never);
      else accumulators[group].add(...(all(row) as never[]));
    },
    result: (group) => accumulators[group].result(),
  };
}

export function aggregateRows(feed: Feed, node: AggregateNode): unknown[] {
  const { input, keys, calls } = node;
  const keyOf = groupKey(keys, input);
  const folds = calls.map((call) => foldOf(call, input));
  const table = new KeyTable();
  const firsts: unknown[] = [];
  const groupOf = (row: unknown): number => {
    const group = table.add(keyOf(row));
    if (group === firsts.length) {
      firsts.push(row);
      for (const fold of folds) fold.start(group);
    }
    return group;
  };
  if (keys.length === 0) groupOf(null);
  feed((row) => {
    const group = groupOf(row);
    for (let i = 0; i < folds.length; i++) folds[i].add(group, row);
  });
  const readers = keys.map((name) => columnReader(name, input));
  const make = rowMaker(node);
  return firsts.map((row, group) => {
    // As in Spark, the key of a group is never -0.
    const values = readers.map((read) => (read(row) === 0 ? 0 : read(row)));
    for (const fold of folds) values.push(fold.result(group));
    return make(values);
  });
}
