import { STRING } from "../../../schema/data-type.js";
import type { StreamSource } from "../../streams.js";
import { type Relation, sqlExpression } from "../connect/messages.js";
import { sparkDialect } from "../dialect.js";
import type { Query } from "../query.js";
import { literalGlob } from "../storage.js";
import { identifier } from "../syntax.js";
import { sparkSource } from "./connectors.js";
import { checkedRecords, type ReadMode, type Records } from "./records.js";

const BAD_ROW = /rowcast-bad:([\dA-F]+):/;

export const DIAGNOSTICS = [{ name: "bad", type: STRING }];

export async function recordsOf(query: Query, source: StreamSource, mode: ReadMode): Promise<Records> {
  return sparkSource(source).records(query, source, mode);
}

/** Has each batch's progress report these aggregates. Spark's optimiser moves no filter across it. */
export function observed(input: Relation, name: string, metrics: readonly string[]): Relation {
  return { collectMetrics: { input, name, metrics: metrics.map(sqlExpression) } };
}

/** The good rows, under their names. A bad one stops the query, unless there is a `rejects`. */
export function goodRows(query: Query, { fields, rejects }: StreamSource, records: Records): Relation {
  const counted = observed(query.relation(checkedRecords(records)), "source", [
    "count(1) AS read",
    "count(bad) AS rejected",
  ]);
  const otherwise = rejects === undefined ? "raise_error(concat('rowcast-bad:', hex(bad), ':'))" : "false";
  const items = fields.map(({ name }, i) => `f${i} AS ${identifier(name)}`);
  return query.relation(
    `SELECT ${items} FROM ${query.table(counted)} WHERE ${sparkDialect.noPushdown(`if(bad IS NULL, true, ${otherwise})`)}`,
  );
}

/** A SELECT of the diagnostics of the bad rows. */
export function badRows(records: Records): string {
  return `SELECT bad FROM (${checkedRecords(records)}) WHERE ${sparkDialect.noPushdown("bad IS NOT NULL")}`;
}

/** The error for the bad row that stopped a query, if one did. */
export async function badRowIn(
  report: string,
  query: Query,
  source: StreamSource,
  records: Records,
): Promise<Error | undefined> {
  const hex = BAD_ROW.exec(report)?.[1];
  if (hex === undefined) return undefined;
  const bad = records.explain(JSON.parse(Buffer.from(hex, "hex").toString()));
  if (bad.lookIn === undefined) return bad.error();
  const located = await recordsOf(query, source, { located: true, replay: { paths: [literalGlob(bad.lookIn)] } });
  const [first] = await query.rows<{ bad: string }>(`${badRows(located)} LIMIT 1`, DIAGNOSTICS);
  return (first ? located.explain(JSON.parse(first.bad)) : bad).error();
}
