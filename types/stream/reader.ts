import type { CsvReadOptions, JsonReadOptions, ParquetReadOptions } from "../options.js";
import type { Schema } from "../schema/schema.js";
import type { StreamDataset } from "./dataset.js";
import type { FolderOptions, KafkaSourceOptions } from "./options.js";

/**
 * Reads Kafka, or files as they arrive. Every row is checked against the schema.
 * @example
 * const events = readStream.kafka({ brokers: ["localhost:9092"], topic: "events" }, Event);
 */
export interface StreamReader {
  /**
   * Reads the committed messages of a topic, whose values are JSON objects.
   * @example
   * readStream.kafka({ brokers: ["localhost:9092"], topic: "events", rejects: "bad.jsonl" }, Event);
   */
  kafka<Row>(options: KafkaSourceOptions, schema: Schema<Row>): StreamDataset<Row>;
  /**
   * Reads each JSON file of a folder once, oldest first.
   * @example
   * readStream.json("incoming/", Event, { maxFilesPerTrigger: 10 });
   */
  json<Row>(folder: string, schema: Schema<Row>, options?: FolderOptions<JsonReadOptions>): StreamDataset<Row>;
  /**
   * Reads each CSV file of a folder once, oldest first.
   * @example
   * readStream.csv("incoming/", Order, { delimiter: ";" });
   */
  csv<Row>(folder: string, schema: Schema<Row>, options?: FolderOptions<CsvReadOptions>): StreamDataset<Row>;
  /**
   * Reads each Parquet file of a folder once, oldest first.
   * @example
   * readStream.parquet("incoming/", Order);
   */
  parquet<Row>(folder: string, schema: Schema<Row>, options?: FolderOptions<ParquetReadOptions>): StreamDataset<Row>;
}
