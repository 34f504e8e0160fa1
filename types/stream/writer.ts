import type { Checked } from "../check.js";
import type { Dataset } from "../dataset/dataset.js";
import type { EachColumn, HasKind, Name } from "../schema/columns.js";
import type { CsvStreamOptions, FileStreamOptions, KafkaSinkOptions, StreamOptions, StreamQuery } from "./options.js";

/**
 * Starts a stream. Each method resolves once the checkpoint is open and the query runs.
 * @example
 * const query = await events.writeStream.parquet("out/", { checkpoint: "state/", trigger: "availableNow" });
 */
export interface StreamWriter<out T = unknown> {
  /** Exists only for the compiler. */
  readonly "~written": T;
  /**
   * Adds Parquet parts to a folder, each row exactly once.
   * @example
   * await events.writeStream.parquet("out/", { checkpoint: "state/", partitionBy: ["day"] });
   */
  parquet<Row, const Names extends readonly Name<Row>[] = []>(
    this: { "~written": Row },
    folder: string,
    options: FileStreamOptions<EachColumn<Row, Names>>,
  ): Promise<StreamQuery>;
  /**
   * Adds parts in JSON Lines to a folder, each row exactly once.
   * @example
   * await events.writeStream.json("out/", { checkpoint: "state/" });
   */
  json<Row, const Names extends readonly Name<Row>[] = []>(
    this: { "~written": Row },
    folder: string,
    options: FileStreamOptions<EachColumn<Row, Names>>,
  ): Promise<StreamQuery>;
  /**
   * Adds CSV parts to a folder, each row exactly once.
   * @example
   * await events.writeStream.csv("out/", { checkpoint: "state/" });
   */
  csv<Row, const Names extends readonly Name<Row>[] = []>(
    this: { "~written": Row },
    folder: string,
    options: CsvStreamOptions<EachColumn<Row, Names>>,
  ): Promise<StreamQuery>;
  /**
   * Sends each row to a topic as JSON, at least once.
   * @example
   * await events.writeStream.kafka({ brokers: ["localhost:9092"], topic: "unique" }, { checkpoint: "state/" });
   */
  kafka<Row, K extends Name<Row> = never>(
    this: { "~written": Row },
    topic: KafkaSinkOptions<Checked<K, HasKind<Row, K, "text">>>,
    options: StreamOptions,
  ): Promise<StreamQuery>;
  /**
   * Calls a function with each batch, at least once. A batch that comes again has the same id.
   * @example
   * await events.writeStream.foreachBatch(async (batch, id) => save(id, await batch.collect()), { checkpoint: "state/" });
   */
  foreachBatch(fn: (batch: Dataset<T>, id: number) => unknown, options: StreamOptions): Promise<StreamQuery>;
}
