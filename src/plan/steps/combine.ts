import { RowcastError } from "../../errors/error.js";
import { columnRef, literal } from "../../expression/expression.js";
import { commonType } from "../../schema/common-type.js";
import { type DataType, type Field, sameType, typeName, withNullable } from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import { converted } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { type Output, project } from "./project.js";
import { keyNames } from "./rows.js";

export type SetStep = "intersect" | "except" | "intersectAll" | "exceptAll";

export function union(left: Plan, right: Plan, allowMissingColumns = false): Plan {
  return { kind: "union", ...aligned(left, right, "union", allowMissingColumns) };
}

export function setOperation(left: Plan, right: Plan, step: SetStep): Plan {
  const sides = aligned(left, right, step, false);
  keyNames(sides, undefined, step);
  // Every row of the result is a left row.
  const fields = sides.fields.map(({ name, type }, i) => ({
    name,
    type: withNullable(type, left.fields[i].type.nullable),
  }));
  const operation = step.startsWith("except") ? "except" : "intersect";
  return { kind: "set", operation, all: step !== operation, ...sides, fields };
}

/** Both sides with the same columns, matched by name. With `pads`, a column that one side lacks is null there. */
function aligned(left: Plan, right: Plan, step: string, pads: boolean): Omit<Extract<Plan, { kind: "union" }>, "kind"> {
  const lone = ({ name, type }: Field, side: string): Field => {
    if (pads) return { name, type: withNullable(type) };
    const wayOut = `Add it there, or drop it from the other${step === "union" ? ", or pass allowMissingColumns" : ""}.`;
    const message = `The ${side} side of ${step} lacks the column "${name}". ${wayOut}`;
    throw new RowcastError("SCHEMA_MISMATCH", message, { column: name });
  };
  const extra = right.fields.filter(({ name }) => !findField(left.fields, name)).map((field) => lone(field, "left"));
  const fields = left.fields
    .map((field) => {
      const other = findField(right.fields, field.name);
      return other ? { name: field.name, type: meet(field, other, step) } : lone(field, "right");
    })
    .concat(extra);
  const scalar = (left.scalar || right.scalar) && fields.length === 1;
  return { left: conformed(left, fields, scalar), right: conformed(right, fields, scalar), fields, scalar };
}

/** The type that holds a column of each side. */
export function meet(left: Field, right: Field, step: string): DataType {
  const type = commonType(left.type, right.type, "yields");
  if (type) return type;
  const other = right.name === left.name ? "" : `"${right.name}" is `;
  const message = `Column "${left.name}" is ${typeName(left.type)} on the left of ${step} and ${other}${typeName(right.type)} on the right. Cast one of them.`;
  throw new RowcastError(step === "join" ? "TYPE_MISMATCH" : "SCHEMA_MISMATCH", message, { column: left.name });
}

/** The plan with exactly these names and types, in this order. */
function conformed(plan: Plan, fields: readonly Field[], scalar: boolean): Plan {
  const same = fields.every(
    ({ name, type }, i) =>
      plan.fields[i]?.name === name && (type.kind === "opaque" || sameType(plan.fields[i].type, type)),
  );
  if (same && plan.scalar === scalar) return plan;
  const outputs = fields.map(({ name, type }): Output => {
    const field = findField(plan.fields, name);
    if (!field) return [name, literal(null, type)];
    return [name, type.kind === "opaque" ? columnRef(field) : converted(columnRef(field), type, name)];
  });
  return { ...project(plan, outputs), scalar };
}
