import { RowcastError } from "../../../errors/error.js";
import type { AggregateCall, Frame, WindowCall } from "../../../expression/expression.js";
import type { WindowNode } from "../../../plan/nodes.js";
import { type Builder, shuffled } from "../builder.js";
import type { Layer } from "../layer.js";
import { type OrderKey, over, type Relation, type Value, withoutRepeats } from "../relation.js";
import { type Arguments, addAggregate, addArguments, argumentColumns, markFirsts } from "./calls.js";

/** The columns that one window call reads. */
interface Prepared extends Arguments {
  readonly partition: readonly string[];
  readonly keys: readonly OrderKey[];
}

export function window(builder: Builder, node: WindowNode, relation: Relation): Relation {
  const input = builder.keyed(relation);
  const rowOrder = input.order.keys;
  const columns = builder.layer(input, node.input.fields);
  let prepared = node.calls.map((call) => prepare(builder, columns, call));
  let rows = columns.build();
  if (node.calls.some((call) => marksDistinct(builder, call))) {
    const marks = builder.layer(rows);
    prepared = prepared.map((use, i) => {
      const { call } = node.calls[i];
      for (const name of columnsIn(use, call)) marks.add(name);
      if (!marksDistinct(builder, node.calls[i])) return use;
      const order = withoutRepeats([...use.keys, ...rowOrder]);
      return { ...use, ...markFirsts(builder, marks, call, use, use.partition, order) };
    });
    rows = marks.build();
  }
  const layer = builder.layer(rows);
  const values = node.calls.map((call, i) => addCall(builder, layer, call, prepared[i], rowOrder));
  const result = shuffled(layer.build());
  return { ...result, values: [...result.values, ...values] };
}

/** Without DISTINCT, a frame from the partition's start can still be given only the first row with each value. */
function marksDistinct({ dialect }: Builder, { call, frame }: WindowCall): boolean {
  return !dialect.distinctWindows && call.kind === "aggregate" && call.distinct && frame.start === -Infinity;
}

function columnsIn(use: Prepared, call: WindowCall["call"]): string[] {
  return [...argumentColumns(use, call), ...use.partition, ...use.keys.map(({ name }) => name)];
}

/** A distinct count over a sliding frame, on an engine whose windows take no DISTINCT. */
function countBySet(builder: Builder, layer: Layer, call: AggregateCall, use: Prepared, over: string): Value {
  if (!call.fn.name.startsWith("count") || call.fn.name === "count_if") {
    const message = `On Spark, ${call.fn.name}(DISTINCT ...) needs a window frame that starts at the partition's first row.`;
    throw new RowcastError("UNSUPPORTED", message);
  }
  const present = [...(use.filter ? [use.filter] : []), ...use.args.map((arg) => `${arg} IS NOT NULL`)];
  const key = use.args.map((arg, i) => builder.groupKey(arg, call.args[i].type));
  const values = layer.add(
    `collect_set(CASE WHEN ${present.join(" AND ")} THEN struct(${key.join(", ")}) END) ${over}`,
  );
  return { sql: `CAST(size(${values}) AS BIGINT)`, depth: 1, fallible: false };
}

function prepare(builder: Builder, layer: Layer, { call, partitionBy, orderBy, frame }: WindowCall): Prepared {
  const measured = call.kind === "aggregate" && frame.unit === "range" && [frame.start, frame.end].some(isOffset);
  return {
    ...addArguments(layer, call),
    partition: layer.groupKeys(partitionBy),
    keys: orderBy.map((key) =>
      measured
        ? { ...key, name: layer.add(builder.dialect.rangeKey(layer.render(key.by), key.by.type)) }
        : layer.sortKey(key),
    ),
  };
}

function addCall(
  builder: Builder,
  layer: Layer,
  window: WindowCall,
  prepared: Prepared,
  rowOrder: readonly OrderKey[],
): Value {
  const { dialect, renderer } = builder;
  const { call, frame } = window;
  const { partition, keys } = prepared;
  const total = withoutRepeats([...keys, ...rowOrder]);
  if (call.kind === "ranking") {
    const sql = call.fn[dialect.name](prepared.args, call, {
      ...renderer.sql,
      over: ({ ties = false } = {}) => over(partition, ties ? keys : total),
    });
    return { sql: layer.add(`(${sql})`), depth: 0, fallible: false };
  }
  const whole = (frame.start === -Infinity && frame.end === Infinity) || (frame.unit === "range" && keys.length === 0);
  const byRange = frame.unit === "range" && !whole;
  const overFrame = (ordered: boolean): string =>
    whole
      ? over(partition, ordered ? total : [], frameText({ unit: "rows", start: -Infinity, end: Infinity }))
      : over(partition, byRange ? keys : total, frameText(frame));
  const distinct = call.distinct && !marksDistinct(builder, window);
  if (distinct && !dialect.distinctWindows) return countBySet(builder, layer, call, prepared, overFrame(false));
  // Peers share a RANGE frame, so only the call itself can put them in order.
  const order = byRange && dialect.keepsOrder ? total : [];
  return addAggregate(builder, layer, call, { ...prepared, distinct, order, over: overFrame });
}

function isOffset(bound: number): boolean {
  return bound !== 0 && Number.isFinite(bound);
}

function frameText({ unit, start, end }: Frame): string {
  const bound = (offset: number): string =>
    offset === 0
      ? "CURRENT ROW"
      : `${Number.isFinite(offset) ? Math.abs(offset) : "UNBOUNDED"} ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
  return `${unit.toUpperCase()} BETWEEN ${bound(start)} AND ${bound(end)}`;
}
