import type { CsvStreamOptions, KafkaSinkOptions, StreamOptions, StreamQuery } from "../../../types/stream/options.js";
import type { Backend } from "../../engines/backend.js";
import type { OfKind, StreamSink } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { requireDelimiter } from "../../formats/csv/write.js";
import { checked, checkedOptions, type OptionRules } from "../../plan/arguments.js";
import type { FileFormat, Plan } from "../../plan/nodes.js";
import { type Layout, typeName } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import type { Job } from "../../stream/job.js";
import { ACTION_OPTIONS } from "../actions/run.js";
import { memoryBackend } from "../backends.js";
import { datasetOf } from "../dataset.js";
import { load } from "../lazy/modules.js";
import { requirePortable } from "../planning/inference.js";
import { sourceDraft } from "../sources/rows.js";
import { partitionColumns, writeOptions } from "../write/writer.js";
import { durationOf, kafkaSink, pathOf } from "./options.js";

type Stream = Pick<Job, "backend" | "source" | "segments" | "layout">;

const STREAM_OPTIONS: OptionRules = {
  checkpoint: "string",
  trigger: "string",
  late: "string",
  resetWatermark: "boolean",
  ...ACTION_OPTIONS,
};
const TRIGGERS = '"availableNow", or an interval such as "5 seconds"';

const running = new WeakMap<Backend, Set<() => Promise<void>>>();

/** Stops an engine's queries. Each keeps its failure, if it has one, for its own `awaitTermination`. */
export async function closeStreams(backend: Backend): Promise<void> {
  await Promise.all(Array.from(running.get(backend) ?? [], (halt) => halt()));
}

export class StreamWriter {
  readonly #stream: Stream;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  parquet(folder: string, options: CsvStreamOptions): Promise<StreamQuery> {
    return this.#files("parquet", folder, options);
  }
  csv(folder: string, options: CsvStreamOptions): Promise<StreamQuery> {
    return this.#files("csv", folder, options);
  }
  json(folder: string, options: CsvStreamOptions): Promise<StreamQuery> {
    return this.#files("json", folder, options);
  }

  async kafka(topic: KafkaSinkOptions, options: StreamOptions): Promise<StreamQuery> {
    return this.#start(kafkaSink(topic), checkedOptions(options, STREAM_OPTIONS, "writeStream.kafka"));
  }

  async foreachBatch(fn: (batch: unknown, id: number) => unknown, options: StreamOptions): Promise<StreamQuery> {
    checked(fn, "function", "The first argument of foreachBatch");
    const { backend } = this.#stream;
    const deliver = async (rows: Plan, id: number): Promise<void> => {
      await fn(datasetOf(sourceDraft(backend.streams ? backend : memoryBackend, rows)), id);
    };
    return this.#start(
      { kind: "foreachBatch", deliver },
      checkedOptions(options, STREAM_OPTIONS, "writeStream.foreachBatch"),
    );
  }

  async #files(format: FileFormat, folder: string, given: CsvStreamOptions): Promise<StreamQuery> {
    const step = `writeStream.${format}`;
    const { mode: _mode, dropUndeclared: _drop, forSpreadsheet: _sheet, ...rules } = writeOptions(format);
    const all = checkedOptions(given, { ...STREAM_OPTIONS, ...rules }, step);
    const options = Object.fromEntries(Object.entries(all).filter(([name]) => !(name in STREAM_OPTIONS)));
    requireDelimiter(options);
    return this.#start({ kind: "files", format, path: pathOf(folder, `The folder of ${step}`), options }, all);
  }

  async #start(sink: StreamSink, options: Partial<StreamOptions>): Promise<StreamQuery> {
    const { backend, layout } = this.#stream;
    const { trigger = "0 seconds", late, resetWatermark = false } = options;
    const job: Job = {
      ...this.#stream,
      sink,
      sinkFor: (output) => (BIND_SINK[sink.kind] as BindSink<StreamSink>)(sink, output),
      checkpoint: pathOf(options.checkpoint, "The option checkpoint"),
      trigger: trigger === "availableNow" ? "availableNow" : durationOf(trigger, "The option trigger", TRIGGERS),
      late: late === undefined ? undefined : pathOf(late, "The option late"),
      resetWatermark,
    };
    if (layout) job.sinkFor(layout);
    const { startQuery } = await load("stream");
    if (!running.has(backend)) running.set(backend, new Set());
    return startQuery(job, options, running.get(backend) as Set<() => Promise<void>>);
  }
}

type BindSink<Sink> = (sink: Sink, layout: Layout) => StreamSink;

/** Checks a sink against the output's columns, and spells the columns that it names as the output does. */
const BIND_SINK: { [Kind in StreamSink["kind"]]: BindSink<OfKind<StreamSink, Kind>> } = {
  foreachBatch: (sink) => sink,
  files(sink, layout) {
    requirePortable(layout.fields, "a file");
    const partitionBy = partitionColumns(layout as Plan, sink.options.partitionBy ?? []);
    return { ...sink, options: { ...sink.options, partitionBy } };
  },
  kafka(sink, layout) {
    requirePortable(layout.fields, "Kafka");
    if (sink.key === undefined) return sink;
    const { name: column, type } = requireField(layout.fields, sink.key);
    if (type.kind === "string" || type.kind === "null") return { ...sink, key: column };
    const message = `A Kafka key must be a string, but column "${column}" is ${typeName(type)}. Cast it, in a column of its own.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column });
  },
};
