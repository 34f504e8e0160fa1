import type { ActionOptions } from "../../../types/options.js";
import type { Run } from "../../engines/backend.js";
import { MOST_ROWS } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import { checked, checkedOptions } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { tally } from "../../plan/rewrites/count.js";
import { countPlan, optimize } from "../../plan/rewrites/index.js";
import { limit } from "../../plan/steps/rows.js";
import { allNodes } from "../../plan/traverse.js";
import { DOUBLE, type Row } from "../../schema/data-type.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { ACTION_OPTIONS, batchesOf, rowsNow, watched, withPlan, withPlanNow } from "./run.js";

/** When `collect` has this many rows of a plan that multiplies them, it counts before it goes on. */
const COUNT_FIRST_FROM = 1_000_000;

function act<Result>(
  options: ActionOptions | undefined,
  action: string,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  return watched(checkedOptions(options, ACTION_OPTIONS, action), work);
}

function runsNow(draft: Draft, { signal, report }: Run): boolean {
  return draft.backend.name === "memory" && !signal && !report;
}

/** All the rows of a plan that is already rewritten. */
export async function fetchRows({ backend }: Draft, plan: Plan, run: Run): Promise<unknown[]> {
  const rows: unknown[] = [];
  for await (const batch of backend.batches(plan, run)) for (const row of batch) rows.push(row);
  return rows;
}

export async function countRows(draft: Draft, plan: Plan, run: Run): Promise<number> {
  if (draft.backend.name === "memory" && run.signal) {
    // The engine's own count never pauses, so it would not hear the signal.
    const { plan: rows, weight } = tally(optimize(plan), DOUBLE);
    let total = 0;
    for await (const batch of draft.backend.batches(rows, run))
      for (const row of batch) total += weight ? ((row as Row)[weight] as number) : 1;
    if (Number.isSafeInteger(total)) return total;
  }
  const [row] = await fetchRows(draft, countPlan(plan), run);
  return (row as Row).count as number;
}

async function gather(draft: Draft, run: Run): Promise<unknown[]> {
  if (runsNow(draft, run)) return withPlanNow(draft, rowsNow);
  return withPlan(draft, run, async (plan) => {
    const rewritten = optimize(plan);
    const kinds = new Set(allNodes(rewritten).map(({ kind }) => kind));
    let uncounted = (kinds.has("replicate") || kinds.has("range")) && !kinds.has("closure");
    const rows: unknown[] = [];
    for await (const batch of draft.backend.batches(rewritten, run)) {
      for (const row of batch) rows.push(row);
      const counts = uncounted && rows.length >= COUNT_FIRST_FROM;
      const total = counts ? await countRows(draft, plan, { signal: run.signal }) : rows.length;
      uncounted &&= !counts;
      if (total > MOST_ROWS) {
        throw new RowcastError(
          "TOO_MANY_ROWS",
          `collect cannot hold ${total} rows. Use take, count, for await or write, which stay lazy.`,
        );
      }
    }
    run.report?.({ rows: rows.length, fraction: 1 });
    return rows;
  });
}

export async function collect(draft: Draft, options?: ActionOptions): Promise<unknown[]> {
  return act(options, "collect", (run) => gather(draft, run));
}

export async function count(draft: Draft, options?: ActionOptions): Promise<number> {
  return act(options, "count", async (run) => {
    const rows = await withPlan(draft, run, (plan) => countRows(draft, plan, run));
    run.report?.({ rows, fraction: 1 });
    return rows;
  });
}

export async function take(draft: Draft, rows: number, options?: ActionOptions): Promise<unknown[]> {
  checked(rows, "count", "The argument of take");
  return act(options, "take", (run) =>
    gather(
      derive([draft], (input) => limit(input, rows)),
      run,
    ),
  );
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
