import { type DecimalType, decimalType, MAX_PRECISION } from "../../schema/data-type.js";

// Spark's result types for decimal arithmetic.

/** Past 38 digits the scale is reduced, but not below six. */
function adjusted(whole: number, scale: number): DecimalType {
  if (whole + scale <= MAX_PRECISION) return decimalType(whole + scale, scale);
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, 6)));
}

export function bounded(precision: number, scale: number): DecimalType {
  return decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

export function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

export function sumType(a: DecimalType, b: DecimalType): DecimalType {
  return adjusted(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));
}

export function productType(a: DecimalType, b: DecimalType): DecimalType {
  return adjusted(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale);
}

export function quotientType(a: DecimalType, b: DecimalType): DecimalType {
  return adjusted(wholeDigits(a) + b.scale, Math.max(6, a.scale + b.precision + 1));
}

export function remainderType(a: DecimalType, b: DecimalType): DecimalType {
  return adjusted(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale));
}
