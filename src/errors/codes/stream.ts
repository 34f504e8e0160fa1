/** Streams */
export interface StreamCode {
  /** Cause: a checkpoint's files are missing or do not match their checksums. Fix: restore the folder, or start anew with another one. */
  CHECKPOINT_DAMAGED: true;
}
