import { RowcastError } from "../../errors/error.js";
import { columnRef } from "../../expression/expression.js";
import { commonType } from "../../schema/common-type.js";
import { type DataType, type Field, sameType, typeName, withNullable } from "../../schema/data-type.js";
import { findField, requireDistinctNames, requireField } from "../../schema/fields.js";
import { converted } from "../bind/build.js";
import type { JoinType, Plan } from "../nodes.js";
import { type Output, project } from "./project.js";
import { keyNames } from "./rows.js";

/** `union`, `intersect` and `except`, which match columns by name. */
export function combineRows(left: Plan, right: Plan, step: "union" | "intersect" | "except"): Plan {
  const extra = right.fields.find(({ name }) => !findField(left.fields, name));
  if (extra) throw missing(extra.name, "left", step);
  const fields = left.fields.map((field) => {
    const other = findField(right.fields, field.name);
    if (!other) throw missing(field.name, "right", step);
    return { name: field.name, type: meet(field, other, step) };
  });
  const scalar = left.scalar || right.scalar;
  const sides = { left: conformed(left, fields, scalar), right: conformed(right, fields, scalar), fields, scalar };
  if (step === "union") return { kind: "union", ...sides };
  keyNames(sides, undefined, step);
  // Every row of the result is a left row.
  const narrowed = fields.map(({ name, type }, i) => ({
    name,
    type: withNullable(type, left.fields[i].type.nullable),
  }));
  return { kind: "set", operation: step, ...sides, fields: narrowed };
}

function missing(column: string, side: string, step: string): RowcastError {
  return new RowcastError(
    "SCHEMA_MISMATCH",
    `The ${side} side of ${step} lacks the column "${column}". Add it there, or drop it from the other.`,
    { column },
  );
}

function meet(left: Field, right: Field, step: string): DataType {
  const type = commonType(left.type, right.type, "yields");
  if (type) return type;
  const message = `Column "${left.name}" is ${typeName(left.type)} on the left of ${step} and ${typeName(right.type)} on the right. Cast one of them.`;
  throw new RowcastError(step === "join" ? "TYPE_MISMATCH" : "SCHEMA_MISMATCH", message, { column: left.name });
}

/** The plan with exactly these names and types, in this order. */
function conformed(plan: Plan, fields: readonly Field[], scalar: boolean): Plan {
  const same = fields.every(
    ({ name, type }, i) =>
      plan.fields[i].name === name && (type.kind === "opaque" || sameType(plan.fields[i].type, type)),
  );
  if (same && plan.scalar === scalar) return plan;
  const outputs = fields.map(({ name, type }): Output => {
    const column = columnRef(requireField(plan.fields, name));
    return [name, type.kind === "opaque" ? column : converted(column, type, name)];
  });
  return { ...project(plan, outputs), scalar };
}

export function join(left: Plan, right: Plan, names: readonly string[], how: JoinType): Plan {
  const keys = keyNames(left, names, "join");
  const rightKeys = keyNames(right, names, "join");
  const sides = keys.map((key, i) => [requireField(left.fields, key), requireField(right.fields, rightKeys[i])]);
  const shared = sides.map(([ours, theirs]) => ({ name: ours.name, type: meet(ours, theirs, "join") }));
  const leftRest = left.fields.filter(({ name }) => !keys.includes(name));
  const rightRest = right.fields.filter(({ name }) => !rightKeys.includes(name));
  const filters = how === "semi" || how === "anti";
  const optional = (fields: readonly Field[], absent: boolean): readonly Field[] =>
    absent ? fields.map(({ name, type }) => ({ name, type: withNullable(type) })) : fields;
  const fields = [
    ...shared.map(({ name, type }, i) => ({
      name,
      type: how === "full" ? type : withNullable(type, sides[i][how === "right" ? 1 : 0].type.nullable),
    })),
    ...optional(leftRest, how === "right" || how === "full"),
    ...(filters ? [] : optional(rightRest, how === "left" || how === "full")),
  ];
  requireDistinctNames(fields, "Rename or drop it on one side before the join, or add it to the keys.");
  const withKeys = (plan: Plan): Plan =>
    conformed(
      plan,
      plan.fields.map((field) => findField(shared, field.name) ?? field),
      false,
    );
  return {
    kind: "join",
    left: withKeys(left),
    right: withKeys(right),
    fields,
    scalar: filters && left.scalar,
    how,
    keys,
  };
}
