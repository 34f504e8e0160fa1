import type { Sql } from "../../expression/definition.js";
import {
  type ContainerKind,
  childTypes,
  type DataType,
  type IntegralKind,
  isFloating,
  isIntegral,
  type NumericKind,
  STRING,
  type UntypedKind,
  withNullable,
} from "../../schema/data-type.js";
import { inProcessPart } from "../in-process.js";
import { scaleOf } from "../numbers/exact.js";
import { type Conversion, canMisfit } from "./conversion.js";
import { converter } from "./js.js";
import { type CastDialect, nestedTextSql } from "./sql.js";

const DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
const TIME = "[ T]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?";

export const duckdbCasts: CastDialect = {
  transform: "list_transform",
  mapFromArrays: "map",
  text,
  attempt,
  fractional: (value, type) =>
    isFloating(type) ? `(${value} - trunc(${value}) <> 0)` : `(${value} <> trunc(${value}))`,
};

/** DuckDB's own cast serves the values on which it agrees with Spark, and JavaScript the rest. */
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
      return where(`abs(${value}) < 1e7 AND (abs(${value}) >= 1e-3 OR ${value} = 0)`);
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
      return inProcess(value, type, STRING, sql);
    default:
      type.kind satisfies IntegralKind | ContainerKind | UntypedKind | "string" | "boolean";
      return childTypes(type).length > 0 ? nestedTextSql(value, type, "array_to_string", duckdbCasts, sql) : cast;
  }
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
    if (to.kind !== "timestamp") return where(matches(plainText(to)), cast(value));
    const zoned = `make_timestamp(epoch_us(TRY_CAST(${value} AS TIMESTAMPTZ)))`;
    const rest = where(matches(`${DATE}${TIME}[+-](0[0-9]|1[0-7]):[0-5][0-9]`), zoned);
    return `CASE WHEN ${matches(plainText(to))} THEN ${cast(value)} ELSE ${rest} END`;
  }
  if (from.kind === "date" || to.kind === "date") return cast(value);
  if (to.kind === "boolean") return `(${value} <> 0)`;
  if (from.kind === "boolean") return cast(`CAST(${value} AS INTEGER)`);
  if (to.kind === "timestamp") {
    if (!isIntegral(from) && !isFloating(from)) return inProcess(value, from, to, sql);
    const micros = isFloating(from) ? `CAST(trunc(${value} * 1e6) AS BIGINT)` : `CAST(${value} AS BIGINT) * 1000000`;
    return where(`${value} BETWEEN -1e12 AND 1e12`, `make_timestamp(${micros})`);
  }
  if (from.kind === "timestamp") {
    if (isIntegral(to)) return cast(`epoch_us(date_trunc('second', ${value})) // 1000000`);
    return isFloating(to) ? `(CAST(epoch_us(${value}) AS DOUBLE) / 1e6)` : inProcess(value, from, to, sql);
  }
  // Up to 15 digits a decimal is the quotient of two exact doubles. Past that, only its text rounds correctly.
  if (isFloating(to)) return cast(from.kind === "decimal" && from.precision > 15 ? `CAST(${value} AS VARCHAR)` : value);
  if (!isFloating(from)) return cast(isIntegral(to) && scaleOf(from) > 0 ? `trunc(${value})` : value);
  if (to.kind === "int") return cast(`trunc(${value})`);
  if (to.kind !== "decimal")
    return `CASE WHEN ${value} = ${2 ** 63}e0 THEN 9223372036854775807 ELSE ${cast(`trunc(${value})`)} END`;
  // Spark rounds the double's text. DuckDB misreads some text that has an exponent.
  return where(`abs(${value}) < 1e15 AND (abs(${value}) >= 1e-4 OR ${value} = 0)`, cast(`CAST(${value} AS VARCHAR)`));
}

/** The text that both engines read alike, or both refuse. */
function plainText(to: DataType): string {
  switch (to.kind) {
    case "boolean":
      return "true|false";
    case "date":
      return DATE;
    case "timestamp":
      return `${DATE}(${TIME}Z?)?`;
    default:
      to.kind satisfies NumericKind | ContainerKind | UntypedKind | "string" | "binary";
      return isIntegral(to) ? "-?[0-9]{1,18}" : "-?[0-9]{1,18}([.][0-9]{1,20})?";
  }
}
