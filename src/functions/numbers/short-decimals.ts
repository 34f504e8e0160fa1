// DuckDB is many times slower on decimals of more than 18 digits. Most values are short, and these work on them in 64 bits.
import type { Sql } from "../../expression/definition.js";
import type { DataType, DecimalType } from "../../schema/data-type.js";
import { formatDecimal } from "../../schema/decimal.js";
import { scaleOf } from "./exact.js";

/** So many digits survive the trip through a double. */
export const DOUBLE_DIGITS = 14;
/** So many digits fit in 64 bits. */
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

/** Rounds a double or a wide decimal to a decimal with fewer than 18 places. `otherwise` gets long values, and those near a half. */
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
