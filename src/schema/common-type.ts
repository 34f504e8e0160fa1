import {
  arrayType,
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  type Field,
  isNumeric,
  LONG,
  MAX_PRECISION,
  mapType,
  STRING,
  structType,
  TIMESTAMP,
  withNullable,
} from "./data-type.js";
import { findField } from "./fields.js";

/**
 * What an inferred `number` does beside another numeric type. In an expression it `stays` a number, since it may
 * hold a fraction; in a union, join or append it `yields` to the declared type, and is checked.
 */
export type NumberRule = "stays" | "yields";

/** The type that holds the values of both, by Spark's ANSI rules, except that text never becomes a number. */
export function commonType(a: DataType, b: DataType, rule: NumberRule = "stays"): DataType | undefined {
  const type = commonShape(a, b, rule);
  return type && withNullable(type, a.nullable || b.nullable);
}

function commonShape(a: DataType, b: DataType, rule: NumberRule): DataType | undefined {
  if (a.kind === "null") return b;
  if (b.kind === "null") return a;
  if (a.kind === "opaque" || b.kind === "opaque") return a.kind === "opaque" ? a : b;
  if (isNumeric(a) && isNumeric(b)) return commonNumeric(a, b, rule);
  if (a.kind === "array" && b.kind === "array") {
    const element = commonType(a.element, b.element, rule);
    return element && arrayType(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [commonType(a.key, b.key, rule), commonType(a.value, b.value, rule)];
    return key && value && mapType(key, value);
  }
  if (a.kind === "struct" && b.kind === "struct") return commonStruct(a.fields, b.fields, rule);
  if (a.kind === "string" && b.kind === "string") {
    if (a.decimal && a.decimal.scale === b.decimal?.scale) return a.decimal.precision > b.decimal.precision ? a : b;
    return a.values && b.values ? { ...a, values: [...new Set([...a.values, ...b.values])] } : STRING;
  }
  if (a.kind === b.kind) return a;
  return isTemporal(a) && isTemporal(b) ? TIMESTAMP : undefined;
}

export function isTemporal({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp";
}

function commonStruct(left: readonly Field[], right: readonly Field[], rule: NumberRule): DataType | undefined {
  if (left.length !== right.length) return undefined;
  const fields: Field[] = [];
  for (const { name, type } of left) {
    const other = findField(right, name);
    const common = other && commonType(type, other.type, rule);
    if (!common) return undefined;
    fields.push({ name, type: common });
  }
  return structType(fields);
}

function commonNumeric(a: DataType, b: DataType, rule: NumberRule): DataType {
  const either = (kind: DataType["kind"]): boolean => a.kind === kind || b.kind === kind;
  if (either("double")) return DOUBLE;
  if (either("number")) {
    const [inferred, other] = a.kind === "number" ? [a, b] : [b, a];
    return rule === "yields" ? other : inferred;
  }
  if (either("decimal")) return widerDecimal(asDecimal(a), asDecimal(b));
  if (either("bigint")) return BIGINT;
  return either("long") ? LONG : a;
}

/** The decimal type that Spark gives an integer type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === "decimal" ? type : decimalType(type.kind === "int" ? 10 : 20, 0);
}

function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}
