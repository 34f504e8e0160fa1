import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { type DecimalType, MAX_PRECISION } from "../../schema/data-type.js";
import { scaleOf, tenTo } from "./exact.js";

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
  combine: (a: string, b: string, scale: number) => string,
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
    () =>
      `CAST(${combine(widened(a, precision, scale), widened(b, precision, scale), scale)} AS ${sql.type(use.type)})`,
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

/** The value times 10^power, as a HUGEINT. The power is at least its scale. */
export function unscaledSql(value: string, scale: number, power = scale): string {
  return `(CAST(replace(CAST(${value} AS VARCHAR), '.', '') AS HUGEINT) * ${tenTo(power - scale)})`;
}

/** A quotient whose divisor is not zero. */
export function quotientSql([a, b]: readonly string[], use: Use, sql: Sql, otherwise: () => string): string {
  const [left, right] = operands(use);
  const scale = scaleOf(use.type);
  // One more place than is wanted, cut off, rounds as the exact quotient does.
  const power = scale + 1 + right.scale;
  if (power < left.scale || scale + 1 >= MAX_PRECISION) return otherwise();
  const result = (): string => {
    const cut = `CAST(${unscaledSql(a, left.scale, power)} // ${unscaledSql(b, right.scale)} AS DECIMAL(38,0))`;
    return `CAST(${cut} * CAST('0.${"1".padStart(scale + 1, "0")}' AS DECIMAL(38,${scale + 1})) AS ${sql.type(use.type)})`;
  };
  return withinDigits([[a, left, MAX_PRECISION - power]], result, otherwise);
}
