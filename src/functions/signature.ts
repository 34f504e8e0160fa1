import { RowcastError } from "../errors/error.js";
import type { Signature, Site } from "../expression/definition.js";
import type { Expression, Literal } from "../expression/expression.js";
import { commonType, isTemporal } from "../schema/common-type.js";
import {
  childTypes,
  containsKind,
  type DataType,
  isFloating,
  isIntegral,
  isNumeric,
  NULL,
  NUMBER,
  typeName,
} from "../schema/data-type.js";
import { decimalTypeOf } from "../schema/decimal.js";
import { withConstant } from "../schema/decimal-text.js";

/** Names an expression in a message. */
function describeArgument(arg: Expression): string {
  return `${arg.kind === "column" ? `column "${arg.name}"` : "the expression"} is ${typeName(arg.type)}`;
}

export function mismatch(site: Site, wanted: string, arg: Expression): RowcastError {
  const column = arg.kind === "column" ? arg.name : undefined;
  if (containsKind(arg.type, "opaque")) {
    const what = column === undefined ? "the expression" : `column "${column}"`;
    const message = `${site.name} cannot use ${what}: no one column type describes its values. Drop it, or map it to plain data.`;
    return new RowcastError("OPAQUE_VALUE", message, { column });
  }
  return new RowcastError(
    "TYPE_MISMATCH",
    `${site.name} needs ${wanted}, but ${describeArgument(arg)}. Use another column, or cast it.`,
    { column },
  );
}

/** Whether an argument is implicitly converted to a scalar parameter type. Text never becomes a number. */
function convertsTo({ type }: Expression, wanted: DataType): boolean {
  if (type.kind === "null" || type.kind === wanted.kind) return true;
  if (isIntegral(wanted)) return isIntegral(type) || type.kind === "number";
  if (isFloating(wanted)) return isNumeric(type);
  if (isTemporal(wanted)) return isTemporal(type) || type.kind === "string";
  return wanted.kind === "string" && childTypes(type).length === 0 && type.kind !== "opaque";
}

/** Returns `wanted` if the argument converts to it. */
export function accept(arg: Expression, wanted: DataType, site: Site): DataType {
  if (!convertsTo(arg, wanted)) throw mismatch(site, isIntegral(wanted) ? "a whole number" : typeName(wanted), arg);
  return wanted;
}

/** A signature of simple types, whose last `optional` parameters may be left out. */
export function takes(params: readonly DataType[], returns: DataType, optional = 0): Signature {
  return {
    arity: [params.length - optional, params.length],
    type: (args, site) => ({ params: args.map((arg, i) => accept(arg, params[i], site)), returns }),
  };
}

/**
 * An argument's type after coercion to the other arguments: a double literal becomes their decimal or `number`, and
 * text may stand for a date.
 */
export function typeBeside(arg: Expression, others: readonly Expression[]): DataType {
  if (arg.kind !== "literal" || arg.value === null) return arg.type;
  if (isFloating(arg.type) && others.some(({ type }) => type.kind === "decimal"))
    return decimalTypeOf(arg.digits ?? String(arg.value)) ?? arg.type;
  if (arg.type.kind === "double" && others.some(({ type }) => type.kind === "number")) return NUMBER;
  const decimalText = others.map(({ type }) => withConstant(type, arg.value)).find(Boolean);
  if (decimalText && arg.type.kind === "string") return decimalText;
  const temporal = arg.type.kind === "string" && others.find(({ type }) => isTemporal(type));
  return temporal ? { ...temporal.type, nullable: false } : arg.type;
}

/** Whether a double constant stands beside a decimal, though no decimal type holds it. */
export function exceedsDecimals(arg: Expression, others: readonly Expression[]): arg is Literal {
  const besideDecimal =
    arg.kind === "literal" && arg.value !== null && others.some(({ type }) => type.kind === "decimal");
  return besideDecimal && isFloating(typeBeside(arg, others));
}

/** A result that mixes a decimal with a constant is typed as a decimal, so it must not quietly become a double. */
export function requireDecimalConstants(args: readonly Expression[], site: Site): void {
  const found = args.find((arg) => exceedsDecimals(arg, args));
  if (!found || args.some((arg) => isFloating(arg.type) && arg.kind !== "literal")) return;
  const message = `${site.name} has the constant ${found.value} beside a decimal, and no decimal holds that. Cast the decimal to a double first.`;
  throw new RowcastError("TYPE_MISMATCH", message, { value: found.value });
}

/** The one type that all the arguments convert to, for a result. It is nullable if any of them is. */
export function unify(args: readonly Expression[], site: Site): DataType {
  requireDecimalConstants(args, site);
  return unifyToCompare(args, site);
}

/** Like `unify`, for values that are only compared. */
export function unifyToCompare(args: readonly Expression[], site: Site): DataType {
  let common: DataType | undefined;
  for (const arg of args) {
    const type = typeBeside(arg, args);
    const next: DataType | undefined = common ? commonType(common, type) : type;
    if (!next) throw mismatch(site, `values of one type, here ${typeName(common ?? type)}`, arg);
    common = next;
  }
  return common ?? NULL;
}

/** Refuses values that cannot be sorted or compared. */
export function requireOrderable(arg: Expression, site: Site): void {
  if (containsKind(arg.type, "map") || containsKind(arg.type, "opaque"))
    throw mismatch(site, "values that have an order", arg);
}

/** The value of an argument if it is a constant, else `undefined`. */
export function literalValue(arg: Expression | undefined): unknown {
  return arg?.kind === "literal" ? arg.value : undefined;
}

/** The value of an argument that must be written as a constant. */
export function constant(arg: Expression, site: Site, role: string): unknown {
  if (arg.kind === "literal") return arg.value;
  throw new RowcastError("INVALID_ARGUMENT", `The ${role} of ${site.name} must be a constant.`);
}
