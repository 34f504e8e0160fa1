import type { Use } from "../../expression/expression.js";
import { isTemporal } from "../../schema/common-type.js";
import {
  type ContainerKind,
  childTypes,
  type DataType,
  isFloating,
  isIntegral,
  isNumeric,
  KINDS,
  NULL,
  type NumericKind,
  sameType,
  typeName,
} from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import { columnOf, type Fault, overflow } from "../faults.js";
import { scaleOf } from "../numbers/exact.js";

/** `cast` and `try` are Spark's. `convert` fails on any loss, and matches struct fields by name. */
export type Mode = "cast" | "try" | "convert";

/** One level of a change of type. The rules here are shared by the JavaScript and the SQL. */
export interface Conversion {
  readonly from: DataType;
  readonly to: DataType;
  readonly mode: Mode;
  readonly column: string | undefined;
  /** Digits that a decimal has no room for are an error, not rounded. */
  readonly exact: boolean;
  /** The source's name for this field of a struct, unless it lacks one. */
  readonly field?: string | undefined;
}

export function conversionOf(use: Use, mode: Mode): Conversion {
  const exact = mode === "convert" && use.label !== undefined;
  return { from: use.args[0].type, to: use.type, mode, column: columnOf(use), exact };
}

/** The conversions of an array's element, a map's key and value, or each field of the target struct. */
export function partsOf(whole: Conversion): Conversion[] {
  const { from, to, mode, column } = whole;
  if (from.kind !== to.kind) return [];
  if (from.kind !== "struct" || to.kind !== "struct")
    return childTypes(to).map((type, i) => ({ ...whole, from: childTypes(from)[i], to: type }));
  return to.fields.map(({ name, type }, i) => {
    const source = mode === "convert" ? findField(from.fields, name) : from.fields[i];
    return {
      ...whole,
      from: source?.type ?? NULL,
      to: type,
      field: source?.name,
      column: column && `${column}.${name}`,
    };
  });
}

/** Whether Spark's ANSI mode has this cast. */
export function isCastable(conversion: Conversion): boolean {
  const { from, to, mode } = conversion;
  if (from.kind === "null") return true;
  if (from.kind === "opaque" || to.kind === "opaque") return false;
  if (to.kind === "string") return true;
  if (from.kind === "string") return childTypes(to).length === 0;
  if (from.kind === to.kind) {
    const parts = partsOf(conversion);
    if (mode === "try" && from.kind === "map" && !isTotal({ ...parts[0], mode: "cast" })) return false;
    return childTypes(from).length === parts.length && parts.every(isCastable);
  }
  from.kind satisfies NumericKind | ContainerKind | "boolean" | "binary" | "date" | "timestamp";
  const beside = (a: DataType, b: DataType): boolean =>
    isNumeric(a) && (isNumeric(b) || b.kind === "boolean" || b.kind === "timestamp");
  return beside(from, to) || beside(to, from) || (isTemporal(from) && isTemporal(to));
}

export function checksNull({ from, to }: Conversion): boolean {
  return from.nullable && !to.nullable;
}

/** The values of a target enum, unless the source has no others. */
export function enumToCheck({ from, to }: Conversion): readonly string[] | undefined {
  const allowed = to.kind === "string" ? to.values : undefined;
  return from.kind === "string" && from.values?.every((value) => allowed?.includes(value)) ? undefined : allowed;
}

/** Whether the conversion leaves every non-null value unchanged. */
export function keepsValue(conversion: Conversion): boolean {
  const { from, to } = conversion;
  if (to.kind === "opaque" || (isFloating(from) && isFloating(to))) return true;
  const parts = partsOf(conversion);
  return sameType(from, to) && !enumToCheck(conversion) && parts.every((part) => keepsValue(part) && !checksNull(part));
}

function wholeDigits(type: DataType, held: boolean): number {
  if (type.kind === "decimal") return type.precision - type.scale;
  // An integer type holds some values with this many digits, and all values with one digit fewer.
  const most = KINDS[type.kind].digits ?? Number.POSITIVE_INFINITY;
  return held ? most - 1 : most;
}

/** Whether the conversion of a scalar can fail for some value. */
export function canMisfit({ from, to }: Conversion): boolean {
  if (to.kind === "string" || to.kind === "binary" || sameType(from, to)) return false;
  if (from.kind === "string") return true;
  if (to.kind === "timestamp") return isNumeric(from) && from.kind !== "int";
  if (!isIntegral(to) && to.kind !== "decimal") return false;
  if (from.kind === "timestamp" && isIntegral(to)) return to.kind === "int";
  const carry = to.kind === "decimal" && scaleOf(from) > to.scale ? 1 : 0;
  return wholeDigits(from, false) + carry > wholeDigits(to, true);
}

/** Whether a number's last digits might be lost, and must not be. */
export function checksDigits({ from, to, mode, exact }: Conversion): boolean {
  const guarded = isIntegral(to) ? mode === "convert" : exact && to.kind === "decimal";
  return guarded && (isFloating(from) || scaleOf(from) > scaleOf(to));
}

export function isTotal(conversion: Conversion): boolean {
  const { from, to } = conversion;
  if (checksNull(conversion)) return false;
  if (from.kind === "null" || keepsValue(conversion)) return true;
  if (from.kind === "opaque" || to.kind === "map" || enumToCheck(conversion)) return false;
  return !canMisfit(conversion) && !checksDigits(conversion) && partsOf(conversion).every(isTotal);
}

export function nullFault({ to, column }: Conversion): Fault {
  const text = `is null, but is declared as non-null ${typeName(to)}. Declare it .nullable(), or give it a value.`;
  return { code: "NULL_VALUE", text, column };
}

export function invalidFault({ to, column }: Conversion): Fault {
  const wanted = to.kind === "string" && to.values ? `one of ${to.values.join(", ")}` : `a valid ${typeName(to)}`;
  return { code: "INVALID_VALUE", text: `is {}, which is not ${wanted}. Correct the value or the type.`, column };
}

export function misfitFault({ from, to, column }: Conversion): Fault {
  if (from.kind !== "string") return overflow(to, column);
  const text = `is "{}", which cannot be cast to ${typeName(to)}. Correct it, or use tryCast.`;
  return { code: "INVALID_CAST", text, column };
}
