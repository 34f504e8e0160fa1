import type { JoinNode, JoinType, UnionNode } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import type { Builder } from "../builder.js";
import { AS_THEY_FLOW, named, type Relation, sqlOf, type Value } from "../relation.js";

const JOINS: Record<JoinType, string> = {
  inner: "INNER",
  left: "LEFT",
  right: "RIGHT",
  full: "FULL",
  semi: "SEMI",
  anti: "ANTI",
  cross: "CROSS",
};

export function union(builder: Builder, node: UnionNode, left: Relation, right: Relation): Relation {
  const ordered = builder.dialect.keepsOrder;
  const sides = [left, right].map((side) => `(${builder.finish(side, (sql, i) => `${sql} AS f${i}`, { ordered })})`);
  return {
    ...builder.source(sides.join(" UNION ALL "), node.fields.length),
    selects: left.selects + right.selects + 3,
  };
}

/** One side of a join, with the columns that it is matched by. */
interface Side {
  readonly relation: Relation;
  readonly keys: readonly string[];
}

/** Gives every column a new name, since both sides may come from one relation. */
export function withKeys(builder: Builder, input: Relation, fields: readonly Field[], names: readonly string[]): Side {
  const plain = builder.plain(input);
  const layer = builder.layer(plain, fields);
  const keys = layer.groupKeys(names).map(named);
  const { sql, width, order } = builder.snapshot({ ...layer.build(), values: [...plain.values, ...keys] });
  const renamed = builder.source(sql, width, order);
  return {
    relation: { ...renamed, values: renamed.values.slice(0, fields.length), selects: plain.selects + 2 },
    keys: sqlOf(renamed).slice(fields.length),
  };
}

/** The left side's values and order, over the join of both. */
export function joined(left: Side, right: Side, kind: string, equals: string): Relation {
  const condition = left.keys.map((key, i) => `(${key} ${equals} ${right.keys[i]})`).join(" AND ") || "TRUE";
  const other = right.relation.from.replace(/ AS t(\([\w, ]*\))?$/, " AS u$1");
  return {
    ...left.relation,
    from: `${left.relation.from} ${kind} JOIN ${other}${kind === "CROSS" ? "" : ` ON ${condition}`}`,
    selects: left.relation.selects + right.relation.selects,
  };
}

export function join(builder: Builder, node: JoinNode, ...inputs: Relation[]): Relation {
  const { how, keys } = node;
  const [left, right] = [node.left, node.right].map(({ fields }, i) => {
    const side = withKeys(builder, { ...inputs[i], order: AS_THEY_FLOW }, fields, keys);
    return { ...side, values: new Map(fields.map(({ name }, j) => [name, side.relation.values[j]])) };
  });
  const values = node.fields.map(({ name }): Value => {
    const [a, b] = [left.values.get(name), right.values.get(name)];
    if (!a || !b) return (a ?? b) as Value;
    if (how === "full") return { sql: `coalesce(${a.sql}, ${b.sql})`, depth: 1, fallible: false };
    return how === "right" ? b : a;
  });
  return builder.layer({ ...joined(left, right, JOINS[how], "="), values }).build();
}
