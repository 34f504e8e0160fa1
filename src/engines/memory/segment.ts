import { RowcastError } from "../../errors/error.js";
import type { NodeOf } from "../../plan/nodes.js";
import { isSequence, type Sequence } from "../../plan/sequence.js";
import type { Intake } from "../../schema/check.js";
import type { Layout } from "../../schema/data-type.js";

/** A step that takes one row at a time. No closure here is a `mapPartitions`, and no limit is 0. */
export type RowStep = NodeOf<"project" | "filter" | "generate" | "replicate" | "closure" | "limit">;

/** Rows, and the steps that run over them in one loop. */
export interface Segment {
  /** A number stands for the rows of a range. */
  readonly rows: Iterable<unknown> | number;
  /** The layout of `rows`, and how they are checked. */
  readonly head: Layout & { readonly intake?: Intake | undefined };
  readonly steps: RowStep[];
}

/** Hands each row of a plan to a function, which is quicker than iterating. */
export type Feed = (take: (row: unknown) => void) => void;

/** Called before an array grows to this many rows. It throws to refuse that. */
export type Guard = (rows: number) => void;

/** A little below the longest array that V8 can grow. */
export const MAX_ROWS = 100_000_000;
/** An array's guard is called before it grows past this length. */
export const CHECKPOINT = 2 ** 22;
/** The guard is also called for a single row that asks for more copies than this. */
export const MANY_COPIES = 2 ** 20;

export function tooManyRows(): RowcastError {
  return new RowcastError(
    "TOO_MANY_ROWS",
    "There are more than 100,000,000 rows, too many for one array. Use take(n), count(), iteration or write, which stay lazy; sort or group that many rows on DuckDB.",
  );
}

/** Whether a value came from `Seq.fill`. */
export function isFill(value: unknown): value is Sequence {
  return isSequence(value) && !value.item;
}
