import type { ActionOptions } from "../../../types/options.js";
import type { Run } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import { limit } from "../../plan/steps/rows.js";
import { ActionContext } from "../execution/context.js";
import { runAsync } from "../execution/task.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { allRows, allRowsNow, rowCount } from "./collect.js";
import { ACTION_OPTIONS, abortedOr, batchesOf, watched } from "./run.js";

function act<Result>(
  options: ActionOptions | undefined,
  action: string,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  return watched(checkedOptions(options, ACTION_OPTIONS, action), work);
}

async function fetchAll(draft: Draft, run: Run): Promise<unknown[]> {
  if (draft.backend.name === "memory" && !draft.async && !run.signal && !run.report) return allRowsNow(draft);
  const context = new ActionContext(run, { yieldsRows: true });
  const rows = await runAsync(context.perform(allRows(context, draft)));
  run.report?.({ rows: rows.length, fraction: 1 });
  return rows;
}

export function firstRows(draft: Draft, count: number): Draft {
  return { ...derive([draft], (input) => limit(input, count)), role: "limit" };
}

export async function collect(draft: Draft, options?: ActionOptions): Promise<unknown[]> {
  return act(options, "collect", (run) => fetchAll(draft, run));
}

export async function count(draft: Draft, options?: ActionOptions): Promise<number> {
  return act(options, "count", async (run) => {
    const context = new ActionContext(run);
    const rows = await runAsync(context.perform(rowCount(context, draft)));
    run.report?.({ rows, fraction: 1 });
    return rows;
  });
}

export async function take(draft: Draft, rows: number, options?: ActionOptions): Promise<unknown[]> {
  checked(rows, "count", "The argument of take");
  return act(options, "take", (run) => fetchAll(firstRows(draft, rows), run));
}

export async function isEmpty(draft: Draft, options?: ActionOptions): Promise<boolean> {
  return act(options, "isEmpty", async (run) => (await fetchAll(firstRows(draft, 1), run)).length === 0);
}

/** Arrays of `size` rows, and then one of the rest. Each loop over it is an action. */
export function batches(draft: Draft, size: number, options?: ActionOptions): AsyncIterable<unknown[]> {
  if (!Number.isSafeInteger(size) || size < 1)
    throw invalidArgument("The size of a batch", "a whole number from 1", size);
  const { signal, onProgress } = checkedOptions(options, ACTION_OPTIONS, "batches");
  return {
    async *[Symbol.asyncIterator]() {
      try {
        signal?.throwIfAborted();
        let batch: unknown[] = [];
        for await (const rows of batchesOf(draft, { signal, report: onProgress, action: {} })) {
          for (const row of rows) {
            if (batch.push(row) < size) continue;
            yield batch;
            batch = [];
            signal?.throwIfAborted();
          }
        }
        if (batch.length > 0) yield batch;
      } catch (error) {
        throw abortedOr(error, signal);
      }
    },
  };
}

export async function first(draft: Draft, options?: ActionOptions): Promise<unknown> {
  const rows = await take(draft, 1, options);
  if (rows.length === 0) throw noRows("first");
  return rows[0];
}

/** A callback that gives a promise is awaited before the next row. */
export async function foreach(draft: Draft, fn: (row: unknown) => unknown, options?: ActionOptions): Promise<void> {
  checked(fn, "function", "The argument of foreach");
  return act(options, "foreach", async (run) => {
    for await (const batch of batchesOf(draft, run)) {
      for (const row of batch) {
        const result = fn(row);
        if (typeof (result as Promise<unknown> | undefined)?.then === "function") await result;
        run.signal?.throwIfAborted();
      }
    }
  });
}

export async function reduce(
  draft: Draft,
  fn: (a: unknown, b: unknown) => unknown,
  options?: ActionOptions,
): Promise<unknown> {
  checked(fn, "function", "The argument of reduce");
  let state: { value: unknown } | undefined;
  await foreach(
    draft,
    (row) => {
      if (state) state.value = fn(state.value, row);
      else state = { value: row };
    },
    options,
  );
  if (!state) throw noRows("reduce");
  return state.value;
}

function noRows(action: string): RowcastError {
  return new RowcastError(
    "EMPTY_DATASET",
    `${action} needs at least one row, but there is none. Use take(1), or check count() first.`,
  );
}
