import type { ActionOptions, ExplainOptions, ShowOptions } from "../../types/options.js";
import { RowcastError } from "../errors/error.js";
import { over } from "../plan/steps/rows.js";
import { schemaOf } from "../schema/declare.js";
import * as actions from "./actions/actions.js";
import { allRowsNow } from "./actions/collect.js";
import { fieldsOfDraft, print, schemaText, showText, summary } from "./actions/display.js";
import { explainText } from "./actions/explain.js";
import { batchesOf, rowsOf } from "./actions/run.js";
import { mappingAsync } from "./closures/steps.js";
import { tabled } from "./objects/table.js";
import { type Draft, draftOf } from "./planning/draft.js";
import { derive } from "./planning/resolve.js";
import { TableSteps } from "./steps/table-steps.js";
import { Writer } from "./write/writer.js";

/** What `console.log` calls in Node, Deno and Bun. */
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** The run-time half of `Dataset` and `MemoryDataset`, whose types and docs are in types/. */
export class Dataset extends TableSteps {
  protected next(change: (draft: Draft) => Draft): this {
    const draft = draftOf(this);
    const next = change(draft);
    return new Dataset(draft.padded && next.objects ? { ...next, padded: change(draft.padded) } : next) as this;
  }

  mapAsync(fn: unknown, options?: { concurrency?: number; schema?: unknown }): this {
    return this.next(mappingAsync(fn, options));
  }
  override cache(): this {
    return this.next((input) => {
      const token = {};
      const draft = derive([input], (plan) => ({ kind: "cache", ...over(plan), token }));
      return draft.chunked ? { ...draft, needs: { kind: "cache" } } : draft;
    });
  }
  override join(...args: Parameters<TableSteps["join"]>): this {
    const { suffix, expect } = args[3] ?? {};
    // Which names clash depends on the keys of all the rows.
    const joined = super.join(...args).marked({ blocking: Boolean(suffix), role: expect && "guard" });
    const keepsRight = args[2] === "right" || args[2] === "full";
    return suffix && keepsRight ? joined.marked({ outerSuffix: suffix, built: undefined }) : joined;
  }
  override limit(count: number): this {
    return super.limit(count).marked({ role: "limit" });
  }
  override expect(condition: unknown): this {
    return super.expect(condition).marked({ role: "guard" });
  }
  override expectUnique(keys: unknown): this {
    return super.expectUnique(keys).marked({ role: "guard" });
  }
  private marked(marks: Partial<Draft>): this {
    return this.next((draft) => ({ ...draft, ...marks }));
  }
  override describe(): this {
    const draft = draftOf(this);
    return draft.objects ? (new Dataset(tabled(draft)).describe() as this) : super.describe();
  }

  collect(options?: ActionOptions): Promise<unknown[]> {
    return actions.collect(draftOf(this), options);
  }
  count(options?: ActionOptions): Promise<number> {
    return actions.count(draftOf(this), options);
  }
  isEmpty(options?: ActionOptions): Promise<boolean> {
    return actions.isEmpty(draftOf(this), options);
  }
  take(count: number, options?: ActionOptions): Promise<unknown[]> {
    return actions.take(draftOf(this), count, options);
  }
  first(options?: ActionOptions): Promise<unknown> {
    return actions.first(draftOf(this), options);
  }
  batches(size: number, options?: ActionOptions): AsyncIterable<unknown[]> {
    return actions.batches(draftOf(this), size, options);
  }
  foreach(fn: (row: unknown) => unknown, options?: ActionOptions): Promise<void> {
    return actions.foreach(draftOf(this), fn, options);
  }
  reduce(fn: (a: unknown, b: unknown) => unknown, options?: ActionOptions): Promise<unknown> {
    return actions.reduce(draftOf(this), fn, options);
  }

  async columns(options?: ActionOptions): Promise<string[]> {
    return (await fieldsOfDraft(draftOf(this), options, "columns")).map(({ name }) => name);
  }
  async schema(options?: ActionOptions): Promise<unknown> {
    return schemaOf(await fieldsOfDraft(draftOf(this), options, "schema"));
  }
  [INSPECT](): string {
    return summary(draftOf(this));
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
    return allRowsNow(inMemory(this, "toArray()"));
  }
  [Symbol.iterator](): Iterator<unknown> {
    return rowsOf(inMemory(this, "for...of"));
  }

  async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
    for await (const batch of batchesOf(draftOf(this), { action: {} })) for (const row of batch) yield row;
  }
}

export function datasetOf(draft: Draft): Dataset {
  return new Dataset(draft);
}

function inMemory(dataset: Dataset, use: string): Draft {
  const draft = draftOf(dataset);
  if (draft.backend.name === "memory" && !draft.async) return draft;
  const place = draft.backend.name === "memory" ? "must wait for its rows" : `is on ${draft.backend.name}`;
  throw new RowcastError(
    "UNSUPPORTED",
    `${use} needs a dataset in memory, but this one ${place}. Use await collect(), or for await.`,
  );
}
