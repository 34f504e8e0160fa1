import type { ActionOptions } from "../../../types/options.js";
import { progressBar } from "../../display/progress-bar.js";
import type { Run } from "../../engines/backend.js";
import { collect, iterate } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import type { OptionRules } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import type { Draft } from "../planning/draft.js";
import { isRestart } from "../planning/lesson.js";
import { resolveInMemory, resolvePlan } from "../planning/resolve.js";

export const ACTION_OPTIONS: OptionRules = { signal: "any", onProgress: "function" };

/** Runs an action under its signal and its progress bar. */
export async function watched<Result>(
  { signal, onProgress }: ActionOptions,
  work: (run: Run) => Promise<Result>,
  bar = onProgress ? undefined : progressBar(),
): Promise<Result> {
  try {
    signal?.throwIfAborted();
    return await work({ signal, report: onProgress ?? bar?.report });
  } catch (cause) {
    if (!signal?.aborted) throw cause;
    throw new RowcastError("ABORTED", "The action was aborted by its signal.", { cause: signal.reason });
  } finally {
    bar?.close();
  }
}

/** Does work on a draft's plan, and does it again if a learnt type widens meanwhile. */
export async function withPlan<Result>(draft: Draft, run: Run, work: (plan: Plan) => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work(await resolvePlan(draft, run));
    } catch (error) {
      if (!isRestart(error)) throw error;
    }
  }
}

/** The same, synchronously, for a draft in memory. */
export function withPlanNow<Result>(draft: Draft, work: (plan: Plan) => Result): Result {
  for (;;) {
    try {
      return work(resolveInMemory(draft));
    } catch (error) {
      if (!isRestart(error)) throw error;
    }
  }
}

export function rowsNow(plan: Plan): unknown[] {
  return collect(optimize(plan));
}

/** Streams a draft's rows. After a restart it skips those that the reader already has. */
export async function* batchesOf(draft: Draft, run: Run): AsyncGenerator<readonly unknown[]> {
  for (let delivered = 0; ; ) {
    let position = 0;
    try {
      const plan = draft.backend.name === "memory" ? resolveInMemory(draft) : await resolvePlan(draft, run);
      for await (const batch of draft.backend.batches(optimize(plan), run)) {
        run.signal?.throwIfAborted();
        position += batch.length;
        const unseen = position - delivered;
        if (unseen <= 0) continue;
        delivered = position;
        yield unseen < batch.length ? batch.slice(-unseen) : batch;
      }
      run.report?.({ rows: position, fraction: 1 });
      return;
    } catch (error) {
      if (!isRestart(error)) throw error;
    }
  }
}

/** Like `batchesOf`, synchronously and row by row. */
export function* rowsOf(draft: Draft): Generator<unknown> {
  for (let delivered = 0; ; ) {
    let position = 0;
    try {
      for (const row of iterate(optimize(resolveInMemory(draft)))) {
        if (++position <= delivered) continue;
        delivered = position;
        yield row;
      }
      return;
    } catch (error) {
      if (!isRestart(error)) throw error;
    }
  }
}
