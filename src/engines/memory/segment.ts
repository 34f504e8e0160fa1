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

/** Hears that an array is about to hold this many rows, and throws if it must not. */
export type Guard = (rows: number) => void;

/** A little below the longest array that V8 can grow. */
export const MOST_ROWS = 100_000_000;
/** An array grows no further than this before its guard has heard of it. */
export const CHECKPOINT = 2 ** 22;
/** A guard also hears of one row that asks for more copies than this. */
export const MANY_COPIES = 2 ** 20;

/** Whether a value came from `Seq.fill`. */
export function isFill(value: unknown): value is Sequence {
  return isSequence(value) && !value.item;
}
