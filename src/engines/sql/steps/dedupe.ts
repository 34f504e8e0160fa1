import type { DedupeNode, SetNode } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import { type Builder, shuffled, where } from "../builder.js";
import { over, type Relation, reversed, rowNumber, withoutRepeats } from "../relation.js";
import { joined, withKeys } from "./combine.js";

type Rule = Pick<DedupeNode, "keys" | "keep" | "orderBy">;

export function dedupe(builder: Builder, node: DedupeNode, input: Relation): Relation {
  return survivors(builder, node, node.fields, input);
}

function survivors(builder: Builder, rule: Rule, fields: readonly Field[], relation: Relation): Relation {
  const keyed = builder.keyed(relation);
  const keys = builder.layer(keyed, fields);
  const partition = keys.groupKeys(rule.keys);
  const order = withoutRepeats([...rule.orderBy.map((key) => keys.sortKey(key)), ...keyed.order.keys]);
  const layer = builder.layer(keys.build());
  const rank = layer.add(
    rule.keep === "none"
      ? `count(*) ${over(partition, [])}`
      : rowNumber(partition, rule.keep === "last" ? order.map(reversed) : order),
  );
  return shuffled(where(layer.build(), `${rank} = 1`));
}

export function set(builder: Builder, node: SetNode, left: Relation, right: Relation): Relation {
  const { fields } = node;
  const names = fields.map(({ name }) => name);
  const distinct = survivors(builder, { keys: names, keep: "first", orderBy: [] }, fields, left);
  const kind = node.operation === "intersect" ? "SEMI" : "ANTI";
  const sides = [withKeys(builder, distinct, fields, names), withKeys(builder, right, fields, names)] as const;
  return shuffled(builder.layer(joined(...sides, kind, "IS NOT DISTINCT FROM")).build());
}
