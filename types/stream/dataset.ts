import type { Checked } from "../check.js";
import type { RowSteps } from "../dataset/steps.js";
import type { CheckedKeys, Keys } from "../plan/order.js";
import type { DatasetAt, HasRow, Place } from "../plan/place.js";
import type { HasKind, Name } from "../schema/columns.js";
import type { StreamWriter } from "./writer.js";

/**
 * The place of rows that are still arriving. It appears in declarations that the compiler writes.
 * @example
 * type Where = StreamDataset<Event>["~place"];
 */
export interface Streaming extends Place {
  readonly dataset: StreamDataset<this["row"]>;
  readonly table: Streaming;
  readonly streaming: true;
}

/**
 * Rows of the type `T` that keep arriving. It has the steps that look at one row at a time, and the dedupes.
 * @example
 * const once = <T extends { id: string; at: Date }>(events: StreamDataset<T>): StreamDataset<T> =>
 *   events.withWatermark("at", "1 hour").dropDuplicatesWithinWatermark(["id"]);
 */
export interface StreamDataset<out T> extends RowSteps<T> {
  readonly "~place": Streaming;

  /**
   * Sets how far a row's event time may lag behind the newest seen. A dedupe after this drops rows that lag further.
   * @example
   * events.withWatermark("at", "10 minutes");
   */
  withWatermark<Row, P extends Place, K extends Name<Row>>(
    this: HasRow<Row, P>,
    column: Checked<K, HasKind<Row, K, "timestamp">>,
    delay: string,
  ): DatasetAt<P, Row>;

  /**
   * Keeps the first row of each key, or of all columns. It remembers keys for ever, unless the watermark's column is one.
   * @example
   * events.withWatermark("at", "1 hour").dropDuplicates(["id", "at"]);
   */
  dropDuplicates<Row, P extends Place, const K extends Keys<Row>>(
    this: HasRow<Row, P>,
    keys?: CheckedKeys<Row, K>,
  ): DatasetAt<P, Row>;

  /**
   * Keeps the first row of each key, and forgets the key once the watermark has passed that row by the delay.
   * @example
   * events.withWatermark("at", "1 hour").dropDuplicatesWithinWatermark(($) => [lower($.id)]);
   */
  dropDuplicatesWithinWatermark<Row, P extends Place, const K extends Keys<Row>>(
    this: HasRow<Row, P>,
    keys?: CheckedKeys<Row, K>,
  ): DatasetAt<P, Row>;

  /**
   * Starts the stream, into a sink.
   * @example
   * const query = await events.writeStream.parquet("out/", { checkpoint: "state/" });
   */
  readonly writeStream: StreamWriter<T>;
}
