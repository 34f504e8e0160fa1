import type { AggregateCall } from "../../../expression/expression.js";
import type { AggregateNode } from "../../../plan/nodes.js";
import { containsKind } from "../../../schema/data-type.js";
import type { Builder } from "../builder.js";
import { hasVariants } from "../keys.js";
import { AS_THEY_FLOW, ASCENDING, clause, named, orderBy, type Relation } from "../relation.js";
import { addAggregate, addArguments, argumentColumns, markFirsts } from "./calls.js";

export function aggregate(builder: Builder, node: AggregateNode, relation: Relation): Relation {
  const { keepsOrder } = builder.dialect;
  const { fields } = node.input;
  const ordered = node.calls.some((call) => call.fn.ordered);
  const input =
    ordered && keepsOrder
      ? builder.keyed(relation)
      : builder.plain(ordered ? relation : { ...relation, order: AS_THEY_FLOW });
  const order = input.order.keys;

  const prepared = builder.layer(input, fields);
  const keys = node.keys.map((name) => {
    const position = fields.findIndex((field) => field.name === name);
    const [{ type }, value] = [fields[position], input.values[position].sql];
    const key = prepared.groupKey(value, type);
    return { key, value: containsKind(type, "map") ? prepared.add(value) : undefined };
  });
  const groups = [...new Set(keys.map(({ key }) => key))];
  let uses = node.calls.map((call) => addArguments(prepared, call));
  let rows = prepared.build();
  const carried = (): string[] => [
    ...keys.flatMap(({ key, value }) => [key, value ?? key]),
    ...uses.flatMap((use, i) => argumentColumns(use, node.calls[i])),
  ];

  if (node.calls.some(marksDistinct)) {
    const marks = builder.layer(rows);
    for (const name of carried()) marks.add(name);
    uses = node.calls.map((call, i) =>
      marksDistinct(call) ? markFirsts(builder, marks, call, uses[i], groups, order) : uses[i],
    );
    rows = marks.build();
  }
  if (!keepsOrder && order.length > 0) {
    // Without an ORDER BY inside aggregates, each group's rows are brought together in order. The aggregate then
    // needs no sort of its own, which would not be stable.
    const clustered = builder.layer(rows);
    for (const name of carried()) clustered.add(name);
    rows = clustered.build(
      ` DISTRIBUTE BY ${groups.join(", ") || "TRUE"}${orderBy([...groups.map((name) => ({ ...ASCENDING, name })), ...order], "SORT BY")}`,
    );
  }

  const layer = builder.layer(rows);
  const values = [
    ...keys.map(({ key, value }) => named(layer.add(value ? `any_value(${value})` : key))),
    ...node.calls.map((call, i) => {
      const distinct = call.distinct && !marksDistinct(call);
      return addAggregate(builder, layer, call, { ...uses[i], distinct, order: keepsOrder ? order : [] });
    }),
  ];
  if (values.length === 0) layer.add("count(*)");
  return { ...layer.buildAlone(clause("GROUP BY", groups)), values, order: AS_THEY_FLOW };
}

/** Whether SQL's DISTINCT cannot be used, so that the first row with each value is marked instead. */
function marksDistinct({ distinct, fn, args }: AggregateCall): boolean {
  return distinct && (fn.ordered === true || args.some(({ type }) => hasVariants(type)));
}
