import type { Sql } from "../../expression/definition.js";
import { BIGINT, type DataType, isFloating, isIntegral, STRING } from "../../schema/data-type.js";
import { raiseSql, safeLongSql } from "../faults.js";
import {
  type Conversion,
  canMisfit,
  checksDigits,
  checksNull,
  enumToCheck,
  invalidFault,
  keepsValue,
  misfitFault,
  nullFault,
  partsOf,
} from "./conversion.js";

/** What the SQL of a conversion needs from an engine. Each `value` may be repeated. */
export interface CastDialect {
  readonly transform: string;
  readonly mapFromArrays: string;
  text(value: string, type: DataType, sql: Sql): string;
  /** Spark's `try_cast` between simple types, where the target is neither text nor a long. */
  attempt(value: string, conversion: Conversion, sql: Sql): string;
  /** Whether a double or decimal has a fraction, or is not finite. */
  fractional(value: string, type: DataType): string;
}

export function conversionSql(value: string, conversion: Conversion, dialect: CastDialect, sql: Sql): string {
  const result = keepsValue(conversion) ? value : presentSql(value, conversion, dialect, sql);
  if (!checksNull(conversion)) return result;
  return `CASE WHEN ${value} IS NULL THEN ${raiseSql(nullFault(conversion), sql)} ELSE ${result} END`;
}

function presentSql(value: string, conversion: Conversion, dialect: CastDialect, sql: Sql): string {
  const { from, to } = conversion;
  if (from.kind === "null") return `CAST(NULL AS ${sql.type(to)})`;
  const parts = partsOf(conversion);
  const each = (items: string, part: Conversion): string =>
    `${dialect.transform}(${items}, ${sql.lambda(1, (item) => conversionSql(item, part, dialect, sql))})`;
  switch (to.kind) {
    case "array":
      return each(value, parts[0]);
    case "map":
      return `${dialect.mapFromArrays}(${each(`map_keys(${value})`, parts[0])}, ${each(`map_values(${value})`, parts[1])})`;
    case "struct": {
      const fields = parts.map((part) =>
        conversionSql(part.field === undefined ? "NULL" : sql.field(value, from, part.field), part, dialect, sql),
      );
      return `CASE WHEN ${value} IS NOT NULL THEN ${sql.struct(to, fields)} END`;
    }
    case "string":
      return enumSql(from.kind === "string" ? value : dialect.text(value, from, sql), conversion, sql);
    default: {
      const result = simpleSql(value, conversion, dialect, sql);
      if (!checksDigits(conversion)) return result;
      const failure = raiseSql(invalidFault(conversion), sql, value);
      return `CASE WHEN ${losesDigits(value, conversion, dialect, sql)} THEN ${failure} ELSE ${result} END`;
    }
  }
}

function enumSql(text: string, conversion: Conversion, sql: Sql): string {
  const allowed = enumToCheck(conversion)?.map((value) => sql.literal(value, STRING));
  if (!allowed) return text;
  return sql.once(text, (name) => {
    const failure = conversion.mode === "try" ? "NULL" : raiseSql(invalidFault(conversion), sql, name);
    return `CASE WHEN ${name} NOT IN (${allowed.join(", ")}) THEN ${failure} ELSE ${name} END`;
  });
}

function simpleSql(value: string, conversion: Conversion, dialect: CastDialect, sql: Sql): string {
  const { from, to, mode, column } = conversion;
  if (to.kind === "long") {
    const wide = { ...conversion, to: BIGINT };
    const result = from.kind === "bigint" ? value : simpleSql(value, wide, dialect, sql);
    if (!canMisfit(conversion)) return result;
    if (from.kind === "bigint") return safeLongSql(value, sql, column);
    if (isFloating(from) && mode !== "try") return safeLongSql(value, sql, column, dialect.attempt(value, wide, sql));
    return sql.once(result, (name) => safeLongSql(name, sql, column));
  }
  const attempt = dialect.attempt(value, conversion, sql);
  if (mode === "try" || !canMisfit(conversion)) return attempt;
  const absent = to.kind === "decimal" && to.nullable && isFloating(from);
  const present = absent ? `${value} - ${value} = 0` : `${value} IS NOT NULL`;
  return `coalesce(${attempt}, CASE WHEN ${present} THEN ${raiseSql(misfitFault(conversion), sql, value)} END)`;
}

function losesDigits(value: string, conversion: Conversion, dialect: CastDialect, sql: Sql): string {
  const { from, to } = conversion;
  if (isIntegral(to)) return dialect.fractional(value, from);
  const rounded = `(${dialect.attempt(value, conversion, sql)})`;
  const changed = `(${dialect.attempt(rounded, { ...conversion, from: to, to: from }, sql)}) <> ${value}`;
  return isFloating(from) ? `${value} - ${value} <> 0 OR ${changed}` : changed;
}

/** The text of an array, map or struct, from the text of its parts. `join` is the engine's name for `array_join`. */
export function nestedTextSql(value: string, type: DataType, join: string, dialect: CastDialect, sql: Sql): string {
  const part = (item: string, partType: DataType): string =>
    `coalesce(${partType.kind === "string" ? item : dialect.text(item, partType, sql)}, 'null')`;
  const joined = (items: string, text: (item: string) => string): string =>
    `${join}(${dialect.transform}(${items}, ${sql.lambda(1, text)}), ', ')`;
  if (type.kind === "array") return `('[' || ${joined(value, (item) => part(item, type.element))} || ']')`;
  if (type.kind === "map") {
    const entry = (item: string): string =>
      `${part(`${item}.key`, type.key)} || ' -> ' || ${part(`${item}.value`, type.value)}`;
    return `('{' || ${joined(`map_entries(${value})`, entry)} || '}')`;
  }
  const fields = type.kind === "struct" ? type.fields.map((f) => part(sql.field(value, type, f.name), f.type)) : [];
  return `CASE WHEN ${value} IS NOT NULL THEN '{' || ${fields.join(" || ', ' || ") || "''"} || '}' END`;
}
