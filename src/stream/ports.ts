import type { Chunk } from "./job.js";
import type { Rejects } from "./rejects.js";

/** Where a local stream's rows come from. A position and a range are JSON, and are kept in the checkpoint. */
export interface Source<Position = unknown, Range = unknown> {
  /** Finds out what is there now. No batch goes beyond that until the next look. */
  look(): Promise<void>;
  /** Where a new query starts. */
  start(): Position;
  /** What the next batch covers, or null if nothing is new. */
  next(position: Position): Range | null;
  /** The good rows of a range: the same, in the same order, each time. */
  read(range: Range, rejects: Rejects | undefined): AsyncIterable<readonly unknown[]>;
  /** Moves past a range that has been read. */
  advance(range: Range): Position;
  close?(): void;
}

/** Where they go. */
export interface Sink {
  /** Takes every row of a batch, before the checkpoint completes it. After a crash it gets the batch again. */
  write(batch: number, chunks: AsyncIterable<Chunk>): Promise<void>;
  /** Shows a batch that the checkpoint has completed. */
  publish?(batch: number): Promise<void>;
  close?(): void;
}
