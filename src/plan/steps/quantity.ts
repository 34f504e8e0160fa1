import { RowcastError } from "../../errors/error.js";
import { columnRef, type Expression, literal } from "../../expression/expression.js";
import { share } from "../../functions/operators/share.js";
import { mismatch } from "../../functions/signature.js";
import { type Field, INT, isFloating, isNumeric, LONG, NUMBER, withNullable } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { callOf, converted } from "../bind/build.js";
import { internalCall } from "../expressions.js";
import type { Plan } from "../nodes.js";
import { failure } from "./guard.js";
import { replacing, scratchName } from "./project.js";
import { checkedCount, type ReplicateOptions, repeated } from "./replicate.js";

export interface QuantityOptions extends ReplicateOptions {
  /** A whole number from 1, or the name of a column. */
  readonly size?: number | string | undefined;
  /** The columns to share out, each with its places if they were given. */
  readonly split?: readonly (readonly [name: string, places: number | undefined])[] | undefined;
}

const STEP = "explodeQuantity";
const [ZERO, ONE] = [literal(0, LONG), literal(1, LONG)];

/** A row for each unit or pack of a quantity. It is a replicate, so it builds no array. */
export function explodeQuantity(input: Plan, column: string, options: QuantityOptions): Plan {
  const { size: given = 1, split = [], invalid } = options;
  const quantity = requireField(input.fields, column);
  const amounts = new Map(split.map(([name, places]) => amountOf(input, quantity, name, places)));
  const sizes = typeof given === "string" ? columnRef(requireField(input.fields, given)) : undefined;
  if (sizes && !isNumeric(sizes.type) && sizes.type.kind !== "null")
    throw mismatch({ name: STEP }, "a number as size", sizes);
  const size = sizes ? converted(sizes, LONG, sizes.name) : literal(given, LONG);

  const units = checkedCount(columnRef(quantity), invalid, STEP);
  let count = given === 1 ? units : packCount(units, size);
  const refuse = (test: Expression, column: string, ...message: (string | Expression)[]): void => {
    const advice = '. Correct it, or skip such rows with invalid: "drop".';
    const error = failure(LONG, "INVALID_COUNT", [`Column "${column}" is `, ...message, advice], column);
    count = callOf("if", [test, invalid === "drop" ? ZERO : error, count]);
  };
  for (const amount of invalid === "drop" ? [] : [...amounts.keys()].map(columnRef)) {
    const lost = callOf("and", [callOf("=", [columnRef(quantity), ZERO]), callOf("!=", [amount, literal(0, INT)])]);
    refuse(lost, amount.name, amount, `, but cannot be shared out, as "${quantity.name}" is 0`);
  }
  if (sizes)
    refuse(callOf("<", [callOf("coalesce", [size, ZERO]), ONE]), sizes.name, sizes, ", but a pack holds at least 1");

  const index = options.index ?? (given === 1 && amounts.size === 0 ? undefined : scratchName(input.fields, "pack"));
  const copies = repeated(input, count, index);
  const position = columnRef({ name: index ?? "", type: LONG });
  const total = index === undefined ? ONE : converted(columnRef(quantity), LONG);
  const pack = given === 1 ? ONE : callOf("least", [size, callOf("-", [total, callOf("*", [position, size])])]);
  const type = quantity.type.kind === "null" ? NUMBER : withNullable(quantity.type, false);
  const result = replacing(copies, (field) => {
    if (field === quantity) return { ...converted(pack, type), type };
    const places = amounts.get(field);
    if (places === undefined || field.type.kind === "null") return undefined;
    return internalCall(share, [columnRef(field), total, size, position, literal(places, INT)], field.name);
  });
  if (index === options.index) return result;
  return {
    ...result,
    fields: result.fields.slice(0, -1),
    expressions: result.expressions.slice(0, -1),
    scalar: input.scalar,
  };
}

/** The quotient, rounded up. No part of it is larger than `units`, so it cannot overflow. */
function packCount(units: Expression, size: Expression): Expression {
  const packs = callOf("+", [callOf("div", [callOf("-", [units, ONE]), size]), ONE]);
  return callOf("if", [callOf("=", [units, ZERO]), ZERO, packs]);
}

/** A column to share out, and the place of its last digit. */
function amountOf(input: Plan, quantity: Field, name: string, places: number | undefined): [Field, number] {
  const field = requireField(input.fields, name);
  const { type } = field;
  if (!isNumeric(type) && type.kind !== "null") throw mismatch({ name: STEP }, "a number to split", columnRef(field));
  const own = type.kind === "decimal" ? type.scale : 0;
  const fault =
    field === quantity
      ? "is the quantity, so it cannot also be split"
      : isFloating(type) && places === undefined
        ? `is a number, so its places must be given, as in split: { ${field.name}: 2 }`
        : places !== undefined &&
          places < own &&
          `has ${own} places, so it cannot be split at ${places}. Cast it first`;
  if (fault) throw new RowcastError("INVALID_ARGUMENT", `Column "${field.name}" ${fault}.`, { column: field.name });
  return [field, isFloating(type) ? (places as number) : own];
}
