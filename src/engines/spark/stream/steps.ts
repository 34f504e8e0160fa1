import { RowcastError } from "../../../errors/error.js";
import type { Plan } from "../../../plan/nodes.js";
import { optimize } from "../../../plan/rewrites/index.js";
import type { Fix } from "../../../plan/rewrites/volatile.js";
import { fold, withInputs } from "../../../plan/traverse.js";
import type { Field } from "../../../schema/data-type.js";
import { containsKind } from "../../../schema/data-type.js";
import type { Run } from "../../backend.js";
import type { DedupeOperator, RemoteStream } from "../../streams.js";
import { type Relation, sqlExpression } from "../connect/messages.js";
import { identifier } from "../syntax.js";
import type { Host } from "./host.js";
import { observed } from "./source.js";

/**
 * Applies the segments to a source. Left alone, Spark's optimiser changes which rows are late: it moves a filter in
 * front of a watermark, and drops the watermark's column before a dedupe if nothing after it needs that. An
 * observation stops both.
 */
export async function withSegments(
  host: Host,
  source: Relation,
  segments: RemoteStream["segments"],
  run: Run,
): Promise<Relation> {
  let relation = source;
  for (const [i, { plan, operator }] of segments.entries()) {
    relation = await withSteps(host, relation, plan, run);
    if (!operator) break;
    const { column, delay } = (operator.kind === "watermark" ? operator : operator.watermark) ?? {};
    relation =
      operator.kind === "watermark"
        ? {
            withWatermark: {
              input: relation,
              eventTime: identifier(operator.column),
              delayThreshold: `${delay} milliseconds`,
            },
          }
        : deduplicated(relation, plan.fields, operator);
    relation = observed(relation, `step ${i}`, [column === undefined ? "count(1)" : `count(${identifier(column)})`]);
  }
  return relation;
}

/** Applies the row-wise steps of one segment. */
export async function withSteps(host: Host, relation: Relation, plan: Plan, run: Run): Promise<Relation> {
  const payload = { relation };
  const over = (node: Plan, inputs: Plan[]): Plan =>
    inputs.length > 0
      ? withInputs(node, inputs)
      : { kind: "external", fields: node.fields, scalar: node.scalar, label: "the stream", payload };
  // Spark sets the current time and the random seeds itself, for each batch.
  const unfixed: Fix = (expression) => expression;
  return "input" in plan ? host.relation(optimize(fold(plan, over), unfixed), run) : relation;
}

export function deduplicated(
  relation: Relation,
  fields: readonly Field[],
  { keys, within, watermark }: DedupeOperator,
): Relation {
  const columnNames = [...(keys ?? fields.map(({ name }) => name))].sort();
  const column = fields.find(({ name, type }) => columnNames.includes(name) && containsKind(type, "map"))?.name;
  if (column !== undefined) {
    const message = `A stream on Spark cannot compare the maps of column "${column}". Leave it out of the keys, or key by array_sort(map_entries(...)).`;
    throw new RowcastError("UNSUPPORTED", message, { column });
  }
  // Spark finds the watermark's column by metadata on it, which a closure loses and a copy doubles.
  const aliases = fields
    .filter(({ type }) => type.kind === "timestamp")
    .map(({ name }) => ({
      expr: sqlExpression(
        name === watermark?.column ? identifier(name) : `timestamp_micros(unix_micros(${identifier(name)}))`,
      ),
      name: [name],
      ...(name === watermark?.column && { metadata: JSON.stringify({ "spark.watermarkDelayMs": watermark.delay }) }),
    }));
  const input = aliases.length > 0 ? { withColumns: { input: relation, aliases } } : relation;
  return { deduplicate: { input, columnNames, withinWatermark: within } };
}
