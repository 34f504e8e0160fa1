import type { Backend } from "../engines/backend.js";
import type { Operator, QueryOptions, StreamSink, StreamSource, WatermarkOperator } from "../engines/streams.js";
import type { Plan } from "../plan/nodes.js";
import type { Fix } from "../plan/rewrites/volatile.js";
import type { Layout } from "../schema/data-type.js";

/** Some rows of a batch. Types that are inferred may widen from one chunk to the next. */
export interface Chunk {
  readonly rows: readonly unknown[];
  readonly layout: Layout;
}

/** Row-wise steps, and the operator after them; the last segment has none. */
export interface Segment {
  /** As the user wrote it, or bound to its columns if their types are declared. */
  readonly operator: Operator | undefined;
  /** Runs the steps in this process. No chunk is empty. `fix` sets the current time. */
  pass(rows: readonly unknown[], fix?: Fix): Iterable<Chunk>;
  /** The operator for rows that `pass` gave. */
  bind(layout: Layout): Operator | undefined;
  /** The steps as a plan, or `undefined` if the sample gives a closure no results to infer its types from. */
  plan(sample: readonly unknown[]): Promise<Plan | undefined>;
}

/** A stream from its source to its sink, validated as far as its types are known. */
export interface Job extends QueryOptions {
  readonly backend: Backend;
  readonly source: StreamSource;
  readonly segments: readonly Segment[];
  /** The output's layout, unless a closure's types are still to be inferred. */
  readonly layout: Layout | undefined;
  /** The sink as the user gave it. */
  readonly sink: StreamSink;
  /** The sink, checked against the output's columns, with their names in the output's case. */
  sinkFor(layout: Layout): StreamSink;
}

export function watermarkOf({ segments }: Job): WatermarkOperator | undefined {
  return segments.map(({ operator }) => operator).find((operator) => operator?.kind === "watermark");
}
