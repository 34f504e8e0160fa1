import { type DecimalType, decimalType, MAX_PRECISION } from "./data-type.js";

/** A decimal number as `unscaled / 10^scale`. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** Parses plain or scientific notation. The scale is never negative. */
export function parseDecimal(text: string): Decimal | undefined {
  const parts = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i.exec(text);
  if (!parts) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = parts;
  const scale = fraction.length - Number(exponent);
  const unscaled = BigInt(sign + whole + fraction);
  return scale < 0 ? { unscaled: unscaled * 10n ** BigInt(-scale), scale: 0 } : { unscaled, scale };
}

/** The one spelling that a decimal column holds: every digit of the scale, and no exponent. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const point = digits.length - scale;
  return (unscaled < 0n ? "-" : "") + digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : "");
}

/** The unscaled value of text that `formatDecimal` wrote. */
export function unscaledOf(text: string): bigint {
  return BigInt(text.replace(".", ""));
}

/** The text in the type's spelling, if the type holds it without rounding. */
export function exactDecimal(text: string, { precision, scale }: DecimalType): string | undefined {
  const parsed = parseDecimal(text);
  if (!parsed) return undefined;
  const shift = 10n ** BigInt(Math.abs(scale - parsed.scale));
  if (scale < parsed.scale && parsed.unscaled % shift !== 0n) return undefined;
  const unscaled = scale < parsed.scale ? parsed.unscaled / shift : parsed.unscaled * shift;
  const bound = 10n ** BigInt(precision);
  return -bound < unscaled && unscaled < bound ? formatDecimal(unscaled, scale) : undefined;
}

/** The narrowest type that holds a literal, as Spark types `1.50`. */
export function decimalTypeOf(text: string): DecimalType | undefined {
  const parsed = parseDecimal(text);
  if (!parsed) return undefined;
  const precision = Math.max(parsed.unscaled.toString().replace("-", "").length, parsed.scale);
  return precision <= MAX_PRECISION ? decimalType(precision, parsed.scale) : undefined;
}
