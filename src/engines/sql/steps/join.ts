import { canFail, type Expression } from "../../../expression/expression.js";
import { conjunctsOf } from "../../../plan/expressions.js";
import { comparedSides } from "../../../plan/join-keys.js";
import type { JoinNode } from "../../../plan/nodes.js";
import { isSorted } from "../../../plan/traits.js";
import { childTypes, type Field } from "../../../schema/data-type.js";
import type { Builder } from "../builder.js";
import { scopeOf } from "../layer.js";
import { AS_THEY_FLOW, named, type Relation, sqlOf, type Value } from "../relation.js";

/** One side of a join, with the columns that it is matched by. */
export interface Side {
  readonly relation: Relation;
  readonly keys: string[];
}

/**
 * Gives every column a new name, since both sides may come from one relation. Values past `fields` become the first
 * keys.
 */
export function joinSide(
  builder: Builder,
  input: Relation,
  fields: readonly Field[],
  keys: readonly Expression[],
  alias: string,
): Side {
  const plain = builder.plain(input);
  const layer = builder.layer(plain, fields);
  const values = [...plain.values, ...layer.groupKeys(keys).map(named)];
  const { sql, width, order } = builder.snapshot({ ...layer.build(), values });
  const renamed = builder.source(sql, width, order, alias);
  return {
    relation: { ...renamed, values: renamed.values.slice(0, fields.length), selects: plain.selects + 2 },
    keys: sqlOf(renamed).slice(fields.length),
  };
}

export function equalKeys(left: Side, right: Side, nullSafe: (position: number) => boolean): string[] {
  return left.keys.map((key, i) => `(${key} ${nullSafe(i) ? "IS NOT DISTINCT FROM" : "="} ${right.keys[i]})`);
}

/** What follows FROM in a join of two tables. */
export function joinClause(left: string, how: string, right: string, conditions: readonly string[]): string {
  return `${left} ${how.toUpperCase()} JOIN ${right}${how === "cross" ? "" : ` ON ${conditions.join(" AND ") || "TRUE"}`}`;
}

export function join(builder: Builder, node: JoinNode, ...inputs: Relation[]): Relation {
  const { how, keys, condition } = node;
  const filters = how === "semi" || how === "anti";
  const sorted = isSorted(node);
  // An optimiser tests what it can of a condition on one side, where it could fail for a row without a match. So such a
  // condition is made to read a column of each side that the optimiser knows nothing about.
  const barriers = condition && canFail(condition) ? [{ ...named(builder.dialect.noPushdown("TRUE")), depth: 1 }] : [];
  const [left, right] = (["left", "right"] as const).map((side, i) => {
    // The right side's order breaks the ties among the matches of one left row.
    const input = sorted && (i === 0 || !filters) ? builder.keyed(inputs[i]) : { ...inputs[i], order: AS_THEY_FLOW };
    const own = keys.map((key) => key[side]);
    return joinSide(
      builder,
      { ...input, values: [...input.values, ...barriers] },
      node[side].fields,
      own,
      i === 0 ? "t" : "u",
    );
  });
  const [ours, theirs] = [scopeOf(left.relation, node.left.fields), scopeOf(right.relation, node.right.fields)];

  const barrierColumns = [left, right].flatMap((side) => side.keys.splice(0, barriers.length));
  const conditions = equalKeys(left, right, (i) => keys[i].nullSafe);
  if (condition) {
    const sql = builder.renderer.render(condition, (name) => ours(name) ?? theirs(name));
    const first = [...barrierColumns, ...conditions].join(" AND ");
    conditions.push(barriers.length > 0 ? `coalesce(CASE WHEN ${first} THEN ${sql} END, FALSE)` : sql);
  }
  const from =
    builder.dialect.hashesEveryJoin || isPlainHashJoin(node)
      ? joinClause(left.relation.from, how, right.relation.from, conditions)
      : throughPairs(builder, left.relation.from, node, right.relation.from, conditions);

  const values = node.fields.map(({ name }): Value => {
    const [a, b] = [ours(name), theirs(name)];
    if (a && b && how === "full") return { sql: `coalesce(${a}, ${b})`, depth: 1, fallible: false };
    return named(how === "right" ? (b ?? a) : (a ?? b));
  });
  const [first, second] = [left.relation.order, right.relation.order];
  const order = sorted
    ? { keys: [...first.keys, ...second.keys], unique: first.unique && (filters || second.unique), sorted: false }
    : AS_THEY_FLOW;
  return builder.layer({ from, values, order, selects: left.relation.selects + right.relation.selects }).build();
}

function isPlainHashJoin(node: JoinNode): boolean {
  if (node.how === "inner" || node.keys.length === 0) return true;
  return conjunctsOf(node.condition).every(
    (conjunct) =>
      !canFail(conjunct) && comparedSides(conjunct, node)?.every(({ type }) => childTypes(type).length === 0),
  );
}

/** Finds the matching pairs with an inner join, which always hashes, and joins both sides to them by row number. */
function throughPairs(builder: Builder, left: string, { how }: JoinNode, right: string, on: readonly string[]): string {
  const [a, b, leftId, rightId, pairLeft, pairRight] = Array.from({ length: 6 }, () => builder.fresh());
  const numbered = (from: string, id: string): string =>
    `MATERIALIZED (SELECT *, ${builder.dialect.rowId} AS ${id} FROM ${from})`;
  const pairs = `(SELECT ${leftId} AS ${pairLeft}, ${rightId} AS ${pairRight} FROM ${joinClause(a, "inner", b, on)}) AS p`;
  const first = how === "right" ? "inner" : how === "full" ? "left" : how;
  let from = joinClause(a, first, pairs, [`${leftId} = ${pairLeft}`]);
  if (how !== "semi" && how !== "anti") from = joinClause(from, how, b, [`${pairRight} = ${rightId}`]);
  return `(WITH ${a} AS ${numbered(left, leftId)}, ${b} AS ${numbered(right, rightId)} SELECT * FROM ${from}) AS t`;
}
