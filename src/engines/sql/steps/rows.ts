import { canFail, columnRef, type Expression } from "../../../expression/expression.js";
import { conjunction, conjunctsOf } from "../../../plan/expressions.js";
import type { FilterNode, LimitNode, SampleNode, SortNode } from "../../../plan/nodes.js";
import { DOUBLE } from "../../../schema/data-type.js";
import { type Builder, where } from "../builder.js";
import { ASCENDING, type Relation, rowNumber, withoutRepeats } from "../relation.js";

const MAX_ORDER_KEYS = 32;

/** The engine may push down only the leading conjuncts that cannot fail, and only over stored rows. */
export function filter(builder: Builder, node: FilterNode, relation: Relation): Relation {
  const keeping = (input: Relation, predicate: Expression | undefined, place: (sql: string) => string): Relation => {
    if (!predicate) return input;
    const layer = builder.layer(input, node.input.fields);
    const keep = layer.add(place(layer.render(predicate)));
    return where(layer.build(), keep);
  };
  const input = builder.plain(relation);
  if (!input.stored) return keeping(input, node.predicate, builder.dialect.noPushdown);
  const conjuncts = conjunctsOf(node.predicate);
  const rest = conjuncts.splice(conjuncts.some(canFail) ? conjuncts.findIndex(canFail) : conjuncts.length);
  const pushed = { ...keeping(input, conjunction(conjuncts), (sql) => sql), stored: true };
  return keeping(pushed, conjunction(rest), builder.dialect.noPushdown);
}

/** Puts the new keys before the old ones, which makes the sort stable. */
export function sort(builder: Builder, node: SortNode, relation: Relation): Relation {
  const input = withFewKeys(builder, builder.dialect.keepsOrder ? builder.keyed(relation) : builder.plain(relation));
  const layer = builder.layer(input, node.input.fields);
  const keys = withoutRepeats([...node.keys.map((key) => layer.sortKey(key)), ...input.order.keys]);
  return { ...layer.build(), order: { keys, unique: input.order.unique, sorted: false } };
}

function withFewKeys(builder: Builder, input: Relation): Relation {
  if (input.order.keys.length <= MAX_ORDER_KEYS) return input;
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
  // An optimiser that sees an empty range would skip the steps before it, guards too.
  return where(layer.build(), dialect.noPushdown(`(${draw} >= ${number(from)} AND ${draw} < ${bound})`));
}
