import { notOnSpark } from "../../../formats/xlsx/format.js";
import { BOOLEAN, STRING } from "../../../schema/data-type.js";
import type { FolderSource, OfKind, StreamSink, StreamSource } from "../../streams.js";
import type { Query } from "../query.js";
import { clusterPath, filesRelation, literalGlob } from "../storage.js";
import { readLines } from "./checkpoint-files.js";
import { csvRecords } from "./csv.js";
import { jsonRecords, parquetRecords } from "./files.js";
import { batchOptions, rangeOptions, secretsOf } from "./kafka.js";
import { kafkaRecords, type ReadMode, type Records } from "./records.js";
import { fileSink, kafkaSink, type Output, relaySink, type SinkContext } from "./sinks.js";

interface SparkSource<Source> {
  records(query: Query, source: Source, mode: ReadMode): Records | Promise<Records>;
  /** Fails fast where Spark would retry for minutes. */
  check?(query: Query, source: Source): Promise<unknown>;
  /** How to read again what lies between two offsets of Spark's log. `log` is the source's own folder in the checkpoint. */
  replay(query: Query, source: Source, log: string, from: string | undefined, to: string): Promise<Replay>;
  /** What must never appear in an error. */
  secrets(source: Source): string[];
}

interface SparkSink<Sink> {
  output(sink: Sink, context: SinkContext): Output;
  /** The folder in which Spark logs the batches that the sink has taken, if it does. */
  loggedFolder(sink: Sink, checkpoint: string): string | undefined;
  secrets(sink: Sink): string[];
}

type Replay = NonNullable<ReadMode["replay"]>;

const FILE_RECORDS: Record<FolderSource["format"], SparkSource<FolderSource>["records"]> = {
  json: jsonRecords,
  csv: csvRecords,
  parquet: parquetRecords,
  xlsx: notOnSpark,
};

const SOURCES: { [Kind in StreamSource["kind"]]: SparkSource<OfKind<StreamSource, Kind>> } = {
  kafka: {
    records: kafkaRecords,
    check(query, { address }) {
      const topic = query.table({ read: { dataSource: { format: "kafka", options: batchOptions(address) } } });
      return query.rows(`SELECT true FROM ${topic} LIMIT 1`, [{ name: "reached", type: BOOLEAN }]);
    },
    async replay(query, { address }, log, from, to) {
      const start = from ?? ((await readLines(query, `${log}/0`)).at(-1) as string);
      return { options: rangeOptions(address, start, to) };
    },
    secrets: ({ address }) => secretsOf(address),
  },
  folder: {
    records: (query, source, mode) => FILE_RECORDS[source.format](query, source, mode),
    async replay(query, _source, log, from, to) {
      const [first, last] = [from, to].map((offset) => (offset ? Number(JSON.parse(offset).logOffset) : -1));
      const entries = query.table(filesRelation("text", [log], { ignoreMissingFiles: "true" }));
      const files = await query.rows<{ uri: string }>(
        `SELECT DISTINCT get_json_object(value, '$.path') FROM ${entries}
         WHERE CAST(get_json_object(value, '$.batchId') AS BIGINT) BETWEEN ${first + 1} AND ${last}`,
        [{ name: "uri", type: STRING }],
      );
      return { paths: files.map(({ uri }) => literalGlob(decodeURIComponent(uri))) };
    },
    secrets: () => [],
  },
};

const SINKS: { [Kind in StreamSink["kind"]]: SparkSink<OfKind<StreamSink, Kind>> } = {
  kafka: { output: kafkaSink, loggedFolder: () => undefined, secrets: ({ address }) => secretsOf(address) },
  files: { output: fileSink, loggedFolder: ({ path }) => clusterPath(path), secrets: () => [] },
  foreachBatch: {
    output: relaySink,
    loggedFolder: (_sink, checkpoint) => `${checkpoint}/rowcast/batches`,
    secrets: () => [],
  },
};

export function sparkSource({ kind }: StreamSource): SparkSource<StreamSource> {
  return SOURCES[kind];
}

export function sparkSink({ kind }: StreamSink): SparkSink<StreamSink> {
  return SINKS[kind];
}
