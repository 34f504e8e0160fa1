import type { RowcastError } from "../errors/error.js";
import { conflict, outputExists } from "../files/commit/contents.js";
import { filesState, type List, NO_INPUTS } from "../files/commit/input-versions.js";
import { type Describe, inputsUnder } from "../files/commit/inputs.js";
import { overwrites } from "../files/commit/modes.js";
import type { Commit } from "../files/commit/transaction.js";
import { listFiles } from "../files/listing.js";
import type { Plan } from "../plan/nodes.js";
import { requireField } from "../schema/fields.js";
import type { PreparedWrite, Run, WriteRequest } from "./backend.js";

/** What the commit protocol needs to know of a write. `describe` gives the columns that an input really has. */
export function commitOf(plan: Plan, request: WriteRequest, run: Run, describe: Describe): Commit {
  const { format, path, options } = request;
  const { mode = "error", partitionBy = [], dropUndeclared } = options;
  return {
    format,
    mode,
    partitionBy: partitionBy.map((name) => requireField(plan.fields, name)),
    async inputs() {
      if (!overwrites(mode)) return NO_INPUTS;
      const inputs = await inputsUnder(path, plan, dropUndeclared ? undefined : describe).catch(conflictFirst(request));
      if (inputs.readsOutput) await request.requireUnchanged?.();
      return inputs;
    },
    signal: run.signal,
  };
}

/** Unknown columns may come from a concurrent writer. In that case the write conflict is the error to report. */
export function conflictFirst({ requireUnchanged }: WriteRequest): (error: RowcastError) => Promise<never> {
  return async (error) => {
    if (error.code === "UNDECLARED_COLUMNS") await requireUnchanged?.();
    throw error;
  };
}

/** Refuses an existing output before any work is done, and notes the state of one that may be overwritten. */
export async function prepareWrite({ path, options }: WriteRequest, list: List = listFiles): Promise<PreparedWrite> {
  const { mode = "error" } = options;
  if (mode === "append") return { mode };
  // A folder that cannot be read may still be overwritten. The commit reports whatever else is wrong with it.
  const listing = filesState([path], list);
  const state = await listing.catch(() => undefined);
  if (overwrites(mode)) {
    const requireUnchanged = async (): Promise<void> => {
      if ((await listing) !== (await filesState([path], list)))
        throw conflict(path, "changed the rows that this job read");
    };
    return { mode, requireUnchanged };
  }
  // Such a path may have been listed as a glob.
  if (!state || /[*?[{]/.test(path)) return { mode };
  if (mode === "error") throw outputExists(path);
  return { mode: undefined };
}
