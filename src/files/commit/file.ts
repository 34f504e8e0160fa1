import { join } from "node:path";
import { RowcastError } from "../../errors/error.js";
import { storeFor } from "../store/index.js";
import { outputExists } from "./contents.js";
import type { Commit } from "./folder.js";
import { conflict } from "./lock.js";
import { sweepBeside, withScratch } from "./scratch.js";

/** Has `fill` write a local file, and puts it at the path in one step. It gives false if the mode says to leave an existing one. */
export async function commitFile(
  path: string,
  { mode, inputs, signal, partitionBy }: Commit,
  fill: (localFile: string) => Promise<void>,
): Promise<boolean> {
  if (mode === "append" || partitionBy.length > 0) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `${mode === "append" ? "append" : "partitionBy"} needs a folder, but ${path} names one file. Leave its extension out.`,
      { file: path },
    );
  }
  const store = storeFor(path);
  const file = await store.resolve(path);
  const taken = (): false => {
    if (mode === "error") throw outputExists(file);
    return false;
  };
  const before = await store.stat(file);
  if (before && mode !== "overwrite") return taken();
  return withScratch(store.parent(file), async (scratch) => {
    await sweepBeside(scratch);
    const staged = join(scratch.path, "output");
    await fill(staged);
    if (before) await store.flush(staged);
    const now = inputs.size > 0 ? await store.stat(file) : before;
    if (now?.modified !== before?.modified || now?.size !== before?.size)
      throw conflict(file, "changed the rows that this job read");
    signal?.throwIfAborted();
    return (await store.publish(staged, file, { exclusive: mode !== "overwrite", signal })) || taken();
  });
}
