import type { Layout } from "../../../schema/data-type.js";
import type { BatchSink, FileSink, KafkaSink } from "../../streams.js";
import { projection, type Relation, type WriteStreamOperationStart } from "../connect/messages.js";
import type { Query } from "../query.js";
import { clusterPath } from "../storage.js";
import { identifier, structSql, text } from "../syntax.js";
import { outputOf } from "../write/output.js";
import { connectionOptions } from "./kafka.js";
import { Relay } from "./relay.js";

export interface SinkContext {
  /** Returns a new query for each use. */
  query(): Query;
  readonly rows: Relation;
  readonly layout: Layout;
  readonly checkpoint: string;
}

export interface Output {
  /** Where Spark sends the rows. */
  readonly write: WriteStreamOperationStart;
  /** Delivers them from there to this process. */
  readonly relay?: Relay;
}

export function fileSink(sink: FileSink, context: SinkContext): Output {
  const { input, options } = formatted(sink, context);
  const partitioningColumnNames = sink.options.partitionBy ?? [];
  return { write: { input, options, format: sink.format, path: clusterPath(sink.path), partitioningColumnNames } };
}

export function kafkaSink({ address, key }: KafkaSink, context: SinkContext): Output {
  const { input, options } = formatted({ format: "json", options: {} }, context);
  const names = context.layout.fields.map(({ name }) => name);
  const items = [
    `to_json(${structSql(names, names.map(identifier))}, map(${Object.entries(options).flat().map(text)})) AS value`,
    ...(key === undefined ? [] : [`CAST(${identifier(key)} AS STRING) AS key`]),
  ];
  const settings = { ...connectionOptions(address), topic: address.topic };
  return { write: { input: projection(input, items), format: "kafka", options: settings } };
}

export function relaySink(sink: BatchSink, { query, rows, layout, checkpoint }: SinkContext): Output {
  const { fields, scalar } = layout;
  const relay = new Relay(query, checkpoint, fields, (relation, batch) =>
    sink.deliver({ kind: "external", fields, scalar, label: `batch ${batch}`, payload: { relation } }, batch),
  );
  return { write: relay.sink(rows), relay };
}

/** The rows as the format's writer takes them, and that writer's options. */
function formatted(
  { format, options }: Pick<FileSink, "format" | "options">,
  { query, rows, layout: { fields } }: SinkContext,
): { input: Relation; options: Record<string, string> } {
  const output = outputOf(format, fields, options, query().builder.renderer.sql);
  const items = fields.map(({ name }, i) => output.item(identifier(name), i));
  return { input: projection(rows, items), options: output.options };
}
