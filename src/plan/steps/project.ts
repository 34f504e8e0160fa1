import { RowcastError } from "../../errors/error.js";
import { columnRef, type Expression } from "../../expression/expression.js";
import type { Field } from "../../schema/data-type.js";
import { findField, requireDistinctNames } from "../../schema/fields.js";
import type { Plan, ProjectNode } from "../nodes.js";

export type Output = readonly [name: string, expression: Expression];

export const NO_COLUMN_LEFT = "A step must leave at least one column.";

export function project(input: Plan, outputs: readonly Output[], fresh = false, wayOut?: string): ProjectNode {
  if (outputs.length === 0) throw new RowcastError("INVALID_ARGUMENT", NO_COLUMN_LEFT);
  const fields = outputs.map(([name, { type }]) => ({ name, type }));
  requireDistinctNames(fields, wayOut);
  return {
    kind: "project",
    input,
    fields,
    scalar: false,
    expressions: outputs.map(([, expression]) => expression),
    fresh,
  };
}

export function kept(fields: readonly Field[]): Output[] {
  return fields.map((field) => [field.name, columnRef(field)]);
}

/** The same columns, some of them with new values. Rows that were bare values stay so. */
export function replacing(input: Plan, replace: (field: Field) => Expression | undefined): ProjectNode {
  const expressions = input.fields.map((field) => replace(field) ?? columnRef(field));
  const fields = input.fields.map((field, i) =>
    field.type === expressions[i].type ? field : { name: field.name, type: expressions[i].type },
  );
  return { kind: "project", input, fields, scalar: input.scalar, expressions, fresh: false };
}

/** A name for a column that lives only between two nodes of one step. */
export function scratchName(taken: readonly Field[], stem: string): string {
  let name = `_${stem}`;
  for (let i = 1; findField(taken, name); i++) name = `_${stem}${i}`;
  return name;
}
