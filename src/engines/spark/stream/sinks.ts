import type { Field } from "../../../schema/data-type.js";
import type { FileSink, KafkaSink } from "../../streams.js";
import { projection, type Relation, type WriteStreamOperationStart } from "../connect/messages.js";
import type { Query } from "../query.js";
import { clusterPath } from "../storage.js";
import { identifier, structSql, text } from "../syntax.js";
import { outputOf } from "../write/output.js";
import { connectionOptions } from "./kafka.js";

/** Where Spark itself sends the rows. */
export function nativeSink(
  query: Query,
  rows: Relation,
  fields: readonly Field[],
  sink: FileSink | KafkaSink,
): WriteStreamOperationStart {
  const { sql } = query.builder.renderer;
  const names = fields.map(({ name }) => name);
  const output =
    sink.kind === "files" ? outputOf(sink.format, fields, sink.options, sql) : outputOf("json", fields, {}, sql);
  const spelt = projection(
    rows,
    names.map((name, i) => output.item(identifier(name), i)),
  );
  if (sink.kind === "files") {
    const partitioningColumnNames = sink.options.partitionBy ?? [];
    return {
      input: spelt,
      format: sink.format,
      path: clusterPath(sink.path),
      options: output.options,
      partitioningColumnNames,
    };
  }
  const value = `to_json(${structSql(names, names.map(identifier))}, map(${Object.entries(output.options).flat().map(text)})) AS value`;
  const key = sink.key === undefined ? [] : [`CAST(${identifier(sink.key)} AS STRING) AS key`];
  const options = { ...connectionOptions(sink.address), topic: sink.address.topic };
  return { input: projection(spelt, [value, ...key]), format: "kafka", options };
}
