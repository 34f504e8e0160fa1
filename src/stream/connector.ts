import type { Chunk } from "./job.js";
import type { LineFile } from "./line-file.js";

/** The source of an in-process stream. A position and a range are JSON, and are kept in the checkpoint. */
export interface Source<Position = unknown, Range = unknown> {
  /** Polls the source for available data. No batch goes beyond that until the next refresh. */
  refresh(): Promise<void>;
  /** Where a new query starts. */
  start(): Position;
  /** What the next batch covers, or null if nothing is new. */
  next(position: Position): Range | null | Promise<Range | null>;
  /** The good rows of a range: the same, in the same order, each time. */
  read(range: Range, rejects: LineFile | undefined): AsyncIterable<readonly unknown[]>;
  /** Receives the event times of the rows that `read` last yielded. */
  observe?(time: number): void;
  /** Moves past a range that has been read. */
  advance(range: Range): Position;
  /** The event time at which the available rows after a range begin, or Infinity. The watermark stays behind it. */
  backlogTime(range: Range): number | Promise<number>;
  close?(): void;
}

/** The sink of an in-process stream. */
export interface Sink {
  /** Takes every row of a batch, before the checkpoint completes it. After a crash it gets the batch again. */
  write(batch: number, chunks: AsyncIterable<Chunk>): Promise<void>;
  /** Makes visible a batch that the checkpoint has completed. */
  publish?(batch: number): Promise<void>;
  close?(): void;
}
