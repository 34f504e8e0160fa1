import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { type DecimalType, MAX_PRECISION } from "../../schema/data-type.js";
import { scaleOf, tenTo } from "./exact.js";
import { DOUBLE_DIGITS, fromUnscaledSql, SHORT_DIGITS, shortUnscaledSql } from "./short-decimals.js";

// Decimal arithmetic for DuckDB, which has 38 digits to work in and divides in doubles.

function operands({ args }: Use): [DecimalType, DecimalType] {
  return args.map((arg) => arg.type) as [DecimalType, DecimalType];
}

/** Gives `result` where each value has at most so many whole digits, and else `otherwise`. */
function withinDigits(
  limits: readonly (readonly [value: string, type: DecimalType, digits: number])[],
  result: () => string,
  otherwise: () => string,
): string {
  if (limits.some(([, , digits]) => digits < 0)) return otherwise();
  const tests = limits
    .filter(([, { precision, scale }, digits]) => precision - scale > digits)
    .map(([value, , digits]) => `abs(CAST(${value} AS DOUBLE)) > 0.99e${digits}`);
  return tests.length === 0 ? result() : `CASE WHEN ${tests.join(" OR ")} THEN ${otherwise()} ELSE ${result()} END`;
}

function widened(value: string, precision: number, scale: number): string {
  return `CAST(${value} AS DECIMAL(${Math.min(precision, MAX_PRECISION)},${scale}))`;
}

/** An operation on both operands at one scale, which `combine` gives exactly. */
export function alignedSql(
  [a, b]: readonly string[],
  use: Use,
  sql: Sql,
  combine: (a: string, b: string) => string,
): string {
  const [left, right] = operands(use);
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(left.precision - left.scale, right.precision - right.scale) + scale + 1;
  const digits = MAX_PRECISION - scale - 1;
  return withinDigits(
    [
      [a, left, digits],
      [b, right, digits],
    ],
    () => `CAST(${combine(widened(a, precision, scale), widened(b, precision, scale))} AS ${sql.type(use.type)})`,
    () => sql.inProcess(),
  );
}

export function productSql([a, b]: readonly string[], use: Use, sql: Sql): string {
  const [left, right] = operands(use);
  const scale = left.scale + right.scale;
  if (scale >= MAX_PRECISION) return sql.inProcess();
  const precision = left.precision + right.precision;
  const product = `CAST(${widened(a, precision, left.scale)} * ${b} AS ${sql.type(use.type)})`;
  if (precision <= MAX_PRECISION) return product;
  const size = `abs(CAST(${a} AS DOUBLE) * CAST(${b} AS DOUBLE))`;
  return `CASE WHEN ${size} > 0.99e${MAX_PRECISION - scale} THEN ${sql.inProcess()} ELSE ${product} END`;
}

/** A decimal's digits as a HUGEINT. */
export function unscaledSql(value: string): string {
  return `CAST(replace(CAST(${value} AS VARCHAR), '.', '') AS HUGEINT)`;
}

/** A quotient whose divisor is not zero. Dividing is twenty times slower in 128 bits, so small values use 64. */
export function quotientSql([a, b]: readonly string[], use: Use, sql: Sql, otherwise: () => string): string {
  const [left, right] = operands(use);
  const scale = scaleOf(use.type);
  const power = scale + right.scale;
  if (power < left.scale || scale >= MAX_PRECISION) return otherwise();
  // The numerator has at most `digits` digits, and each operand at most `operandDigits`.
  const tier =
    (unscaled: typeof shortUnscaledSql, digits: number, operandDigits: number, next: () => string) => (): string =>
      withinDigits(
        [
          [a, left, Math.min(operandDigits - left.scale, digits - power)],
          [b, right, operandDigits - right.scale],
        ],
        () => {
          const [top, bottom] = [`${unscaled(a, left.scale)} * ${tenTo(power - left.scale)}`, unscaled(b, right.scale)];
          const rounded = `(${top} * 2 + sign(${a}) * abs(${bottom})) // (${bottom} * 2)`;
          return fromUnscaledSql(rounded, scale, digits, use.type, sql);
        },
        next,
      );
  const most = MAX_PRECISION - 1;
  const long = tier(unscaledSql, most, most, otherwise);
  const wide = tier(
    (value, places) => `CAST(${shortUnscaledSql(value, places)} AS HUGEINT)`,
    most,
    DOUBLE_DIGITS,
    long,
  );
  return tier(shortUnscaledSql, SHORT_DIGITS, DOUBLE_DIGITS, wide)();
}

/** The whole quotient of two decimals, as the call's type. */
export function wholeQuotientSql(args: readonly string[], use: Use, sql: Sql): string {
  const [[a, b], [left, right]] = [args, operands(use)];
  const scale = Math.max(left.scale, right.scale);
  return withinDigits(
    [
      [a, left, DOUBLE_DIGITS - scale],
      [b, right, DOUBLE_DIGITS - scale],
    ],
    () => `${shortUnscaledSql(a, scale)} // ${shortUnscaledSql(b, scale)}`,
    () => alignedSql(args, use, sql, (x, y) => `${unscaledSql(x)} // ${unscaledSql(y)}`),
  );
}
