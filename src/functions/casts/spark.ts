import type { Sql } from "../../expression/definition.js";
import { isTemporal } from "../../schema/common-type.js";
import { containsKind, type DataType, isNumeric } from "../../schema/data-type.js";
import { type Conversion, canMisfit } from "./conversion.js";
import { MAX_SECONDS } from "./js.js";
import { MAX_YEAR } from "./parse.js";
import { type CastDialect, nestedTextSql } from "./sql.js";

export const sparkCasts: CastDialect = {
  transform: "transform",
  mapFromArrays: "map_from_arrays",
  text,
  attempt,
  fractional: (value) => `${value} % 1 <> 0`,
};

function attempt(value: string, conversion: Conversion, sql: Sql): string {
  const { from, to } = conversion;
  // Spark takes a decimal to an INT through a double, which can round it up.
  const source = from.kind === "decimal" && to.kind === "int" ? `TRY_CAST(${value} AS BIGINT)` : value;
  const cast = `${canMisfit(conversion) ? "TRY_CAST" : "CAST"}(${source} AS ${sql.type(to)})`;
  if (from.kind === "string" && isTemporal(to)) return `CASE WHEN abs(year(${cast})) <= ${MAX_YEAR} THEN ${cast} END`;
  if (to.kind !== "timestamp" || !isNumeric(from)) return cast;
  return `CASE WHEN abs(CAST(${value} AS DOUBLE)) <= ${MAX_SECONDS} THEN ${cast} END`;
}

function text(value: string, type: DataType, sql: Sql): string {
  if (type.kind === "number") return numberText(value, sql);
  if (containsKind(type, "number")) return nestedTextSql(value, type, "array_join", sparkCasts, sql);
  return `CAST(${value} AS STRING)`;
}

/** JavaScript's `String(x)`. */
function numberText(value: string, sql: Sql): string {
  const plain = (x: string, type: string): string =>
    `regexp_replace(CAST(CAST(${x} AS ${type}) AS STRING), '[.]?0*$', '')`;
  // Before version 19, Java prints some very large and very small doubles with more digits than they need.
  const spellings = `transform(sequence(0, 16), ${sql.lambda(1, (n) => `format_string('%.' || ${n} || 'e', ${value})`)})`;
  const shortest = `filter(${spellings}, ${sql.lambda(1, (s) => `CAST(${s} AS DOUBLE) = ${value}`)})[0]`;
  return [
    `CASE WHEN ${value} = 0 THEN '0'`,
    `WHEN abs(${value}) >= 1e-6 AND abs(${value}) < 1e15 THEN ${plain(value, "DECIMAL(38,23)")}`,
    `WHEN abs(${value}) >= 1e15 AND abs(${value}) < 1e21 THEN ${plain(shortest, "DECIMAL(38,2)")}`,
    `WHEN ${value} - ${value} = 0 THEN replace(${shortest}, 'e-0', 'e-')`,
    `ELSE CAST(${value} AS STRING) END`,
  ].join(" ");
}
