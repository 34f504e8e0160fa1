import { randomUUID } from "node:crypto";
import { sqlExpression, type WriteOperation } from "../connect/messages.js";
import { fractionOf, type Query } from "../query.js";

export type Destination = Omit<WriteOperation, "input">;

/** Writes the rows of a statement through Spark, and returns their number. */
export async function runWrite(
  query: Query,
  sql: string,
  destination: Destination,
  signal: AbortSignal | undefined,
): Promise<number> {
  const name = `rows-${randomUUID()}`;
  const input = { collectMetrics: { input: query.relation(sql), name, metrics: [sqlExpression("count(1) AS rows")] } };
  let rows = 0;
  for await (const response of query.session.execute(
    { command: { writeOperation: { ...destination, input } } },
    signal,
  )) {
    const fraction = fractionOf(response);
    if (fraction !== undefined) query.run.report?.({ rows, fraction });
    rows = response.observedMetrics?.find((metric) => metric.name === name)?.values[0]?.long ?? rows;
  }
  return rows;
}

/** Replaces a folder of rowcast's own. It ignores an abort, since it may be the cleanup after one. */
export async function overwriteFolder(
  query: Query,
  path: string,
  sql: string,
  layout: Pick<Destination, "source" | "partitioningColumns">,
): Promise<void> {
  const options = { partitionOverwriteMode: "static", "mapreduce.fileoutputcommitter.marksuccessfuljobs": "false" };
  const writeOperation = { ...layout, path, mode: "SAVE_MODE_OVERWRITE", options, input: query.relation(sql) } as const;
  await query.session.command({ writeOperation });
}

/** Spark Connect cannot delete, but a partitioned write of no rows leaves no file. */
export function emptyFolder(query: Query, path: string): Promise<void> {
  const layout = { source: "parquet", partitioningColumns: ["b"] };
  return overwriteFolder(query, path, "SELECT 0 AS a, 0 AS b WHERE false", layout);
}
