import { type DataType, MAX_INT, MAX_PRECISION } from "../../schema/data-type.js";
import { type Decimal, formatDecimal, parseDecimal, unscaledOf } from "../../schema/decimal.js";
import { overflow, raise } from "../faults.js";

/** How a quotient is rounded. `half` rounds ties away from zero, and `even` to the even neighbour. */
export type Rounding = "half" | "even" | "down" | "floor" | "ceil";

export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

const POWERS = Array.from({ length: 2 * MAX_PRECISION }, (_, power) => 10n ** BigInt(power));

export function tenTo(power: number): bigint {
  return POWERS[power] ?? 10n ** BigInt(power);
}

export function divideRounded(a: bigint, b: bigint, rounding: Rounding = "half"): bigint {
  const rest = a % b;
  const sign = a < 0n === b < 0n ? 1n : -1n;
  if (rounding === "even" && 4n * rest * rest === b * b) return a / b + ((a / b) % 2n);
  const nearest = rounding === "half" || rounding === "even";
  const away = nearest ? 4n * rest * rest >= b * b : rounding === (sign > 0n ? "ceil" : "floor") && rest !== 0n;
  return away ? a / b + sign : a / b;
}

/** The unscaled value at another scale, which may be negative. */
export function rescale({ unscaled, scale }: Decimal, target: number, rounding?: Rounding): bigint {
  if (target === scale) return unscaled;
  return target > scale ? unscaled * tenTo(target - scale) : divideRounded(unscaled, tenTo(scale - target), rounding);
}

/** Any finite numeric value as a decimal. A double counts as its shortest text, as in Spark. */
export function decimalOf(value: unknown, type: DataType): Decimal {
  if (type.kind === "decimal") return { unscaled: unscaledOf(value as string), scale: type.scale };
  return parseDecimal(String(value)) as Decimal;
}

/** Converts an unscaled value to an integer or decimal type, or to `undefined` if it overflows. */
export function fitter(type: DataType): (unscaled: bigint) => unknown {
  if (type.kind === "decimal") {
    const bound = tenTo(type.precision);
    return (unscaled) => (-bound < unscaled && unscaled < bound ? formatDecimal(unscaled, type.scale) : undefined);
  }
  if (type.kind === "bigint") return (value) => (BigInt.asIntN(64, value) === value ? value : undefined);
  const [least, most] = rangeOf(type);
  return (value) => (least <= value && value <= most ? Number(value) : undefined);
}

/** Like `fitter`, but overflow is an error. */
export function checkedFitter(type: DataType): (unscaled: bigint) => unknown {
  const pack = fitter(type);
  return (unscaled) => pack(unscaled) ?? raise(overflow(type), formatDecimal(unscaled, scaleOf(type)));
}

/** The least and the greatest int or long. */
export function rangeOf({ kind }: DataType): readonly [number, number] {
  return kind === "int" ? [-MAX_INT - 1, MAX_INT] : [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
}

/** Checks an int or long that was computed in doubles. Adding 0 turns -0, which no integer type has, into 0. */
export function rangeChecker(type: DataType): (value: number) => number {
  const [least, most] = rangeOf(type);
  return (value) => (value >= least && value <= most ? value + 0 : raise(overflow(type), value));
}
