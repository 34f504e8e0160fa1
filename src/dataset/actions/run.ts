import type { ActionOptions } from "../../../types/options.js";
import { progressBar } from "../../display/progress-bar.js";
import type { Run } from "../../engines/backend.js";
import { collect, iterate } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { OptionRules } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { BULK_ROWS, type Chunk, type Chunks, growing } from "../execution/chunks.js";
import { ActionContext } from "../execution/context.js";
import { evaluate, siteOf } from "../execution/evaluate.js";
import { chunksOf as chunksOfRows, isFlow, type Rows } from "../execution/flow.js";
import { gather } from "../execution/gather.js";
import { runAsync, runSync, type Task, wait } from "../execution/task.js";
import { tabled } from "../objects/table.js";
import type { Draft } from "../planning/draft.js";
import { resolveCurrent } from "../planning/resolve.js";

export const ACTION_OPTIONS: OptionRules = { signal: "any", onProgress: "function" };

/** Runs an action under its signal and its progress bar. */
export async function watched<Result>(
  { signal, onProgress }: ActionOptions,
  work: (run: Run) => Promise<Result>,
  bar = onProgress ? undefined : progressBar(),
): Promise<Result> {
  try {
    signal?.throwIfAborted();
    return await work({ signal, report: onProgress ?? bar?.report, action: {} });
  } catch (cause) {
    throw abortedOr(cause, signal);
  } finally {
    bar?.close();
  }
}

export function abortedOr(error: unknown, signal: AbortSignal | undefined): unknown {
  if (!signal?.aborted) return error;
  return new RowcastError("ABORTED", "The action was aborted by its signal.", { cause: signal.reason });
}

/** Whether one plan, which is known without running anything, gives the draft's rows. */
export function isStatic({ immediate, chunked }: Draft): boolean {
  return immediate && !chunked;
}

export function* rowsOfDraft(context: ActionContext, draft: Draft): Task<Rows> {
  return isStatic(draft) ? resolveCurrent(draft) : (yield* evaluate(context, [draft]))[0];
}

/**
 * Calls `work` with a single plan for all the draft's rows. Closures have run by then, and their results are held until
 * it is done. To stop early, derive a limit first.
 */
export function withPlan<Result>(source: Draft, run: Run, work: (plan: Plan) => Promise<Result>): Promise<Result> {
  const draft = tabled(source);
  const context = new ActionContext(run);
  function* action(): Task<Result> {
    const { plan } = yield* gather(siteOf(context, draft), yield* rowsOfDraft(context, draft));
    return yield* wait(work(isStatic(draft) ? plan : context.timed(plan)));
  }
  return runAsync(context.perform(action()));
}

/** The same, synchronously, for a draft in memory. */
export function withPlanNow<Result>(source: Draft, work: (plan: Plan) => Result): Result {
  const draft = tabled(source);
  const context = new ActionContext({}, { sync: true });
  function* action(): Task<Result> {
    return work(context.timed((yield* gather(siteOf(context, draft), yield* rowsOfDraft(context, draft))).plan));
  }
  return runSync(context.perform(action()));
}

export function rowsNow(plan: Plan): unknown[] {
  return collect(optimize(plan));
}

function* chunksOfDraft(context: ActionContext, draft: Draft): Task<Chunks> {
  return chunksOfRows(siteOf(context, draft), yield* rowsOfDraft(context, draft));
}

/** A reader that may stop at any row gets chunks that start small. */
function sizesFor({ backend }: Draft): () => number {
  return growing(1, backend.name === "memory" ? 4096 : BULK_ROWS / 2);
}

/** Streams a draft's rows as a table, whose types may widen from one chunk to the next. There is at least one chunk. */
export function chunksOf(draft: Draft, run: Run): AsyncGenerator<Chunk> {
  return streamed(tabled(draft), run);
}

async function* streamed(draft: Draft, run: Run, yieldsRows = false): AsyncGenerator<Chunk> {
  const context = new ActionContext(run, { yieldsRows });
  const size = sizesFor(draft);
  let failed = false;
  let rows = 0;
  try {
    const chunks = await runAsync(chunksOfDraft(context, draft));
    for (let chunk = await runAsync(chunks.next(size())); chunk; chunk = await runAsync(chunks.next(size()))) {
      run.signal?.throwIfAborted();
      rows += chunk.rows.length;
      context.run.report?.({ rows });
      yield chunk;
    }
  } catch (error) {
    failed = true;
    throw error;
  } finally {
    await runAsync(context.end(failed));
  }
  run.report?.({ rows, fraction: 1 });
}

/** Streams a draft's rows with backpressure. */
export async function* batchesOf(draft: Draft, run: Run): AsyncGenerator<readonly unknown[]> {
  if (draft.chunked) {
    for await (const { rows } of streamed(draft, run, true)) if (rows.length > 0) yield rows;
    return;
  }
  const context = new ActionContext(run);
  const table = await runAsync(rowsOfDraft(context, draft));
  let rows = 0;
  for await (const batch of isFlow(table) ? [] : draft.backend.batches(optimize(table.plan), run)) {
    run.signal?.throwIfAborted();
    rows += batch.length;
    yield batch;
  }
  run.report?.({ rows, fraction: 1 });
}

/** Like `batchesOf`, synchronously and row by row. */
export function* rowsOf(draft: Draft): Generator<unknown> {
  if (isStatic(draft)) return yield* iterate(optimize(resolveCurrent(draft).plan));
  const context = new ActionContext({}, { sync: true, yieldsRows: true });
  const size = sizesFor(draft);
  let failed = false;
  try {
    const chunks = runSync(chunksOfDraft(context, draft));
    for (let chunk = runSync(chunks.next(size())); chunk; chunk = runSync(chunks.next(size()))) yield* chunk.rows;
  } catch (error) {
    failed = true;
    throw error;
  } finally {
    runSync(context.end(failed));
  }
}
