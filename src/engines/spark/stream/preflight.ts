import { RowcastError } from "../../../errors/error.js";
import { BOOLEAN } from "../../../schema/data-type.js";
import type { RemoteStream } from "../../streams.js";
import type { Query } from "../query.js";
import { clusterPath } from "../storage.js";
import { batchOptions } from "./kafka.js";
import { exists, lastBatch } from "./notes.js";

/** Refuses what Spark would take in silence, or report only after minutes. */
export async function requireSoundStart(query: Query, stream: RemoteStream): Promise<void> {
  const { source, checkpoint } = stream;
  await ((await exists(query, `${checkpoint}/metadata`)) ? requireWhole(query, stream) : requireNew(query, stream));
  if (source.kind !== "kafka") return;
  const topic = query.table({ read: { dataSource: { format: "kafka", options: batchOptions(source.address) } } });
  await query.rows(`SELECT true FROM ${topic} LIMIT 1`, [{ name: "reached", type: BOOLEAN }]);
}

async function requireNew(query: Query, { sink, checkpoint, label }: RemoteStream): Promise<void> {
  if (label === undefined) throw damaged(checkpoint, "its file metadata is missing");
  if (await exists(query, `${checkpoint}/commit.json`))
    throw mismatch(
      checkpoint,
      `The checkpoint ${checkpoint} was written by a stream in process, and Spark cannot go on from it. Use another checkpoint.`,
    );
  if (sink.kind === "files" && (await lastBatch(query, `${clusterPath(sink.path)}/_spark_metadata`)) >= 0)
    throw mismatch(
      checkpoint,
      `The folder ${sink.path} holds the output of a stream with another checkpoint. Use that checkpoint, or another folder.`,
    );
}

/** Spark would number its batches anew from what is left, and its sink would skip those that it thinks it has. */
async function requireWhole(query: Query, { sink, checkpoint }: RemoteStream): Promise<void> {
  const output = sink.kind === "files" ? clusterPath(sink.path) : `${checkpoint}/rowcast/batches`;
  // Spark plans a batch before it logs it anywhere else. So the plan is read last, as an earlier run may still be going.
  const [committed, written] = await Promise.all([
    lastBatch(query, `${checkpoint}/commits`),
    sink.kind === "kafka" ? -1 : lastBatch(query, `${output}/_spark_metadata`),
  ]);
  const planned = await lastBatch(query, `${checkpoint}/offsets`);
  if (planned < committed || (planned < 0 && written >= 0))
    throw damaged(checkpoint, `its file offsets/${Math.max(committed, written)} is missing`);
  if (planned < written)
    throw mismatch(
      checkpoint,
      `The folder ${output} holds batch ${written}, so it is newer than the checkpoint ${checkpoint}. Use the checkpoint that goes with the folder, or start anew with another of each.`,
    );
}

function damaged(checkpoint: string, fault: string): RowcastError {
  const message = `The checkpoint ${checkpoint} is damaged: ${fault}. Restore the folder from a backup, or start anew with another checkpoint and output.`;
  return new RowcastError("CHECKPOINT_DAMAGED", message, { file: checkpoint });
}

function mismatch(checkpoint: string, message: string): RowcastError {
  return new RowcastError("CHECKPOINT_MISMATCH", message, { file: checkpoint });
}
