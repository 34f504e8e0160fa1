import { type Call, columnRef, type Expression, literal } from "../../expression/expression.js";
import { mismatch } from "../../functions/signature.js";
import { BOOLEAN, type DataType, isNumeric, LONG, NUMBER, withNullable } from "../../schema/data-type.js";
import { formatDecimal } from "../../schema/decimal.js";
import { requireDistinctNames, requireField } from "../../schema/fields.js";
import { requireComparable } from "../bind/bind.js";
import { callOf } from "../bind/build.js";
import type { Plan } from "../nodes.js";
import { replacing } from "./project.js";

export interface ReplicateOptions {
  readonly index?: string | undefined;
  readonly invalid?: "error" | "drop" | undefined;
}

export function replicate(input: Plan, times: Expression, { index, invalid }: ReplicateOptions, step: string): Plan {
  if (!isNumeric(times.type) && times.type.kind !== "null") throw mismatch({ name: step }, "a number", times);
  const { fn, args, type } = callOf("copies", [times, literal(invalid === "drop", BOOLEAN)]);
  // A spread that adds a key would take a tenth of a small pipeline's time.
  const call: Call = { kind: "call", fn, args, type, label: times.kind === "column" ? times.name : undefined };
  const [count, drop] = call.args;
  const constant =
    count.kind === "literal" &&
    drop.kind === "literal" &&
    literal(call.fn.js(call)(count.value as never, drop.value as never), LONG);
  const indexed = index !== undefined;
  const fields = indexed ? [...input.fields, { name: index, type: LONG }] : input.fields;
  if (indexed) requireDistinctNames(fields, "Give the option index another name.");
  return {
    kind: "replicate",
    input,
    fields,
    scalar: input.scalar && !indexed,
    count: constant || call,
    index: indexed,
  };
}

export function explodeQuantity(input: Plan, column: string, options: ReplicateOptions): Plan {
  const quantity = requireField(input.fields, column);
  const copies = replicate(input, columnRef(quantity), options, "explodeQuantity");
  return replacing(copies, (field) => (field === quantity ? one(quantity.type) : undefined));
}

function one(type: DataType): Expression {
  const value =
    type.kind === "decimal" ? formatDecimal(10n ** BigInt(type.scale), type.scale) : type.kind === "bigint" ? 1n : 1;
  return literal(value, type.kind === "null" ? NUMBER : withNullable(type, false));
}

export function oversample(input: Plan, column: string): Plan {
  const field = requireField(input.fields, column);
  requireComparable(columnRef(field), "oversample");
  return { kind: "oversample", input, fields: input.fields, scalar: input.scalar, column: field.name };
}
