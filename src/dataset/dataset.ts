import type { ActionOptions, ExplainOptions, ShowOptions } from "../../types/options.js";
import { RowcastError } from "../errors/error.js";
import { call } from "../expression/syntax.js";
import { checked } from "../plan/arguments.js";
import type { JoinType } from "../plan/nodes.js";
import { aggregate } from "../plan/steps/aggregate.js";
import { combineRows, join } from "../plan/steps/combine.js";
import { oversample } from "../plan/steps/replicate.js";
import { dedupe } from "../plan/steps/rows.js";
import * as actions from "./actions/actions.js";
import { explainText, print, schemaText, showText } from "./actions/display.js";
import { batchesOf, rowsNow, rowsOf, withPlanNow } from "./actions/run.js";
import { combined } from "./planning/across.js";
import { type Draft, draftOf } from "./planning/draft.js";
import { withExpressions } from "./steps/callbacks.js";
import { RowSteps } from "./steps/row-steps.js";
import {
  caching,
  type DedupeOptions,
  deduplicating,
  joining,
  limiting,
  repartitioning,
  sampling,
  skipping,
  sorting,
} from "./steps/table-steps.js";
import { Writer } from "./write/writer.js";

export interface Grouped {
  agg(aggregates: unknown): unknown;
  count(): unknown;
}

/** The run-time half of `Dataset` and `MemoryDataset`, whose types and docs are in types/. */
export class Dataset extends RowSteps {
  protected next(change: (draft: Draft) => Draft): this {
    return new Dataset(change(draftOf(this))) as this;
  }

  oversample(column: string): this {
    return this.step((input) => oversample(input, column));
  }
  distinct(): this {
    return this.step((input) => dedupe(input, undefined, "first", [], "distinct"));
  }
  dropDuplicates(columns?: readonly string[], options?: DedupeOptions): this {
    return this.step(deduplicating(columns, options));
  }
  orderBy(...keys: unknown[]): this {
    return this.step(sorting(keys));
  }
  limit(count: number): this {
    return this.step(limiting(count));
  }
  offset(count: number): this {
    return this.step(skipping(count));
  }
  sample(fraction: number, options?: { seed?: number }): this {
    return this.step(sampling(fraction, options));
  }
  repartition(...args: unknown[]): this {
    return this.step(repartitioning(args));
  }
  cache(): this {
    return this.step(caching());
  }

  union(other: unknown): this {
    return this.next((draft) => combined(draft, other, "union", (a, b) => combineRows(a, b, "union")));
  }
  intersect(other: unknown): this {
    return this.next((draft) => combined(draft, other, "intersect", (a, b) => combineRows(a, b, "intersect")));
  }
  except(other: unknown): this {
    return this.next((draft) => combined(draft, other, "except", (a, b) => combineRows(a, b, "except")));
  }
  join(other: unknown, keys: readonly string[], how?: JoinType): this {
    return this.next((draft) => combined(draft, other, "join", joining(keys, how)));
  }
  crossJoin(other: unknown): this {
    return this.next((draft) => combined(draft, other, "crossJoin", (a, b) => join(a, b, [], "cross")));
  }

  agg(aggregates: unknown): unknown {
    return this.groupBy().agg(aggregates);
  }

  groupBy(...keys: string[]): Grouped {
    checked(keys, "names", "The arguments of groupBy");
    return {
      agg: (aggregates) =>
        this.next(withExpressions(aggregates, "agg", (input, items) => aggregate(input, keys, items))),
      count: () => this.step((input) => aggregate(input, keys, [["count", call("count")]])),
    };
  }

  collect(options?: ActionOptions): Promise<unknown[]> {
    return actions.collect(draftOf(this), options);
  }
  count(options?: ActionOptions): Promise<number> {
    return actions.count(draftOf(this), options);
  }
  take(count: number, options?: ActionOptions): Promise<unknown[]> {
    return actions.take(draftOf(this), count, options);
  }
  first(options?: ActionOptions): Promise<unknown> {
    return actions.first(draftOf(this), options);
  }
  foreach(fn: (row: unknown) => unknown, options?: ActionOptions): Promise<void> {
    return actions.foreach(draftOf(this), fn, options);
  }
  reduce(fn: (a: unknown, b: unknown) => unknown, options?: ActionOptions): Promise<unknown> {
    return actions.reduce(draftOf(this), fn, options);
  }

  show(rows?: number, options?: ShowOptions): Promise<void> {
    return print(() => showText(draftOf(this), rows, options));
  }
  async showString(rows?: number, options?: ShowOptions): Promise<string> {
    return showText(draftOf(this), rows, options);
  }
  printSchema(options?: ActionOptions): Promise<void> {
    return print(() => schemaText(draftOf(this), options));
  }
  async schemaString(options?: ActionOptions): Promise<string> {
    return schemaText(draftOf(this), options);
  }
  explain(options?: ExplainOptions): Promise<void> {
    return print(() => explainText(draftOf(this), options));
  }
  async explainString(options?: ExplainOptions): Promise<string> {
    return explainText(draftOf(this), options);
  }

  get write(): Writer {
    return new Writer(draftOf(this));
  }

  toArray(): unknown[] {
    return withPlanNow(inMemory(this, "toArray()"), rowsNow);
  }
  [Symbol.iterator](): Iterator<unknown> {
    return rowsOf(inMemory(this, "for...of"));
  }

  async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
    for await (const batch of batchesOf(draftOf(this), {})) for (const row of batch) yield row;
  }
}

export function datasetOf(draft: Draft): Dataset {
  return new Dataset(draft);
}

function inMemory(dataset: Dataset, use: string): Draft {
  const draft = draftOf(dataset);
  if (draft.backend.name === "memory") return draft;
  throw new RowcastError(
    "UNSUPPORTED",
    `${use} needs a dataset in memory, but this one is on ${draft.backend.name}. Use await collect(), or for await.`,
  );
}
