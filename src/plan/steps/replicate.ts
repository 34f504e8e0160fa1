import { type Call, columnRef, type Expression, literal } from "../../expression/expression.js";
import { mismatch } from "../../functions/signature.js";
import { BOOLEAN, isNumeric, LONG } from "../../schema/data-type.js";
import { requireDistinctNames, requireField } from "../../schema/fields.js";
import { requireComparable } from "../bind/bind.js";
import { callOf } from "../bind/build.js";
import type { Plan } from "../nodes.js";

export interface ReplicateOptions {
  readonly index?: string | undefined;
  readonly invalid?: "error" | "drop" | undefined;
}

export function replicate(input: Plan, times: Expression, { index, invalid }: ReplicateOptions): Plan {
  return repeated(input, checkedCount(times, invalid, "replicate"), index);
}

/** A user's count as a long that is never null or negative. A constant is checked at once. */
export function checkedCount(times: Expression, invalid: ReplicateOptions["invalid"], step: string): Expression {
  if (!isNumeric(times.type) && times.type.kind !== "null") throw mismatch({ name: step }, "a number", times);
  const drops = invalid === "drop";
  const { fn, args, type } = callOf("copies", [times, literal(drops, BOOLEAN)]);
  // A spread that adds a key would take a tenth of a small pipeline's time.
  const call: Call = { kind: "call", fn, args, type, label: times.kind === "column" ? times.name : undefined };
  return times.kind === "literal" ? literal(fn.js(call)(times.value as never, drops as never), LONG) : call;
}

export function repeated(input: Plan, count: Expression, index: string | undefined): Plan {
  const indexed = index !== undefined;
  const fields = indexed ? [...input.fields, { name: index, type: LONG }] : input.fields;
  if (indexed) requireDistinctNames(fields, "Give the option index another name.");
  return { kind: "replicate", input, fields, scalar: input.scalar && !indexed, count, index: indexed };
}

export function oversample(input: Plan, column: string): Plan {
  const field = requireField(input.fields, column);
  requireComparable(columnRef(field), "oversample");
  return { kind: "oversample", input, fields: input.fields, scalar: input.scalar, column: field.name };
}
