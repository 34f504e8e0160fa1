import { RowcastError } from "../../errors/error.js";
import { columnRef, type Expression, isVolatile } from "../../expression/expression.js";
import type { Syntax } from "../../expression/syntax.js";
import { type Field, withNullable } from "../../schema/data-type.js";
import { findField, requireDistinctNames, requireField } from "../../schema/fields.js";
import { bindPredicate, requireComparable } from "../bind/bind.js";
import { converted } from "../bind/build.js";
import { conjunctsOf, substitute } from "../expressions.js";
import { splitCondition } from "../join-keys.js";
import type { JoinKey, JoinNode, JoinType, Plan } from "../nodes.js";
import { meet } from "./combine.js";
import { expectUnique } from "./guard.js";
import { project, replacing, scratchName } from "./project.js";

export interface JoinOptions {
  readonly suffix?: string | undefined;
  readonly expect?: "many-to-one" | "one-to-many" | "one-to-one" | undefined;
}

/** A column of one side, as a condition names it. */
export interface SideColumn {
  readonly side: "left" | "right";
  readonly name: string;
}

export type JoinOn =
  /** Names that both sides have. Each gives one column. */
  | { readonly kind: "using"; readonly names: readonly string[] }
  | { readonly kind: "pairs"; readonly pairs: readonly (readonly [left: string, right: string])[] }
  | {
      readonly kind: "condition";
      readonly syntax: Syntax;
      /** What the syntax's qualified names, such as `l.id`, stand for. */
      readonly columns: ReadonlyMap<string, SideColumn>;
      /** Gets the columns that the condition may name, to look for mistakes in how it was written. */
      inspect(fields: readonly Field[]): void;
    };

export function join(left: Plan, given: Plan, on: JoinOn, how: JoinType, { suffix, expect }: JoinOptions = {}): Plan {
  const filters = how === "semi" || how === "anti";
  const names = on.kind === "using" ? on.names : [];
  const merged = [...new Set(names.map((name) => requireField(left.fields, name)))];
  for (const name of names) requireField(given.fields, name);
  let right = renamed(given, ({ name }) => {
    const clash = findField(left.fields, name);
    if (!clash || (filters && on.kind !== "condition")) return name;
    if (merged.includes(clash)) return clash.name;
    return filters ? scratchName([...left.fields, ...given.fields], name) : name + (suffix ?? "");
  });
  const fieldOf = ({ side, name }: SideColumn): Field =>
    side === "left"
      ? requireField(left.fields, name)
      : right.fields[given.fields.indexOf(requireField(given.fields, name))];
  const sideFields = (name: string, other = name): [Field, Field] => [
    fieldOf({ side: "left", name }),
    fieldOf({ side: "right", name: other }),
  ];

  if (how === "full" && merged.length > 0) {
    // The one column holds the keys of both sides.
    const types = new Map(merged.map(({ name }) => [name, meet(...sideFields(name), "join")]));
    const widened = (side: Plan): Plan =>
      replacing(side, (field) => {
        const type = types.get(field.name);
        return type && converted(columnRef(field), type, field.name);
      });
    [left, right] = [widened(left), widened(right)];
  }

  const optional = ({ fields }: Plan, absent: boolean): Field[] =>
    fields
      .filter(({ name }) => !merged.some((key) => key.name === name))
      .map((field) => (absent ? { name: field.name, type: withNullable(field.type) } : field));
  const fields = [
    ...merged.map(({ name }) => {
      const [ours, theirs] = sideFields(name);
      return { name, type: how === "full" ? meet(ours, theirs, "join") : (how === "right" ? theirs : ours).type };
    }),
    ...optional(left, how === "right" || how === "full"),
    ...(filters ? [] : optional(right, how === "left" || how === "full")),
  ];
  requireDistinctNames(
    fields,
    suffix === undefined
      ? `Rename or drop it on one side before the join${how === "cross" ? "" : ", add it to the keys, or pass a suffix"}.`
      : `The suffix "${suffix}" does not make it unique; choose another.`,
  );

  const pairs = on.kind === "pairs" ? on.pairs : merged.map(({ name }) => [name, name]);
  const { keys, condition } =
    on.kind === "condition"
      ? splitCondition(conjunctsOf(bindCondition(on, [...left.fields, ...right.fields], fieldOf)), { left, right })
      : { keys: pairs.map(([ours, theirs]) => keyPair(...sideFields(ours, theirs))), condition: undefined };
  const node: JoinNode = { kind: "join", left, right, fields, scalar: filters && left.scalar, how, keys, condition };
  return expect ? withCardinality(node, expect) : node;
}

function renamed(plan: Plan, nameOf: (field: Field) => string): Plan {
  const outputs = plan.fields.map((field) => [nameOf(field), columnRef(field)] as const);
  if (outputs.every(([name, column]) => name === column.name)) return plan;
  return project(plan, outputs, false, "Choose another suffix.");
}

function keyPair(ours: Field, theirs: Field): JoinKey {
  const columns = [ours, theirs].map((field) => requireComparable(columnRef(field), "join"));
  const type = meet(ours, theirs, "join");
  const [left, right] = columns.map((column, i) =>
    type.kind === "opaque" ? column : converted(column, type, [ours, theirs][i].name),
  );
  return { left, right, nullSafe: false };
}

function bindCondition(
  { syntax, columns, inspect }: Extract<JoinOn, { kind: "condition" }>,
  both: readonly Field[],
  fieldOf: (column: SideColumn) => Field,
): Expression {
  const qualified = new Map([...columns].map(([name, column]) => [name, columnRef(fieldOf(column))]));
  const fields = [...Array.from(qualified, ([name, { type }]) => ({ name, type })), ...both];
  inspect(fields);
  const condition = bindPredicate(syntax, { step: "join", fields });
  if (isVolatile(condition))
    throw new RowcastError(
      "INVALID_EXPRESSION",
      "A join's condition cannot be random. Use withColumn on one side first.",
    );
  return substitute(condition, qualified);
}

/** Guards each "one" side. A null key may repeat there, since it matches nothing. */
function withCardinality(node: JoinNode, cardinality: string): JoinNode {
  if (node.keys.length === 0)
    throw new RowcastError("INVALID_ARGUMENT", "The option expect needs a key, but the condition has no equality.");
  const guarded = (side: "left" | "right"): Plan =>
    expectUnique(
      node[side],
      node.keys.map((key) => key[side]),
      ` on the ${side} side of a ${cardinality} join`,
      node.keys.filter(({ nullSafe }) => !nullSafe).map((key) => key[side]),
    );
  return {
    ...node,
    left: cardinality.startsWith("one") ? guarded("left") : node.left,
    right: cardinality.endsWith("one") ? guarded("right") : node.right,
  };
}
