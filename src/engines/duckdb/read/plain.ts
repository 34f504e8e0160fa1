import type { JsonReadOptions } from "../../../../types/options.js";
import { isTemporal } from "../../../schema/common-type.js";
import {
  type ContainerKind,
  type DataType,
  isIntegral,
  isNumeric,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { duckdb } from "../dialect.js";
import { quoteText } from "../quote.js";
import { numbered } from "./files.js";

/** The message with which a fast read gives up. */
export const NOT_PLAIN = "rowcast: not plain";

/** How DuckDB turns text into a value, and when that surely is what the careful reader would give. */
export interface Plain {
  value(text: string): string;
  /** A condition on text that is not null, and on its value. Null counts as false. */
  test(text: string, value: string): string;
}

/** One column of a fast read. `test` gets the name under which `value` was computed. */
export interface FastColumn {
  readonly value: string;
  test?(value: string): string;
}

const MOST_SAFE = Number.MAX_SAFE_INTEGER;
const WITH_OFFSET = String.raw`\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d{1,6})?[+-](0\d|1[0-4])(:[0-5]\d)?`;

/**
 * DuckDB's casts are lax: they round `1.5`, and take `1_000`, `0x10`, `epoch` and `24-01-02`.
 * Each test is the cheapest that shuts those out. A type that is not here is left to the careful reader.
 */
export function plainText(type: DataType): Plain | undefined {
  const cast = (text: string): string => `TRY_CAST(${text} AS ${duckdb.type(type)})`;
  switch (type.kind) {
    case "string": {
      const allowed = type.values?.map(quoteText).join(", ");
      return { value: (text) => text, test: (text) => (allowed === undefined ? "TRUE" : `${text} IN (${allowed})`) };
    }
    case "boolean":
      return {
        value: cast,
        test: (text) => `${text} IN ('true', 'false', 'TRUE', 'FALSE', 'True', 'False', '1', '0')`,
      };
    case "int":
    case "bigint":
      return { value: cast, test: (text, value) => `CAST(${value} AS VARCHAR) = ${text}` };
    case "long":
      return {
        value: cast,
        test: (text, value) =>
          `CAST(${value} AS VARCHAR) = ${text} AND ${value} BETWEEN -${MOST_SAFE} AND ${MOST_SAFE}`,
      };
    case "double":
    case "number":
      return {
        value: cast,
        test: (text, value) =>
          `CASE WHEN isfinite(${value}) THEN NOT contains(${text}, '_') AND NOT starts_with(${text}, '+') ` +
          `ELSE ${text} IN ('NaN', 'Infinity', '-Infinity', 'nan', 'inf', '-inf') END`,
      };
    case "decimal": {
      const pattern = String.raw`-?\d+(\.\d{0,${type.scale}}0*)?`;
      return {
        value: cast,
        test: (text, value) => `${value} IS NOT NULL AND regexp_full_match(${text}, '${pattern}')`,
      };
    }
    case "date":
      return { value: cast, test: (text, value) => `CAST(${value} AS VARCHAR) = ${text} AND strlen(${text}) = 10` };
    case "timestamp":
      return {
        // A cast to TIMESTAMP drops an offset. One to TIMESTAMPTZ applies it, but is three times slower.
        value: (text) =>
          `CASE WHEN NOT contains(${text}, '+') AND ${text} NOT LIKE '%:%-%' THEN ${cast(text)} ` +
          `WHEN regexp_full_match(${text}, '${WITH_OFFSET}') ` +
          `THEN make_timestamp(epoch_us(TRY_CAST(${text} AS TIMESTAMPTZ))) END`,
        // It also fills in a time that is cut short.
        test: (text, value) =>
          `${value} BETWEEN '1000-01-01' AND '9999-12-31 23:59:59.999999' AND (strlen(${text}) >= 19 OR ${text} LIKE '____-__-__' OR ${text} LIKE '____-__-__ __:__')`,
      };
    default:
      type.kind satisfies ContainerKind | UntypedKind | "binary";
      return undefined;
  }
}

/** Extends a test to a value that may be absent. */
export function orAbsent(raw: string, type: DataType, test: string): string {
  if (test === "TRUE") return type.nullable ? test : `${raw} IS NOT NULL`;
  return type.nullable ? `(${raw} IS NULL OR (${test}))` : `(${test})`;
}

/**
 * Selects the columns from `from`, and fails on the first row that is not plain. Every output depends on the check,
 * which is volatile, so that DuckDB can neither prune it nor move a later filter below it.
 */
export function guardedSelect(from: string, columns: readonly FastColumn[], rowTests: readonly string[] = []): string {
  const tests = [...rowTests, ...columns.map(({ test }, i) => test?.(`f${i}`) ?? "TRUE")];
  const values = numbered(columns.map(({ value }) => value));
  const check = `CASE WHEN ${allOf(tests)} THEN TRUE ELSE error('${NOT_PLAIN}') END AS plain`;
  const outputs = numbered(columns.map((_, i) => `CASE WHEN plain THEN f${i} END`));
  return `SELECT ${outputs} FROM (SELECT *, ${check} FROM (SELECT *, ${values} FROM (${from}))) WHERE plain`;
}

export function allOf(tests: readonly string[]): string {
  return tests.filter((test) => test !== "TRUE").join(" AND ") || "TRUE";
}

/** Whether the options leave the plain spelling of a type its plain meaning. */
export function optionsAllow(type: DataType, { decimal, dateFormat }: JsonReadOptions): boolean {
  if (isTemporal(type)) return dateFormat === undefined || /^yyyy-MM-dd(?:$|[ '[])/.test(dateFormat);
  return decimal !== "," || !isNumeric(type) || isIntegral(type);
}
