import { RowcastError } from "../../errors/error.js";
import type { GeneratorDefinition } from "../../expression/definition.js";
import { columnRef, type Expression, literal } from "../../expression/expression.js";
import { name as nameSyntax } from "../../expression/syntax.js";
import { lookup } from "../../functions/registry.js";
import { mismatch } from "../../functions/signature.js";
import { commonType } from "../../schema/common-type.js";
import { arrayType, type Field, STRING, typeName, withNullable } from "../../schema/data-type.js";
import { requireDistinctNames, requireField } from "../../schema/fields.js";
import { NOTHING } from "../../schema/infer.js";
import { bindFields } from "../bind/bind.js";
import { callOf, converted } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { generate } from "./generate.js";
import { kept, type Output, project } from "./project.js";

/** For each input row, one output row for each of `rows`. Returns the plan and its new columns. */
export function stack(input: Plan, rows: readonly (readonly Output[])[]): [Plan, Output[]] {
  const struct = (row: readonly Output[]): Expression =>
    callOf(
      "named_struct",
      row.flatMap(([name, value]) => [literal(name, STRING), value]),
    );
  return generate(input, lookup("inline") as GeneratorDefinition, callOf("array", rows.map(struct)));
}

function distinctFields(input: Plan, names: readonly string[]): Field[] {
  const fields = names.map((name) => requireField(input.fields, name));
  requireDistinctNames(fields, "List it once.");
  return fields;
}

export function unpivot(input: Plan, names: readonly string[], label: string, value: string): Plan {
  const columns = distinctFields(input, names);
  const type = columns.reduce((common, field) => {
    const wider = commonType(common, field.type);
    if (wider) return wider;
    const message = `unpivot needs columns of one type, but "${field.name}" is ${typeName(field.type)} and those before it ${typeName(common)}. Cast it.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column: field.name });
  }, columns[0].type);
  const rows = columns.map((field): Output[] => [
    ["name", literal(field.name, STRING)],
    ["value", converted(columnRef(field), type)],
  ]);
  const [plan, made] = stack(input, rows);
  const others = kept(input.fields.filter((field) => !columns.includes(field)));
  const outputs = [label, value].map((name, i): Output => [name, made[i][1]]);
  return project(plan, [...others, ...outputs], false, "Give the options name and value other names.");
}

/** A struct's fields as columns, in its place. */
export function unnest(input: Plan, column: string): Plan {
  const field = requireField(input.fields, column);
  // Only nulls have been seen, so there are no fields to name.
  const parts =
    field.type.kind === "null" ? [] : bindFields(nameSyntax(field.name), { step: "unnest", fields: input.fields });
  const columns = kept(input.fields);
  columns.splice(input.fields.indexOf(field), 1, ...parts);
  return project(input, columns, false, "Rename or drop the column first.");
}

/** Explodes several arrays in step, each in its place. A shorter or null one is padded with null. */
export function explodeTogether(
  input: Plan,
  generator: GeneratorDefinition,
  names: readonly string[],
  pos = "pos",
): Plan {
  const columns = distinctFields(input, names);
  const arrays = columns.map((field) => {
    const column = columnRef(field);
    if (field.type.kind === "null") return literal([], arrayType(NOTHING));
    if (field.type.kind !== "array") throw mismatch(generator, "arrays", column);
    return callOf("coalesce", [column, literal([], withNullable(field.type, false))]);
  });
  const [plan, made] = generate(input, { ...generator, inline: true }, callOf("arrays_zip", arrays));
  const position = made.splice(0, Number(generator.position)).map(([, value]): Output => [pos, value]);
  const first = input.fields.find((field) => columns.includes(field));
  const outputs = input.fields.flatMap((field): Output[] => [
    ...(field === first ? position : []),
    [field.name, made[columns.indexOf(field)]?.[1] ?? columnRef(field)],
  ]);
  return project(plan, outputs, false, "Name it with the option pos.");
}
