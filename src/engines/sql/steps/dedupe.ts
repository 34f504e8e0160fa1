import { columnRef } from "../../../expression/expression.js";
import type { DedupeNode, SetNode } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import { type Builder, shuffled, where } from "../builder.js";
import { named, over, type Relation, reversed, rowNumber, withoutRepeats } from "../relation.js";
import { equalKeys, joinClause, joinSide } from "./join.js";

type Rule = Pick<DedupeNode, "keys" | "keep" | "orderBy">;

export function dedupe(builder: Builder, node: DedupeNode, input: Relation): Relation {
  const [rows, rank] = ranked(builder, node, node.fields, input);
  if (!node.check) return where(rows, `${rank} ${node.keep === "duplicates" ? ">" : "="} 1`);
  const layer = builder.layer(rows, node.fields);
  const passes = layer.add(
    builder.dialect.noPushdown(`(CASE WHEN ${rank} = 1 THEN TRUE ELSE ${layer.render(node.check)} END)`),
  );
  return where(layer.build(), passes);
}

/** The rows, and a column that numbers those of each key from the one to keep, or else counts them. */
function ranked(builder: Builder, rule: Rule, fields: readonly Field[], relation: Relation): [Relation, string] {
  const keyed = builder.keyed(relation);
  const keys = builder.layer(keyed, fields);
  const partition = keys.groupKeys(rule.keys);
  const order = withoutRepeats([...rule.orderBy.map((key) => keys.sortKey(key)), ...keyed.order.keys]);
  const layer = builder.layer(keys.build());
  const rank = layer.add(
    rule.keep === "first" || rule.keep === "last"
      ? rowNumber(partition, rule.keep === "last" ? order.map(reversed) : order)
      : `count(*) ${over(partition, [])}`,
  );
  return [shuffled(layer.build()), rank];
}

export function set(builder: Builder, { fields, operation, all }: SetNode, ...inputs: Relation[]): Relation {
  const keys = fields.map(columnRef);
  const [left, right] = inputs.map((input, i) => {
    const alias = i === 0 ? "t" : "u";
    if (!all && i > 0) return joinSide(builder, input, fields, keys, alias);
    const [rows, rank] = ranked(builder, { keys, keep: "first", orderBy: [] }, fields, input);
    // With `all`, the nth of some equal rows matches the nth on the other side.
    const side = all ? { ...rows, values: [...rows.values, named(rank)] } : where(rows, `${rank} = 1`);
    return joinSide(builder, side, fields, keys, alias);
  });
  const equal = equalKeys(left, right, () => true);
  const from = joinClause(left.relation.from, operation === "intersect" ? "semi" : "anti", right.relation.from, equal);
  return shuffled(
    builder.layer({ ...left.relation, from, selects: left.relation.selects + right.relation.selects }).build(),
  );
}
