import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RowcastError } from "../../../errors/error.js";
import { storeFor } from "../../../files/store/index.js";
import type { Query } from "../query.js";
import { lastBatch } from "./checkpoint-files.js";

const WATERMARK = /("(?:batch|nextBatch)WatermarkMs":)\d+/;

/**
 * Sets the watermark of a stopped query back to 1970. Spark has no command for it, and takes the watermark from the
 * last entries of its offset and commit logs. Spark Connect cannot replace one file, so this process edits them.
 */
export async function resetWatermark(query: Query, checkpoint: string): Promise<void> {
  const planned = await lastBatch(query, `${checkpoint}/offsets`);
  if (planned < 0) return;
  const unreachable = (): RowcastError =>
    new RowcastError(
      "UNSUPPORTED",
      `resetWatermark has to edit the checkpoint ${checkpoint}, which only the cluster can reach. Run it from a machine that shares that disk, or has keys to that bucket.`,
      { file: checkpoint },
    );
  if (!(await query.storage.shares(checkpoint))) throw unreachable();
  const store = storeFor(checkpoint);
  const root = await store.resolve(checkpoint);
  if ((await store.readText(store.join(root, `offsets/${planned}`))) === undefined) throw unreachable();
  const scratch = await mkdtemp(join(tmpdir(), "rowcast-reset-"));
  try {
    // A batch that is planned but not committed takes its watermarks from the one before it.
    for (const log of ["offsets", "commits"]) {
      for (const batch of [planned - 1, planned]) {
        const path = store.join(root, `${log}/${batch}`);
        const entry = await store.readText(path);
        if (entry === undefined) continue;
        const edited = join(scratch, `${log}-${batch}`);
        await writeFile(
          edited,
          entry.replace(WATERMARK, (_, name) => `${name}0`),
        );
        // Hadoop keeps a checksum beside each file on a disk.
        await store.remove(root, [`${log}/.${batch}.crc`]);
        await store.publish(edited, path);
      }
    }
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
