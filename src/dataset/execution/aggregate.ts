import { Aggregation } from "../../engines/memory/aggregate.js";
import { collect } from "../../engines/memory/index.js";
import { RowcastError } from "../../errors/error.js";
import { columnsOf } from "../../expression/expression.js";
import type { AggregateNode, Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { over } from "../../plan/steps/rows.js";
import { expressionsOf } from "../../plan/traits.js";
import { withInputs } from "../../plan/traverse.js";
import { containsKind, type DataType, type Layout, sameType, typeName } from "../../schema/data-type.js";
import type { Table } from "../planning/draft.js";
import { BULK_ROWS, type Chunk, type Chunks, chunkOf, merged } from "./chunks.js";
import type { Site } from "./flow.js";
import { gatherChunks, MAX_INFERRED_ROWS, tableOf } from "./gather.js";
import { addedNodes } from "./streaming-steps.js";
import type { Task } from "./task.js";

/**
 * An aggregate in memory, over rows that come chunk by chunk. `nodes` are those of the step over the first rows.
 * It holds enough rows to infer their types, and after them only its groups.
 */
export function* aggregateChunks(
  site: Site,
  chunks: Chunks,
  nodes: readonly Plan[],
  build: (input: Table) => Table,
): Task<Table> {
  const read = columnsRead(nodes);
  const isUntyped = ({ fields }: Layout): boolean =>
    fields.some(({ name, type }) => read.has(name) && containsKind(type, "null"));
  let first = yield* gatherChunks(site, chunks, MAX_INFERRED_ROWS);
  if (first.rows.length < MAX_INFERRED_ROWS) return build(tableOf(first));
  while (isUntyped(first) && (yield* chunks.peek(BULK_ROWS)))
    first = merged([first, yield* gatherChunks(site, chunks, first.rows.length)], false);

  const stepOver = (chunk: Chunk): [AggregateNode, ...Plan[]] => {
    const added = addedNodes(site.context.timed(build({ plan: chunk }).plan), chunk) as Plan[];
    return added.slice(added.findIndex(({ kind }) => kind === "aggregate")) as never;
  };
  let layout: Layout = chunkOf(first, []);
  let [node, ...above] = stepOver(first);
  const aggregation = new Aggregation(node);
  for (;;) {
    const stage = { kind: "filter", fn: aggregation.adder(node) } as const;
    collect(optimize({ kind: "closure", ...over(node.input), input: node.input, stage }));
    const chunk = yield* chunks.next(BULK_ROWS);
    if (!chunk) break;
    requireAlike(layout, chunk, read);
    layout = chunk;
    [node, ...above] = stepOver(chunk);
  }
  return { plan: above.reduce((below, step) => withInputs(step, [below]), chunkOf(node, aggregation.rows())) };
}

function columnsRead(nodes: readonly Plan[]): Set<string> {
  const keys = nodes.flatMap((node) => (node.kind === "aggregate" ? node.keys : []));
  return nodes.flatMap(expressionsOf).reduce((names, expression) => columnsOf(expression, names), new Set(keys));
}

function isNumber({ kind }: DataType): boolean {
  return kind === "int" || kind === "long" || kind === "double" || kind === "number";
}

function isDecimalText(type: DataType): boolean {
  return type.kind === "string" && type.decimal !== undefined;
}

/** The groups so far can take nulls and wider numbers, but no values that compare in another way. */
function requireAlike(earlier: Layout, later: Layout, read: ReadonlySet<string>): void {
  for (const { name, type } of earlier.fields.filter((field) => read.has(field.name))) {
    const next = later.fields.find((field) => field.name === name)?.type ?? type;
    if (isNumber(type) ? isNumber(next) : sameType(type, next) && isDecimalText(type) === isDecimalText(next)) continue;
    const message = `Column "${name}" was ${isDecimalText(type) ? "decimal text" : typeName(type)} in the rows that an aggregate has used, but is now ${typeName(next)}. Pass the schema argument, or aggregate on DuckDB.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column: name });
  }
}
