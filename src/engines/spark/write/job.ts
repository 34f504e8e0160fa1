import { randomUUID } from "node:crypto";
import { sqlExpression, type WriteOperation } from "../connect/messages.js";
import { fractionOf, type Query } from "../query.js";

export type Destination = Omit<WriteOperation, "input">;

/** Has Spark write the rows of a statement, and gives their number. */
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
