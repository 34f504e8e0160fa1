import type { Site } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { asDecimal, commonType } from "../../schema/common-type.js";
import { type DataType, DOUBLE, INT, isIntegral, isNumeric, NUMBER, withNullable } from "../../schema/data-type.js";
import { decimalTypeOf } from "../../schema/decimal.js";
import { accept, constant, mismatch, requireDecimalConstants, typeBeside } from "../signature.js";

/** The argument's numeric type. A bare null is a double, as in Spark. */
export function requireNumeric(arg: Expression, site: Site): DataType {
  if (arg.type.kind === "null") return DOUBLE;
  if (!isNumeric(arg.type)) throw mismatch(site, "a number", arg);
  return withNullable(arg.type, false);
}

/** The type in which Spark reads an operand beside a decimal: a whole literal has just its own digits. */
export function decimalOperand(arg: Expression, type: DataType): DataType {
  const whole = arg.kind === "literal" && arg.value !== null && isIntegral(type);
  return (whole && decimalTypeOf(String(arg.value))) || asDecimal(type);
}

/** The types of two operands: the same one, or a decimal type each. */
export function numericOperands(args: readonly Expression[], site: Site): [DataType, DataType] {
  for (const arg of args) requireNumeric(arg, site);
  requireDecimalConstants(args, site);
  const [left, right] = args.map((arg) => withNullable(typeBeside(arg, args), false));
  const common = requireNumeric({ ...args[0], type: commonType(left, right) as DataType }, site);
  if (common.kind !== "decimal" || left.kind === "null" || right.kind === "null") return [common, common];
  return [decimalOperand(args[0], left), decimalOperand(args[1], right)];
}

/** The type of a result that is computed in doubles: an inferred `number` stays one. */
export function floatingType(args: readonly Expression[], site: Site): DataType {
  for (const arg of args) requireNumeric(arg, site);
  const kinds = args.map((arg) => typeBeside(arg, args).kind);
  return kinds.includes("number") && !kinds.includes("double") ? NUMBER : DOUBLE;
}

/** The value of an argument that must be a whole number, written as a constant. */
export function wholeConstant(arg: Expression, site: Site, role: string): number | null {
  accept(arg, INT, site);
  const value = constant(arg, site, role);
  return value === null ? null : Number(value);
}
