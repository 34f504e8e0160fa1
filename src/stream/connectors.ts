import { resolve } from "node:path";
import type { OfKind, QueryControl, StreamSink, StreamSource } from "../engines/streams.js";
import type { Checkpoint } from "./checkpoint/checkpoint.js";
import { type Endpoint, type Identity, operatorsOf } from "./checkpoint/identity.js";
import type { Sink, Source } from "./connector.js";
import { FolderSink } from "./folder/sink.js";
import { FolderReader } from "./folder/source.js";
import { foreachBatchSink } from "./foreach-batch.js";
import { type Job, watermarkOf } from "./job.js";
import { KafkaWriter } from "./kafka/sink.js";
import { KafkaReader } from "./kafka/source.js";

interface Context {
  readonly job: Job;
  readonly checkpoint: Checkpoint;
  readonly control: QueryControl;
}

/** The forms of a folder's path that a checkpoint records. */
type Locate = (folder: string) => string[];

interface Connector<Options, Opened> {
  /** What a checkpoint records, on any engine. It is part of the stored format. */
  identify(options: Options, locate: Locate): Endpoint;
  /** The folder that it reads or writes, which must not hold the stream's other files. */
  folder(options: Options): string | undefined;
  /** Opens it in this process. */
  open(options: Options, context: Context): Opened | Promise<Opened>;
}

const SOURCES: { [Kind in StreamSource["kind"]]: Connector<OfKind<StreamSource, Kind>, Source> } = {
  kafka: {
    identify: ({ address }) => ({ kind: "Kafka topic", places: [address.topic] }),
    folder: () => undefined,
    open: (source, { job, control }) => KafkaReader.open(source, watermarkOf(job)?.delay ?? 0, control),
  },
  folder: {
    identify: ({ format, path }, locate) => ({ kind: `${format} folder`, places: locate(path) }),
    folder: ({ path }) => path,
    open: (source, { job, checkpoint, control }) => FolderReader.open(source, job, checkpoint, control),
  },
};

const SINKS: { [Kind in StreamSink["kind"]]: Connector<OfKind<StreamSink, Kind>, Sink> } = {
  kafka: {
    identify: ({ address }) => ({ kind: "Kafka topic", places: [address.topic] }),
    folder: () => undefined,
    open: (sink, { job, control }) => KafkaWriter.open(job, sink, control),
  },
  files: {
    identify({ format, path, options: { partitionBy = [] } }, locate) {
      const by = partitionBy.length > 0 ? ` by ${JSON.stringify(partitionBy).toLowerCase()}` : "";
      return { kind: `${format} folder${by}`, places: locate(path) };
    },
    folder: ({ path }) => path,
    open: ({ path }, { job, checkpoint, control }) =>
      FolderSink.open(job, resolve(path), checkpoint.commit, control.signal),
  },
  foreachBatch: {
    identify: () => ({ kind: "foreachBatch", places: [""] }),
    folder: () => undefined,
    open: (sink, { job }) => foreachBatchSink(job, sink),
  },
};

export function sourceConnector({ kind }: StreamSource): Connector<StreamSource, Source> {
  return SOURCES[kind];
}

export function sinkConnector({ kind }: StreamSink): Connector<StreamSink, Sink> {
  return SINKS[kind];
}

export function identityOf(job: Job, locate: Locate): Identity {
  const { source, sink } = job;
  return {
    source: sourceConnector(source).identify(source, locate),
    operators: operatorsOf(job),
    sink: sinkConnector(sink).identify(sink, locate),
  };
}
