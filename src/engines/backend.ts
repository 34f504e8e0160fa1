import type { CsvWriteOptions, Progress, WriteResult } from "../../types/options.js";
import type { FileFormat, FileSource, Plan } from "../plan/nodes.js";
import type { Stage } from "../plan/stage.js";
import type { Field, Layout } from "../schema/data-type.js";
import type { StreamBackend } from "./streams.js";

/**
 * The context of every backend call. An abort must stop it promptly; the dataset layer turns the failure into ABORTED.
 */
export interface Run {
  readonly signal?: AbortSignal | undefined;
  /** Reports progress, and should be called periodically. It is absent when there is no listener. */
  readonly report?: ((progress: Progress) => void) | undefined;
  /** The same object for all the work of one action. */
  readonly action?: object | undefined;
}

export interface WriteRequest {
  readonly format: FileFormat;
  readonly path: string;
  /** Validated, with `partitionBy` spelled as the plan's fields are. */
  readonly options: CsvWriteOptions;
  /** Throws if the output has changed since `prepareWrite`. */
  readonly requireUnchanged?: (() => Promise<void>) | undefined;
}

export interface PreparedWrite extends Pick<WriteRequest, "requireUnchanged"> {
  /** The mode that applies, given the engine's settings, or `undefined` if there is nothing to write. */
  readonly mode: CsvWriteOptions["mode"];
}

/**
 * What an engine implements. Plans arrive validated and rewritten; `count`, `take` and `show` are plans too.
 * Only the memory engine meets the type `opaque`. Rows leave as users see them: bare values if the plan is scalar.
 */
export interface Backend {
  readonly name: "memory" | "duckdb" | "spark";
  /** Streams the rows with backpressure. Leaving the loop early releases what the run holds. */
  batches(plan: Plan, run: Run): AsyncIterable<readonly unknown[]>;
  /** The fields of files that are read without a schema, all nullable. */
  describe(source: FileSource, run: Run): Promise<readonly Field[]>;
  write(plan: Plan, request: WriteRequest, run: Run): Promise<WriteResult>;
  /** Inspects a write's output before the plan is built, since building may already read files and run closures. */
  prepareWrite(request: WriteRequest, run: Run): Promise<PreparedWrite>;
  /** The engine's own physical plan, as text. */
  explain(plan: Plan, run: Run): Promise<string>;
  /** Stores rows where they can spill to disk. A `cache` node with the token reads them, until they are dropped. */
  store?(
    batches: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>,
    layout: Layout,
    run: Run,
  ): Promise<{ readonly token: object; drop(): Promise<void> }>;
  /**
   * An engine that runs closures itself throws here for one that it cannot run, before that is called on sample rows.
   */
  admit?(stage: Stage): void;
  /** Without it, streams run in this process, and use the engine only for files. */
  readonly streams?: StreamBackend;
  close(): Promise<void>;
}
