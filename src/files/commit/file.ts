import { join } from "node:path";
import { RowcastError } from "../../errors/error.js";
import { storeFor } from "../store/index.js";
import { conflict, outputExists } from "./contents.js";
import { withScratch } from "./scratch.js";
import type { Commit } from "./transaction.js";

/**
 * Calls `fill` to write a local file, then publishes it atomically. Returns false if the mode keeps an existing file.
 */
export async function commitFile(
  path: string,
  { mode, inputs, signal, partitionBy }: Commit,
  fill: (localFile: string) => Promise<void>,
): Promise<boolean> {
  const forFolders = mode === "append" || mode === "overwritePartitions" ? mode : partitionBy[0] && "partitionBy";
  if (forFolders) {
    const message = `${forFolders} needs a folder, but ${path} names one file. Leave its extension out.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: path });
  }
  const store = storeFor(path);
  const file = await store.resolve(path);
  const taken = (): false => {
    if (mode === "overwrite") throw conflict(file, "changed the rows that this job read");
    if (mode === "error") throw outputExists(file);
    return false;
  };
  const before = await store.stat(file);
  if (before && mode !== "overwrite") return taken();
  const { readsOutput } = await inputs();
  const expected = mode === "overwrite" && !readsOutput ? "anything" : (before ?? "absent");
  return withScratch(store.parent(file), async (scratch) => {
    const staged = join(scratch.path, "output");
    await fill(staged);
    if (before) await store.flush(staged);
    signal?.throwIfAborted();
    return (await store.publish(staged, file, { expected, signal })) || taken();
  });
}
