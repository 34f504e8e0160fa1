import { columnRef } from "../../../expression/expression.js";
import type { GenerateNode, OversampleNode, ReplicateNode } from "../../../plan/nodes.js";
import { type ArrayType, type DataType, LONG } from "../../../schema/data-type.js";
import { requireField } from "../../../schema/fields.js";
import { type Builder, shuffled } from "../builder.js";
import { entryType } from "../keys.js";
import { AS_THEY_FLOW, ASCENDING, named, over, type Relation, rowNumber, type Value } from "../relation.js";

/** Large counts use nested unnests, each of which cuts a range into blocks of this size, so that no array grows long. */
const BLOCKS = [2 ** 20, 2 ** 10, 1];
const MAX_COPIES = 2 ** 44;

/** Rows are sorted before they are multiplied, or else get keys that keep the copies of each together. */
function parents(builder: Builder, input: Relation): Relation {
  return builder.dialect.keepsOrder ? { ...builder.sorted(input), order: AS_THEY_FLOW } : builder.keyed(input);
}

/** Orders the rows made from each input row by a column, if the rows have keys at all. */
function thenBy(relation: Relation, name: string | undefined): Relation {
  const { order } = relation;
  if (name === undefined || order.keys.length === 0) return relation;
  return { ...relation, order: { ...order, keys: [...order.keys, { ...ASCENDING, name }] } };
}

export function generate(builder: Builder, node: GenerateNode, relation: Relation): Relation {
  const { dialect } = builder;
  const { type } = node.source;
  const sources = builder.layer(parents(builder, relation), node.input.fields);
  const source = sources.render(node.source);
  const array = sources.add(type.kind === "map" ? `map_entries(${source})` : source);
  const input = sources.build();

  const element = builder.fresh();
  const position = node.position || input.order.keys.length > 0 ? builder.fresh() : undefined;
  const layer = builder.layer(input);
  layer.addItems(dialect.unnest(array, { element, position, outer: node.outer }));
  const result = thenBy(layer.build(), position);

  const item: DataType = type.kind === "map" ? entryType(type.key, type.value) : (type as ArrayType).element;
  const parts: Value[] =
    (node.inline || type.kind === "map") && item.kind === "struct"
      ? item.fields.map(({ name }) => ({ sql: dialect.field(element, item, name), depth: 1, fallible: false }))
      : [named(element)];
  return { ...result, values: [...result.values, ...(node.position ? [named(position as string)] : []), ...parts] };
}

export function replicate(builder: Builder, node: ReplicateNode, relation: Relation): Relation {
  const layer = builder.layer(parents(builder, relation), node.input.fields);
  const count = layer.add(layer.render(node.count));
  const most = node.count.kind === "literal" ? Number(node.count.value) : Number.POSITIVE_INFINITY;
  return copies(builder, layer.build(), count, { most, index: node.index });
}

/** Repeats each row as often as its column `count` says. */
function copies(
  builder: Builder,
  input: Relation,
  count: string,
  { most, index }: { most: number; index: boolean },
): Relation {
  const { dialect } = builder;
  const tooMany = builder.renderer.sql.fail(
    "LIMIT_EXCEEDED",
    `One row asks for {} copies, and this engine makes at most ${MAX_COPIES}. Correct the count.`,
    [count],
  );
  let relation = input;
  let start = dialect.literal(0, LONG);
  let end = most > MAX_COPIES ? `(CASE WHEN ${count} > ${MAX_COPIES} THEN ${tooMany} ELSE ${count} END)` : count;
  for (const block of BLOCKS.filter((size) => size === 1 || size < most)) {
    const layer = builder.layer(relation);
    const element = builder.fresh();
    if (block > 1) layer.add(count);
    const numbered = block > 1 || index || input.order.keys.length > 0;
    const array = numbered || !dialect.blanks ? dialect.steps(start, end, block) : dialect.blanks(`${end} - ${start}`);
    layer.addItems(dialect.unnest(array, { element, outer: false }));
    relation = layer.build();
    [start, end] = [element, `least(${element} + ${block}, ${count})`];
  }
  const result = thenBy(relation, start);
  return index ? { ...result, values: [...result.values, named(start)] } : result;
}

export function oversample(builder: Builder, node: OversampleNode, relation: Relation): Relation {
  const classes = builder.layer(builder.keyed(relation), node.input.fields);
  const [key] = classes.groupKeys([columnRef(requireField(node.fields, node.column))]);
  const input = classes.build();

  const sizes = builder.layer(input);
  const size = sizes.add(`count(*) ${over([key], [])}`);
  const rank = sizes.add(rowNumber([key], input.order.keys));
  // A window over all rows would send them to one machine.
  const most = sizes.add(`(SELECT max(n) FROM (SELECT count(*) AS n FROM ${input.from} GROUP BY ${key}) AS t)`);
  const sized = shuffled({ ...sizes.build(), selects: 2 * input.selects + 3 });

  const counts = builder.layer(sized);
  const share = `CAST((${most} - ${most} % ${size}) / ${size} AS BIGINT)`;
  const count = counts.add(`${share} + CASE WHEN ${rank} <= ${most} % ${size} THEN 1 ELSE 0 END`);
  const counted = counts.build();
  const ready = parents(builder, { ...counted, values: [...counted.values, named(count)] });
  return copies(builder, { ...ready, values: counted.values }, count, { most: MAX_COPIES, index: false });
}
