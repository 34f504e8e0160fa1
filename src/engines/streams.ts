import type { CsvReadOptions, CsvWriteOptions } from "../../types/options.js";
import type { KafkaSasl, KafkaTls, StreamProgress } from "../../types/stream/options.js";
import type { FileFormat, Plan } from "../plan/nodes.js";
import type { Field, Layout } from "../schema/data-type.js";

/** How long Kafka may be unreachable, in milliseconds: before its first response, and after. */
export const DEFAULT_RETRY_MS = { atStart: 10_000, onceReached: 300_000 };

/** How many offsets a batch takes if the user sets no cap, which bounds its memory. */
export const DEFAULT_OFFSETS = 100_000;

export type OfKind<Union, Kind> = Extract<Union, { kind: Kind }>;

export interface KafkaAddress {
  /** Each is `host:port`. */
  readonly brokers: readonly string[];
  readonly topic: string;
  readonly tls: KafkaTls | undefined;
  readonly sasl: KafkaSasl | undefined;
  /** In milliseconds. */
  readonly retryFor: number | undefined;
}

interface SourceBase {
  readonly fields: readonly Field[];
  /** The most offsets or files in a batch, if the user set it. It may be infinite. */
  readonly cap: number | undefined;
  readonly rejects: string | undefined;
}

export interface KafkaSource extends SourceBase {
  readonly kind: "kafka";
  readonly address: KafkaAddress;
  readonly startingOffsets: "earliest" | "latest" | Readonly<Record<number, number>>;
  readonly failOnDataLoss: boolean;
}

export interface FolderSource extends SourceBase {
  readonly kind: "folder";
  readonly format: FileFormat;
  readonly path: string;
  /** Without `rejects`. */
  readonly options: CsvReadOptions;
}

export type StreamSource = KafkaSource | FolderSource;

export interface FileSink {
  readonly kind: "files";
  readonly format: FileFormat;
  readonly path: string;
  readonly options: CsvWriteOptions;
}

export interface KafkaSink {
  readonly kind: "kafka";
  readonly address: KafkaAddress;
  readonly key: string | undefined;
}

export interface BatchSink {
  readonly kind: "foreachBatch";
  /** Hands the user a dataset of the plan, which is a source of the engine that runs the stream. */
  deliver(rows: Plan, batch: number): Promise<void>;
}

export type StreamSink = FileSink | KafkaSink | BatchSink;

export interface WatermarkOperator {
  readonly kind: "watermark";
  readonly column: string;
  /** In milliseconds. */
  readonly delay: number;
}

export interface DedupeOperator {
  readonly kind: "dedupe";
  /** `undefined` is every column. */
  readonly keys: readonly string[] | undefined;
  /** The keys that are columns only for this step, to hold expressions. */
  readonly computed: readonly string[];
  /** A key is forgotten once the watermark has passed its first row by the delay. */
  readonly within: boolean;
  /** The watermark, with the name that its column has by now, if that column has come this far. */
  readonly watermark: WatermarkOperator | undefined;
}

/** A stateful step. */
export type Operator = WatermarkOperator | DedupeOperator;

export function dropsLateRows({ operator }: { readonly operator: Operator | undefined }): boolean {
  return operator?.kind === "dedupe" && operator.watermark !== undefined;
}

/** The columns of a late row: those that reach the dedupe, without its computed keys. */
export function lateLayout({ fields, scalar }: Layout, { computed }: DedupeOperator): Layout {
  return { fields: fields.filter(({ name }) => !computed.includes(name)), scalar };
}

/** An interval in milliseconds, where 0 is as soon as there is data. */
export type Trigger = "availableNow" | number;

/** The options of every sink that say how the query runs. */
export interface QueryOptions {
  readonly checkpoint: string;
  readonly trigger: Trigger;
  /** A local file for the rows that are dropped as late. */
  readonly late: string | undefined;
  readonly resetWatermark: boolean;
}

export interface QueryControl {
  /** Asks the query to end after the current batch. */
  readonly stopping: AbortSignal;
  /** Ends it at once. When it is aborted, so is `stopping`. */
  readonly signal: AbortSignal;
  /** Gets the counts of each completed batch, and the watermark that it ran under. */
  count(batch: StreamProgress, watermark: number): void;
}

/** A query that has started. */
export interface StartedQuery {
  /** Settles when the query has ended and released its resources. */
  run(): Promise<void>;
}

export interface RemoteStream extends QueryOptions {
  readonly source: StreamSource;
  /** Row-wise steps over a `local` node that stands for their input; an operator follows all but the last. */
  readonly segments: readonly { readonly plan: Plan; readonly operator: Operator | undefined }[];
  readonly sink: StreamSink;
  /** A line of text to keep with a checkpoint that has no descriptor yet. */
  readonly descriptor: string | undefined;
}

/** An engine that runs streams itself, with a checkpoint where it keeps its files. */
export interface StreamBackend {
  /** The canonical form of a path, by which checkpoints and folders are compared. */
  locate(path: string): string;
  /** Up to `count` good rows of a source, to infer a closure's types from. */
  sample(source: StreamSource, count: number, signal: AbortSignal): Promise<unknown[]>;
  /** The descriptor that a checkpoint was given, if it has one. */
  descriptor(checkpoint: string, signal: AbortSignal): Promise<string | undefined>;
  start(stream: RemoteStream, control: QueryControl): Promise<StartedQuery>;
}
