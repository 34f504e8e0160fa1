import { columnRef } from "../../../expression/expression.js";
import type { FilterNode, LimitNode, SampleNode, SortNode } from "../../../plan/nodes.js";
import { DOUBLE } from "../../../schema/data-type.js";
import { type Builder, where } from "../builder.js";
import { ASCENDING, type Relation, rowNumber, withoutRepeats } from "../relation.js";

const MOST_ORDER_KEYS = 32;

export function filter(builder: Builder, node: FilterNode, input: Relation): Relation {
  const layer = builder.layer(builder.plain(input), node.input.fields);
  const keep = layer.add(builder.dialect.pinned(layer.render(node.predicate)));
  return where(layer.build(), keep);
}

/** Puts the new keys before the old ones, which makes the sort stable. */
export function sort(builder: Builder, node: SortNode, relation: Relation): Relation {
  const input = withFewKeys(builder, builder.dialect.keepsOrder ? builder.keyed(relation) : builder.plain(relation));
  const layer = builder.layer(input, node.input.fields);
  const keys = withoutRepeats([...node.keys.map((key) => layer.sortKey(key)), ...input.order.keys]);
  return { ...layer.build(), order: { keys, unique: input.order.unique, sorted: false } };
}

function withFewKeys(builder: Builder, input: Relation): Relation {
  if (input.order.keys.length <= MOST_ORDER_KEYS) return input;
  const layer = builder.layer(input);
  const rank = { ...ASCENDING, name: layer.add(rowNumber([], input.order.keys)) };
  return { ...layer.build(), order: { keys: [rank], unique: true, sorted: false } };
}

export function limit(builder: Builder, { count, offset }: LimitNode, input: Relation): Relation {
  const tail = (Number.isFinite(count) ? ` LIMIT ${count}` : "") + (offset > 0 ? ` OFFSET ${offset}` : "");
  return builder.sorted(input, tail);
}

export function sample(
  builder: Builder,
  { from, until, seed, strata, fields }: SampleNode,
  relation: Relation,
): Relation {
  const { dialect } = builder;
  const layer = builder.layer(dialect.keepsOrder ? builder.sorted(relation) : builder.plain(relation), fields);
  const draw = layer.add(dialect.random(seed, dialect.rowId));
  const number = (value: number): string => dialect.literal(value, DOUBLE);
  const cases = strata?.fractions.map(([value, fraction]) => {
    const { column } = strata;
    return `WHEN ${layer.render(columnRef(column))} IS NOT DISTINCT FROM ${dialect.literal(value, column.type)} THEN ${number(fraction)}`;
  });
  const bound = cases?.length ? `CASE ${cases.join(" ")} ELSE ${number(until)} END` : number(until);
  return where(layer.build(), `${draw} >= ${number(from)} AND ${draw} < ${bound}`);
}
