import type { Sql } from "../../expression/definition.js";
import {
  type ContainerKind,
  childTypes,
  type DataType,
  DOUBLE,
  type IntegralKind,
  isFloating,
  isIntegral,
  STRING,
  type UntypedKind,
  withNullable,
} from "../../schema/data-type.js";
import { inProcessPart } from "../in-process.js";
import { scaleOf } from "../numbers/exact.js";
import { dropsWideDigits, roundedToDecimalSql, SHORT_DIGITS } from "../numbers/short-decimals.js";
import { type Conversion, canMisfit } from "./conversion.js";
import { DATE, grammarOf, TIME } from "./duckdb-text.js";
import { converter } from "./js.js";
import { type CastDialect, nestedTextSql } from "./sql.js";

export const duckdbCasts: CastDialect = {
  transform: "list_transform",
  mapFromArrays: "map",
  text,
  attempt,
  fractional: (value, type) =>
    isFloating(type) ? `(${value} - trunc(${value}) <> 0)` : `(${value} <> trunc(${value}))`,
};

/** Uses DuckDB's cast for the values on which it agrees with Spark, and falls back to JavaScript for the rest. */
function split(plain: string, result: string, value: string, from: DataType, to: DataType, sql: Sql): string {
  return `CASE WHEN ${plain} THEN ${result} WHEN ${value} IS NOT NULL THEN ${inProcess(value, from, to, sql)} END`;
}

function inProcess(value: string, from: DataType, to: DataType, sql: Sql): string {
  const conversion: Conversion = { from, to: withNullable(to), mode: "try", column: undefined, exact: false };
  return inProcessPart("cast of a part", [[value, from]], conversion.to, () => converter(conversion), sql);
}

function text(value: string, type: DataType, sql: Sql): string {
  const cast = `CAST(${value} AS VARCHAR)`;
  const where = (plain: string, result = cast): string => split(plain, result, value, type, STRING, sql);
  switch (type.kind) {
    case "double":
      return `CASE WHEN abs(${value}) < 1e7 AND (abs(${value}) >= 1e-3 OR ${value} = 0) THEN ${cast} ELSE ${where(`abs(${value}) BETWEEN 1e-300 AND 1e15`, scientific(value))} END`;
    case "number":
      return where(
        `abs(${value}) < 1e15 AND (abs(${value}) >= 1e-4 OR ${value} = 0)`,
        `CASE WHEN ${value} = trunc(${value}) THEN CAST(CAST(${value} AS BIGINT) AS VARCHAR) ELSE ${cast} END`,
      );
    case "decimal":
      return type.precision > type.scale ? cast : `replace(${cast}, '.', '0.')`;
    case "date":
    case "timestamp":
      return where(commonEra(value));
    case "binary":
      return `list_transform([${value}], ${sql.lambda(1, (bytes) => `coalesce(try(decode(${bytes})), ${inProcess(bytes, type, STRING, sql)})`)})[1]`;
    default:
      type.kind satisfies IntegralKind | ContainerKind | UntypedKind | "string" | "boolean";
      return childTypes(type).length > 0 ? nestedTextSql(value, type, "array_to_string", duckdbCasts, sql) : cast;
  }
}

/** Java's spelling of a double below 0.001, or from ten million to 10^15. DuckDB has an exponent only below 0.0001. */
function scientific(value: string): string {
  const cast = `CAST(${value} AS VARCHAR)`;
  const digits = `rtrim(ltrim(replace(CAST(abs(${value}) AS VARCHAR), '.', ''), '0'), '0')`;
  const power = `CASE WHEN abs(${value}) < 1 THEN -4 ELSE strlen(CAST(CAST(trunc(abs(${value})) AS BIGINT) AS VARCHAR)) - 1 END`;
  const mantissa = `regexp_replace(${digits}, '^.', '\\0.')`;
  const shifted = `CASE WHEN ${value} < 0 THEN '-' ELSE '' END || replace(${mantissa} || 'E', '.E', '.0E') || ${power}`;
  const tiny = `regexp_replace(regexp_replace(${cast}, '^(-?[0-9])e', '\\1.0e'), 'e-0?', 'E-')`;
  return `CASE WHEN abs(${value}) < 1e-4 THEN ${tiny} ELSE ${shifted} END`;
}

