import { checkpointDamaged, checkpointMismatch } from "../../checkpoint-errors.js";
import type { RemoteStream } from "../../streams.js";
import type { Query } from "../query.js";
import { clusterPath } from "../storage.js";
import { exists, holdsBatchAfter, lastBatch } from "./checkpoint-files.js";
import { sparkSink, sparkSource } from "./connectors.js";

/** Refuses what Spark would silently accept, or report only after minutes. */
export async function requireValidStart(query: Query, stream: RemoteStream): Promise<void> {
  const { source, checkpoint } = stream;
  await ((await exists(query, `${checkpoint}/metadata`)) ? requireIntact(query, stream) : requireNew(query, stream));
  await sparkSource(source).check?.(query, source);
}

async function requireNew(query: Query, { sink, checkpoint, descriptor }: RemoteStream): Promise<void> {
  if (descriptor === undefined) throw checkpointDamaged(checkpoint, "its file metadata is missing");
  if (await exists(query, `${checkpoint}/commit.json`))
    throw checkpointMismatch(
      checkpoint,
      `The checkpoint ${checkpoint} was written by a stream in process, and Spark cannot go on from it. Use another checkpoint.`,
    );
  if (sink.kind === "files" && (await holdsBatchAfter(query, clusterPath(sink.path), -1)))
    throw checkpointMismatch(
      checkpoint,
      `The folder ${sink.path} holds the output of a stream with another checkpoint. Use that checkpoint, or another folder.`,
    );
}

/** Spark would number its batches anew from what is left, and its sink would skip those that it thinks it has. */
async function requireIntact(query: Query, { sink, checkpoint }: RemoteStream): Promise<void> {
  // An earlier run may still be going, so the plan, which Spark writes first, is read last.
  const committed = await lastBatch(query, `${checkpoint}/commits`);
  const lastPlanned = (): Promise<number> => lastBatch(query, `${checkpoint}/offsets`);
  const planned = await lastPlanned();
  if (planned < committed) throw checkpointDamaged(checkpoint, `its file offsets/${committed} is missing`);
  const output = sparkSink(sink).loggedFolder(sink, checkpoint);
  if (output === undefined) return;
  if (!(await holdsBatchAfter(query, output, planned)) || (await lastPlanned()) > planned) return;
  if (planned < 0 || sink.kind !== "files")
    throw checkpointDamaged(checkpoint, `its file offsets/${planned + 1} is missing`);
  throw checkpointMismatch(
    checkpoint,
    `The folder ${output} is newer than the checkpoint ${checkpoint}. Use the checkpoint that goes with the folder, or start anew with another of each.`,
  );
}
