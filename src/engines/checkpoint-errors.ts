import { RowcastError } from "../errors/error.js";

/** `file` is the one at fault, where that is known. */
export function checkpointDamaged(checkpoint: string, fault: string, file: string = checkpoint): RowcastError {
  return new RowcastError(
    "CHECKPOINT_DAMAGED",
    `The checkpoint ${checkpoint} is damaged: ${fault}. Restore the folder from a backup, or start anew with another checkpoint and output.`,
    { file },
  );
}

export function checkpointMismatch(file: string, message: string): RowcastError {
  return new RowcastError("CHECKPOINT_MISMATCH", message, { file });
}