/** Whether a date or timestamp has a year from 1 to 9999, which DuckDB and Spark spell alike. */
export function commonEra(value: string): string {
  return `${value} >= DATE '0001-01-01' AND ${value} < DATE '10000-01-01'`;
}

function attempt(value: string, conversion: Conversion, sql: Sql): string {
  const { from, to } = conversion;
  // DuckDB drops a bare TRY_CAST that is compared with a constant, and with it the null.
  const cast = (source: string): string =>
    canMisfit(conversion)
      ? `CASE WHEN ${value} IS NOT NULL THEN TRY_CAST(${source} AS ${sql.type(to)}) END`
      : `CAST(${source} AS ${sql.type(to)})`;
  const where = (plain: string, result: string): string => split(plain, result, value, from, to, sql);
  if (from.kind === "string") {
    if (to.kind === "binary") return `encode(${value})`;
    const matches = (regex: string): string => `regexp_full_match(${value}, '${regex}')`;
    const { plain, possible } = grammarOf(to);
    const zoned = `WHEN ${matches(`${DATE}${TIME}[+-](0[0-9]|1[0-7]):[0-5][0-9]`)} THEN make_timestamp(epoch_us(TRY_CAST(${value} AS TIMESTAMPTZ))) `;
    const usual = `WHEN ${matches(plain)} THEN ${cast(to.kind === "date" ? `left(${value}, 10)` : value)}`;
    return `CASE ${usual} ${to.kind === "timestamp" ? zoned : ""}WHEN ${matches(possible)} THEN ${inProcess(value, from, to, sql)} END`;
  }
  if (from.kind === "date" || to.kind === "date") return cast(value);
  if (to.kind === "boolean") return `(${value} <> 0)`;
  if (from.kind === "boolean") return cast(`CAST(${value} AS INTEGER)`);
  if (to.kind === "timestamp") {
    if (scaleOf(from) > 6) return inProcess(value, from, to, sql);
    const exact = `CAST(${value} AS ${isIntegral(from) ? "BIGINT" : `DECIMAL(18,${scaleOf(from)})`})`;
    const whole = `CAST(trunc(${exact}) AS BIGINT) * 1000000`;
    const fraction = scaleOf(from) > 0 ? ` + CAST(${exact} % 1 * 1000000 AS BIGINT)` : "";
    const micros = isFloating(from) ? `CAST(trunc(${value} * 1e6) AS BIGINT)` : whole + fraction;
    return where(`abs(CAST(${value} AS DOUBLE)) < 0.9e12`, `make_timestamp(${micros})`);
  }
  if (from.kind === "timestamp") {
    if (isIntegral(to)) return cast(`epoch_us(date_trunc('second', ${value})) // 1000000`);
    const seconds = `(CAST(epoch_us(${value}) AS DOUBLE) / 1e6)`;
    return isFloating(to) ? seconds : attempt(seconds, { ...conversion, from: DOUBLE }, sql);
  }
  // Up to 15 digits a decimal is the quotient of two exact doubles. Past that, only its text rounds correctly.
  if (isFloating(to)) return cast(from.kind === "decimal" && from.precision > 15 ? `CAST(${value} AS VARCHAR)` : value);
  if (to.kind === "decimal" && dropsWideDigits(from, to)) return roundedToDecimalSql(value, from, to, cast(value), sql);
  if (!isFloating(from)) return cast(isIntegral(to) && scaleOf(from) > 0 ? `trunc(${value})` : value);
  if (to.kind === "int") return cast(`trunc(${value})`);
  if (to.kind !== "decimal")
    return `CASE WHEN ${value} = ${2 ** 63}e0 THEN 9223372036854775807 ELSE ${cast(`trunc(${value})`)} END`;
  // Spark rounds the double's text. DuckDB misreads some text that has an exponent.
  const byText = where(
    `abs(${value}) < 1e15 AND (abs(${value}) >= 1e-4 OR ${value} = 0)`,
    cast(`CAST(${value} AS VARCHAR)`),
  );
  return to.scale < SHORT_DIGITS ? roundedToDecimalSql(value, from, to, byText, sql) : byText;
}
