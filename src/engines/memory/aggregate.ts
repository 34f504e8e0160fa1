import type { Accumulator } from "../../expression/definition.js";
import type { AggregateCall } from "../../expression/expression.js";
import type { AggregateNode } from "../../plan/nodes.js";
import type { Layout } from "../../schema/data-type.js";
import { canGenerate, generateOnce, quoted } from "../codegen.js";
import { columnReader, type Evaluator, evaluator, together } from "./evaluate.js";
import { KeyTable } from "./key-table.js";
import { groupKey } from "./keys.js";
import { rowMaker } from "./rows.js";
import type { Feed } from "./segment.js";

/** One call's results for any number of groups, which are numbered from 0 without a gap. */
export interface Fold {
  /** By group. */
  readonly accumulators: Accumulator[];
  /** By group, the arguments that a `DISTINCT` call has had. */
  readonly seen: KeyTable[];
  /** If `add` only hands one argument to the group's accumulator, this reads it. */
  readonly value: Evaluator | undefined;
  /** Starts a group, or starts it afresh. */
  start(group: number): void;
  add(group: number, row: unknown): void;
  result(group: number): unknown;
}

/** It carries on from `earlier`, if that is given. */
export function foldOf(call: AggregateCall, layout: Layout, earlier?: Fold): Fold {
  const accumulator = call.fn.js(call);
  const args = call.args.map((arg) => evaluator(arg, layout));
  const [first] = args;
  const all = together(args);
  const passes = call.filter && evaluator(call.filter, layout);
  const keyOf = call.distinct && groupKey(call.args, layout);
  const { accumulators = [], seen = [] } = earlier ?? {};
  return {
    accumulators,
    seen,
    value: passes || keyOf || args.length > 1 ? undefined : first,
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

/** Adds a row to its group. Generated, it has a call site for each aggregate, which V8 can inline. */
function adder(
  calls: readonly AggregateCall[],
  folds: readonly Fold[],
  groupOf: (row: unknown) => number,
): (row: unknown) => void {
  if (!canGenerate()) {
    return (row) => {
      const group = groupOf(row);
      for (const fold of folds) fold.add(group, row);
    };
  }
  const setup = calls.map((_, i) => `const f${i}=folds[${i}],a${i}=f${i}.accumulators,v${i}=f${i}.value;`);
  const adds = calls.map(
    ({ fn }, i) => `/*${quoted(fn.name)}*/${folds[i].value ? `a${i}[g].add(v${i}(r))` : `f${i}.add(g,r)`};`,
  );
  type Maker = (...parts: unknown[]) => (row: unknown) => void;
  return generateOnce<Maker>(
    `return (folds,groupOf)=>{${setup.join("")}return r=>{const g=groupOf(r);${adds.join("")}}}`,
  )(folds, groupOf);
}

/** The groups of an aggregate, whose rows may come in several parts. */
export class Aggregation {
  private readonly table = new KeyTable();
  private readonly firsts: unknown[] = [];
  private folds: Fold[] = [];

  constructor(private node: AggregateNode) {}

  /** Gives the function that adds a row of the node's input. A later node is the same step over wider numbers. */
  adder(node = this.node): (row: unknown) => void {
    const { table, firsts } = this;
    const { input, keys, calls } = node;
    const keyOf = groupKey(keys, input);
    const folds = calls.map((call, i) => foldOf(call, input, this.folds[i]));
    for (const [i, call] of calls.entries())
      if (call.fn.name === "sum" && call.type.kind !== this.node.calls[i].type.kind) restartSums(folds[i]);
    this.node = node;
    this.folds = folds;
    const groupOf = (row: unknown): number => {
      const group = table.add(keyOf(row));
      if (group === firsts.length) {
        firsts.push(row);
        for (const fold of folds) fold.start(group);
      }
      return group;
    };
    if (keys.length === 0) groupOf(null);
    return adder(calls, folds, groupOf);
  }

  rows(): unknown[] {
    const { node, folds } = this;
    const readers = node.keys.map((name) => columnReader(name, node.input));
    const make = rowMaker(node);
    return this.firsts.map((row, group) => {
      // As in Spark, the key of a group is never -0.
      const values = readers.map((read) => (read(row) === 0 ? 0 : read(row)));
      for (const fold of folds) values.push(fold.result(group));
      return make(values);
    });
  }
}

/** Only a sum adds whole numbers in another way than fractions, so its totals so far move to new accumulators. */
function restartSums({ accumulators, seen, start }: Fold): void {
  for (let group = 0; group < accumulators.length; group++) {
    const [total, distinct] = [accumulators[group].result(), seen[group]];
    start(group);
    seen[group] = distinct;
    accumulators[group].add(total as never);
  }
}

export function aggregateRows(feed: Feed, node: AggregateNode): unknown[] {
  const aggregation = new Aggregation(node);
  feed(aggregation.adder());
  return aggregation.rows();
}
