import type { Frame, WindowCall } from "../../../expression/expression.js";
import type { WindowNode } from "../../../plan/nodes.js";
import { type Builder, shuffled } from "../builder.js";
import type { Layer } from "../layer.js";
import { type OrderKey, over, type Relation, type Value, withoutRepeats } from "../relation.js";
import { type Arguments, addAggregate, addArguments } from "./calls.js";

/** The columns that one window call reads. */
interface Prepared extends Arguments {
  readonly partition: readonly string[];
  readonly keys: readonly OrderKey[];
}

export function window(builder: Builder, node: WindowNode, relation: Relation): Relation {
  const input = builder.keyed(relation);
  const columns = builder.layer(input, node.input.fields);
  const prepared = node.calls.map((call) => prepare(builder, columns, call));
  const layer = builder.layer(columns.build());
  const values = node.calls.map((call, i) => addCall(builder, layer, call, prepared[i], input.order.keys));
  const result = shuffled(layer.build());
  return { ...result, values: [...result.values, ...values] };
}

function prepare(builder: Builder, layer: Layer, { call, partitionBy, orderBy, frame }: WindowCall): Prepared {
  const measured = call.kind === "aggregate" && frame.unit === "range" && [frame.start, frame.end].some(isOffset);
  return {
    ...addArguments(layer, call),
    partition: partitionBy.map((key) => layer.groupKey(layer.render(key), key.type)),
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
  { call, frame }: WindowCall,
  prepared: Prepared,
  rowOrder: readonly OrderKey[],
): Value {
  const { dialect, renderer } = builder;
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
  return addAggregate(builder, layer, call, {
    ...prepared,
    distinct: call.distinct,
    // Peers share a RANGE frame, so only the call itself can put them in order.
    order: byRange && dialect.keepsOrder ? total : [],
    over(ordered) {
      if (whole)
        return over(partition, ordered ? total : [], frameText({ unit: "rows", start: -Infinity, end: Infinity }));
      return over(partition, byRange ? keys : total, frameText(frame));
    },
  });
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
