import type { Sql } from "../../expression/definition.js";
import type { Call, Use } from "../../expression/expression.js";
import { type DataType, type DecimalType, MAX_PRECISION } from "../../schema/data-type.js";
import { scaleOf, tenTo } from "./exact.js";
import { DOUBLE_DIGITS, fromUnscaledSql, SHORT_DIGITS, shortUnscaledSql } from "./short-decimals.js";

// Decimal arithmetic for DuckDB, which is limited to 38 digits and divides in doubles.

function operands({ args }: Use): [DecimalType, DecimalType] {
  return args.map((arg) => arg.type) as [DecimalType, DecimalType];
}

/** Returns `result` where each value has at most so many whole digits, and else `otherwise`. */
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

/** A sum or difference. Up to 18 digits, DuckDB's own type for it is wide enough. */
export function additionSql(symbol: string, args: readonly string[], use: Use, sql: Sql): string {
  if (isShortDecimal(use.type)) return `CAST(${args.join(` ${symbol} `)} AS ${sql.type(use.type)})`;
  return alignedSql(args, use, sql, (a, b) => `${a} ${symbol} ${b}`);
}

export function productSql([a, b]: readonly string[], use: Use, sql: Sql): string {
  const [left, right] = operands(use);
  const scale = left.scale + right.scale;
  if (scale >= MAX_PRECISION) return sql.inProcess();
  const precision = left.precision + right.precision;
  const exact = (first: string): string => {
    const product = `CAST(${widened(first, precision, left.scale)} * ${b} AS ${sql.type(use.type)})`;
    if (precision <= MAX_PRECISION) return product;
    const inProcess = sql.inProcess({ call: use as Call, args: [first, b] });
    return `CASE WHEN ${sizeSql([first, b])} > 0.99e${MAX_PRECISION - scale} THEN ${inProcess} ELSE ${product} END`;
  };
  const factors = precision > SHORT_DIGITS && scale < SHORT_DIGITS && shortFactors([a, b], use, sql);
  if (!factors) return exact(a);
  const fits = [`${sizeSql(factors)} < 0.99e${SHORT_DIGITS - scale}`];
  if (factors.length > 2) fits.push(`${sizeSql(factors.slice(0, 2))} < 0.99e${SHORT_DIGITS - left.scale}`);
  const product = `CAST(${factors.join(" * ")} AS ${sql.type(use.type)})`;
  return `CASE WHEN ${fits.join(" AND ")} THEN ${product} ELSE ${sql.once(a, exact)} END`;
}

function sizeSql(factors: readonly string[]): string {
  return `abs(${factors.map((factor) => `CAST(${factor} AS DOUBLE)`).join(" * ")})`;
}

function isShortDecimal(type: DataType): boolean {
  return type.kind === "decimal" && type.precision <= SHORT_DIGITS;
}

/** The factors of `a * b`, or of `a * b * c`, if DuckDB would multiply them in 64 bits. */
function shortFactors([a, b]: readonly string[], { args: [first, second] }: Use, sql: Sql): string[] | undefined {
  if (!isShortDecimal(second.type)) return undefined;
  if (isShortDecimal(first.type)) return [a, b];
  const isProduct =
    first.kind === "call" && first.fn.name === "*" && first.args.every(({ type }) => isShortDecimal(type));
  const inner = isProduct && sql.operands?.(0);
  return inner ? [...inner, b] : undefined;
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
