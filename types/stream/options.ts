import type { Compression, CsvReadOptions, JsonReadOptions, ParquetReadOptions } from "../options.js";

/**
 * Rows counted since the query was started, in the batches that are complete.
 * @example
 * const { read, late, duplicate, rejected, written } = query.progress;
 */
export interface StreamProgress {
  /** Messages or rows taken from the source, the rejected among them. */
  read: number;
  /** Rows that a dedupe dropped as older than the watermark. */
  late: number;
  /** Rows that a dedupe dropped because it knew their key. */
  duplicate: number;
  /** Messages or rows that went to `rejects`. */
  rejected: number;
  /** Rows handed to the sink. */
  written: number;
}

/**
 * A running stream.
 * @example
 * const query = await events.writeStream.json("out/", { checkpoint: "state/" });
 * process.once("SIGINT", () => query.stop());
 * await query.awaitTermination();
 */
export interface StreamQuery {
  /** The counts at this moment. */
  readonly progress: StreamProgress;
  /** False once the query has finished, failed or been stopped. */
  readonly isActive: boolean;
  /** Resolves when the query finishes or is stopped, and rejects with the error that ends it. */
  awaitTermination(): Promise<void>;
  /** Ends the query and frees its checkpoint. It rejects with a failure that `awaitTermination` has not reported. */
  stop(): Promise<void>;
}

/**
 * What every stream sink takes.
 * @example
 * await events.writeStream.json("out/", { checkpoint: "state/", trigger: "5 seconds" });
 */
export interface StreamOptions {
  /** A folder of this query's own, for its position, watermark and dedupe state. */
  checkpoint: string;
  /**
   * `"availableNow"` handles what is there at the start, then ends. An interval such as `"5 seconds"` starts a batch
   * that often. Without a trigger, a batch starts as soon as there is data.
   */
  trigger?: "availableNow" | (string & {}) | undefined;
  /** A local file that gets each row that a dedupe drops as late, as one line of JSON. */
  late?: string | undefined;
  /** Starts the watermark afresh, after a row from the future has raised it. The offsets and the keys are kept. */
  resetWatermark?: boolean | undefined;
  /** Ends the query at once, with the error ABORTED. */
  signal?: AbortSignal | undefined;
  /** Called after each batch. */
  onProgress?: ((progress: StreamProgress) => void) | undefined;
}

/**
 * Options of `writeStream.parquet` and `writeStream.json`.
 * @example
 * await events.writeStream.parquet("out/", { checkpoint: "state/", partitionBy: ["day"] });
 */
export interface FileStreamOptions<Names = readonly string[]> extends StreamOptions {
  /** Columns whose values become `name=value` folders. */
  partitionBy?: Names | undefined;
  compression?: Compression | undefined;
}

/**
 * Options of `writeStream.csv`.
 * @example
 * await events.writeStream.csv("out/", { checkpoint: "state/", delimiter: ";" });
 */
export interface CsvStreamOptions<Names = readonly string[]> extends FileStreamOptions<Names> {
  /** Whether the first line of each file names the columns. The default is `true`. */
  header?: boolean | undefined;
  /** The separator between cells. */
  delimiter?: string | undefined;
}

/**
 * Options of `readStream.json`, `csv` and `parquet`: those of the same `read`, and a cap on a batch.
 * @example
 * readStream.csv("incoming/", Order, { delimiter: ";", maxFilesPerTrigger: 10 });
 */
export type FolderOptions<Read extends ParquetReadOptions | JsonReadOptions | CsvReadOptions> = Omit<
  Read,
  "rejects" | "fileColumn"
> & {
  /** A file that gets one JSON line per bad row. Without it, the first bad row stops the query. */
  rejects?: string | undefined;
  /** The most files in one batch. By default a batch takes all that are new. */
  maxFilesPerTrigger?: number | undefined;
};

/**
 * Certificates for Kafka, as PEM text.
 * @example
 * const tls: KafkaTls = { ca: readFileSync("ca.pem", "utf8") };
 */
export interface KafkaTls {
  /** The authorities to trust, in place of the system's. */
  ca?: string | Uint8Array | undefined;
  /** The client's certificate, for a broker that asks for one. */
  cert?: string | Uint8Array | undefined;
  /** The client's private key, in PKCS #8. */
  key?: string | Uint8Array | undefined;
  /** The password of `key`. */
  passphrase?: string | undefined;
}

/**
 * How to log in to Kafka.
 * @example
 * const sasl: KafkaSasl = { mechanism: "SCRAM-SHA-512", username: "etl", password };
 */
export type KafkaSasl =
  | { mechanism: "PLAIN" | "SCRAM-SHA-256" | "SCRAM-SHA-512"; username: string; password: string }
  | { mechanism: "OAUTHBEARER"; token: string | (() => string | Promise<string>) };

/**
 * A Kafka topic, and how to reach it.
 * @example
 * const events: KafkaTopic = { brokers: ["localhost:9092"], topic: "events" };
 */
export interface KafkaTopic {
  /** One or more `host:port`. */
  brokers: readonly string[];
  topic: string;
  /** `true` trusts the system's authorities. */
  tls?: boolean | KafkaTls | undefined;
  sasl?: KafkaSasl | undefined;
  /** How long a broker may be away before the query fails. The default is 10 seconds at the start, then 5 minutes. */
  retryFor?: string | undefined;
}

/**
 * What `readStream.kafka` reads.
 * @example
 * readStream.kafka({ brokers, topic: "events", startingOffsets: "latest", rejects: "bad.jsonl" }, Event);
 */
export interface KafkaSourceOptions extends KafkaTopic {
  /** Where a new query starts: `"earliest"` (the default), `"latest"`, or an offset for every partition. */
  startingOffsets?: "earliest" | "latest" | Readonly<Record<number, number | bigint>> | undefined;
  /** The most offsets in one batch, shared among the partitions. `Infinity` lifts the default cap of 100,000. */
  maxOffsetsPerTrigger?: number | undefined;
  /** `false` goes on with a warning where Kafka has deleted unread messages. The default is `true`. */
  failOnDataLoss?: boolean | undefined;
  /** A file that gets one JSON line per bad message. Without it, the first bad message stops the query. */
  rejects?: string | undefined;
}

/**
 * Where `writeStream.kafka` sends each row, as a JSON value.
 * @example
 * await events.writeStream.kafka({ brokers, topic: "unique", key: "user" }, { checkpoint: "state/" });
 */
export interface KafkaSinkOptions<Name = string> extends KafkaTopic {
  /** A string column that becomes the message key, and so chooses the partition. */
  key?: Name | undefined;
}
