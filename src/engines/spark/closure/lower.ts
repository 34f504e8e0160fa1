import type { ClosureNode, Plan } from "../../../plan/nodes.js";
import { BIGINT, type DataType } from "../../../schema/data-type.js";
import type { Takeover } from "../../sql/lower.js";
import { AS_THEY_FLOW, ASCENDING, type Relation, sqlOf } from "../../sql/relation.js";
import type { Query } from "../query.js";
import { fromSparkType } from "../spark-type.js";
import { text } from "../syntax.js";
import type { Parsers } from "./free-names.js";
import { workerCommand, workerProgram } from "./program.js";
import { cellType, fromCell, toCell } from "./wire-sql.js";

export interface Executors {
  readonly parsers: Parsers;
  /** The command that starts Node there. */
  readonly node: string;
}

async function keyTypes(query: Query, { from, order }: Relation): Promise<DataType[]> {
  if (order.keys.length === 0) return [];
  const keys = query.relation(`SELECT ${order.keys.map((key) => key.name).join(", ")} FROM ${from}`);
  const fields = await query.session.schema(keys, query.run.signal);
  return fields.map((field) => fromSparkType(field.dataType) as DataType);
}

/**
 * Runs a closure, and those directly before it, in one Node process per partition. The input's order keys are passed
 * through. `wanted` is the most rows that later steps will read.
 */
export function lowerClosures(query: Query, executors: Executors, last: ClosureNode, wanted: number): Takeover {
  const { builder, session } = query;
  const chain: ClosureNode[] = [];
  for (let node: Plan = last; node.kind === "closure"; node = node.input) chain.unshift(node);
  const source = chain[0].input;
  const endsOrder = chain.some(({ stage }) => stage.kind === "mapPartitions");

  async function build([relation]: readonly Relation[]): Promise<Relation> {
    const input = endsOrder ? { ...builder.sorted(relation), order: AS_THEY_FLOW } : builder.keyed(relation);
    const { keys } = input.order;
    const carried = await keyTypes(query, input);
    const program = workerProgram(executors.parsers, {
      input: { fields: source.fields, scalar: source.scalar },
      steps: chain.map(({ stage, fields, scalar, intake }) => ({ stage, layout: { fields, scalar }, intake })),
      carried: keys.length,
      limit: keys.length === 0 && Number.isFinite(wanted) ? wanted : undefined,
      timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    });
    const file = (hash: string): string => `rowcast-${hash}.cjs`;
    const hash = await session.upload(Buffer.from(program), (hash) => `files/${file(hash)}`);

    const inputTypes = [...source.fields.map(({ type }) => type), ...carried];
    const cells = [...sqlOf(input), ...keys.map((key) => key.name)].map((name, i) => toCell(name, inputTypes[i]));
    const types = [...last.fields.map(({ type }) => type), ...carried, ...(keys.length > 0 ? [BIGINT] : [])];
    const declared = types.map((type, i) => `o${i} ${cellType(type)}`).join(", ") || "o0 STRING";
    const command = text(workerCommand(executors.node, file(hash)));
    const transform = `SELECT TRANSFORM(${cells.join(", ") || "0"}) USING ${command} AS (${declared}) FROM ${input.from}`;
    const values = types.map((type, i) => fromCell(`o${i}`, type)).join(", ") || "TRUE";
    const order = keys.length > 0 ? { keys: [...keys, ASCENDING], unique: true, sorted: false } : AS_THEY_FLOW;
    const result = builder.source(`SELECT ${values} FROM (${transform})`, last.fields.length, order);
    return { ...result, selects: input.selects + 2 };
  }
  return { inputs: [source], build };
}
