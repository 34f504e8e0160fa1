// DuckDB is many times slower on decimals of more than 18 digits. Most values have fewer, and these helpers compute
// with them in 64 bits.
import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { type DataType, type DecimalType, DOUBLE } from "../../schema/data-type.js";
import { formatDecimal } from "../../schema/decimal.js";
import { scaleOf } from "./exact.js";

/** A decimal of this many digits converts to a double and back exactly. */
export const DOUBLE_DIGITS = 14;
/** A decimal of this many digits fits in 64 bits. */
export const SHORT_DIGITS = 18;

/** A value of at most `DOUBLE_DIGITS` digits, times ten to the power of `places`, as a BIGINT. */
export function shortUnscaledSql(value: string, places: number): string {
  return `CAST(CAST(${value} AS DOUBLE) * 1e${places} AS BIGINT)`;
}

/** A decimal from its unscaled value, which has at most `digits` digits. */
export function fromUnscaledSql(unscaled: string, scale: number, digits: number, type: DataType, sql: Sql): string {
  const width = digits <= SHORT_DIGITS && scale < SHORT_DIGITS ? SHORT_DIGITS : 38;
  const unit = `CAST('${formatDecimal(1n, scale)}' AS DECIMAL(${width},${scale}))`;
  return `CAST(CAST(${unscaled} AS DECIMAL(${width},0)) * ${unit} AS ${sql.type(type)})`;
}

/**
 * Rounds a double or a wide decimal to a decimal with fewer than 18 places. `otherwise` handles values with many
 * digits, and those near a tie.
 */
export function roundedToDecimalSql(
  value: string,
  from: DataType,
  to: DecimalType,
  otherwise: string,
  sql: Sql,
): string {
  const scale = scaleOf(from);
  const narrowed = `CAST(CAST(${value} AS DECIMAL(${SHORT_DIGITS},${scale})) AS ${sql.type(to)})`;
  const whole = to.precision - to.scale;
  const size = `abs(CAST(${value} AS DOUBLE))`;
  const fits = from.kind === "decimal" && scale < SHORT_DIGITS;
  const exact = fits ? `WHEN ${size} < 0.9e${Math.min(SHORT_DIGITS - scale, whole)} THEN ${narrowed} ` : "";
  const shifted = `${size} * 1e${to.scale}`;
  const clear = `${shifted} < 0.9e${Math.min(12, to.precision)} AND abs(${shifted} - floor(${shifted}) - 0.5) > 1e-3`;
  const rounded = fromUnscaledSql(shortUnscaledSql(value, to.scale), to.scale, 12, to, sql);
  return `CASE ${exact}WHEN ${clear} THEN ${rounded} ELSE ${otherwise} END`;
}

/** Whether a cast or a rounding between these types would divide in 128 bits. */
export function dropsWideDigits(from: DataType, to: DataType): boolean {
  if (from.kind !== "decimal" || to.kind !== "decimal") return false;
  return from.precision > SHORT_DIGITS && to.scale < Math.min(from.scale, SHORT_DIGITS);
}

/**
 * A call that rounds its first argument, given that rounding as `exact`. If the argument is a quotient of decimals, a
 * division of doubles is precise enough for most rows, and the exact quotient is skipped.
 */
export function roundingQuotientSql(
  value: string,
  { args: [arg], type }: Use,
  exact: (value: string) => string,
  sql: Sql,
): string {
  // With four more places, the quotient's own rounding cannot change the result of a value that is not near a tie.
  const isQuotient =
    arg.kind === "call" && /^(\/|try_divide)$/.test(arg.fn.name) && scaleOf(arg.type) >= scaleOf(type) + 4;
  if (!isQuotient || type.kind !== "decimal" || type.scale >= SHORT_DIGITS) return exact(value);
  const quotient = sql
    .operands?.(0)
    ?.map((operand) => `CAST(${operand} AS DOUBLE)`)
    .join(" / ");
  return quotient ? roundedToDecimalSql(`(${quotient})`, DOUBLE, type, sql.once(value, exact), sql) : exact(value);
}
