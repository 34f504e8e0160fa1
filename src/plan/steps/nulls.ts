import { columnRef, type Expression } from "../../expression/expression.js";
import { literalOf } from "../../expression/literal.js";
import { admitValue } from "../../schema/check.js";
import { containsKind, type DataType, type Field, STRING, withNullable } from "../../schema/data-type.js";
import { withConstant } from "../../schema/decimal-text.js";
import { requireField } from "../../schema/fields.js";
import { NOTHING, widen } from "../../schema/infer.js";
import { invalidArgument } from "../arguments.js";
import { balanced } from "../bind/bind.js";
import { callOf } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { replacing } from "./project.js";

export function dropNulls(input: Plan, names: readonly string[] | undefined): Plan {
  const required = names?.map((name) => requireField(input.fields, name)) ?? input.fields;
  if (required.length === 0) return input;
  const tests = required.map((field) => callOf("isnotnull", [columnRef(field)]));
  const fields = input.fields.map((field) =>
    required.includes(field) ? { ...field, type: withNullable(field.type, false) } : field,
  );
  return {
    kind: "filter",
    input,
    fields,
    scalar: input.scalar,
    predicate: tests.length === 1 ? tests[0] : balanced("and", tests),
  };
}

export function fillNulls(input: Plan, values: readonly (readonly [string, unknown])[]): Plan {
  const fills = new Map(values.map(([name, value]) => [requireField(input.fields, name), value]));
  return replacing(input, (field) => (fills.has(field) ? filled(field, fills.get(field)) : undefined));
}

function filled(field: Field, value: unknown): Expression {
  const place = `the value that fillNulls has for "${field.name}"`;
  if (value === null || value === undefined)
    throw invalidArgument(`The value that fillNulls has for "${field.name}"`, "present", value);
  const type = withNullable(fillType(field.type, value), false);
  const fill = containsKind(type, "opaque")
    ? { kind: "literal" as const, value, type }
    : literalOf(admitValue(value, type, place), type);
  return callOf("coalesce", [columnRef(field), fill]);
}

function fillType(type: DataType, value: unknown): DataType {
  if (containsKind(type, "null")) return widen(NOTHING, value);
  if (type.kind !== "string" || type.values?.includes(value as string)) return type;
  return withConstant(type, value) ?? STRING;
}
