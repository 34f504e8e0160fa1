import type { UnionNode } from "../../../plan/nodes.js";
import type { Builder } from "../builder.js";
import type { Relation } from "../relation.js";

export function union(builder: Builder, node: UnionNode, left: Relation, right: Relation): Relation {
  const ordered = builder.dialect.keepsOrder;
  const sides = [left, right].map((side) => `(${builder.finish(side, (sql, i) => `${sql} AS f${i}`, { ordered })})`);
  return {
    ...builder.source(sides.join(" UNION ALL "), node.fields.length),
    selects: left.selects + right.selects + 3,
  };
}
