// The spellings that DuckDB reads. Each test holds only where the JavaScript reader surely gives the same value.
import type { JsonReadOptions } from "../../../../types/options.js";
import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import type { Zone } from "../../../functions/dates/zone.js";
import { toUtcSql } from "../../../functions/dates/zone-sql.js";
import { isTemporal } from "../../../schema/common-type.js";
import {
  type ContainerKind,
  type DataType,
  isIntegral,
  isNumeric,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { grouped, POINT_OR_THOUSANDS } from "../patterns.js";

/** How DuckDB turns text into a value. */
export interface NativeValue {
  value(text: string): string;
  /** A condition on text that is not null, and on its value. Null counts as false. */
  test(text: string, value: string): string;
}

/** How a column is written, where that is not as programs write it. */
export interface NativeSpelling {
  /** The decimal mark of numbers whose thousands may be separated by the other. With "unsure", `1.234` is not read. */
  readonly mark?: "." | "," | "unsure" | undefined;
  /** Dates such as `31.05.2024`. The example shows which form of the time of day to try first. */
  readonly yearLast?: { readonly dayFirst: boolean; readonly separator: string; readonly example: string };
  readonly zone?: Zone | undefined;
}

/** Finds a date whose year comes last, and whose day cannot be a month. */
export const SHOWS_ORDER = String.raw`^(?:(?:1[3-9]|2[0-8])[/.-]\d\d?|\d\d?[/.-](?:1[3-9]|2[0-8]))[/.-]\d{4}`;

const CLOCK = String.raw`(?:[01]?\d|2[0-3]):[0-5]\d`;
const HALF_DAY_CLOCK = String.raw`(?:0?[1-9]|1[0-2]):[0-5]\d`;
/** What may follow a date: a pattern, and the same for `strptime`. */
const TIMES = [
  ["", ""],
  [` ${CLOCK}`, " %H:%M"],
  [String.raw` ${CLOCK}:[0-5]\d`, " %H:%M:%S"],
  [` ${HALF_DAY_CLOCK} [AP]M`, " %I:%M %p"],
  [String.raw` ${HALF_DAY_CLOCK}:[0-5]\d [AP]M`, " %I:%M:%S %p"],
];
const MOST_SAFE = Number.MAX_SAFE_INTEGER;
const WITH_OFFSET = String.raw`\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d{1,6})?[+-](0\d|1[0-4])(:[0-5]\d)?`;

/** Undefined for a type that is left to the JavaScript reader. */
export function nativeValue(type: DataType, { mark, yearLast, zone }: NativeSpelling = {}): NativeValue | undefined {
  const plain = plainValue(type);
  if (!plain) return undefined;
  if (isTemporal(type)) {
    const read = yearLast ? yearLastValue(type, yearLast) : plain;
    return zone && type.kind === "timestamp" ? inZone(read, zone, !yearLast) : read;
  }
  if (!isNumeric(type) || !mark) return plain;
  if (mark !== "unsure") return markedValue(type, mark, plain);
  if (isIntegral(type)) return plain;
  const sure = (text: string): string => `NOT regexp_matches(${text}, '${POINT_OR_THOUSANDS.source}')`;
  return { value: plain.value, test: (text, value) => `${plain.test(text, value)} AND ${sure(text)}` };
}

function markedValue(type: DataType, mark: string, plain: NativeValue): NativeValue {
  const separator = mark === "." ? "," : ".";
  const places =
    type.kind === "decimal" ? (type.scale > 0 ? String.raw`\d{1,${type.scale}}0*` : "0+") : String.raw`\d+`;
  const pattern = String.raw`-?(?:\d+|${grouped(separator)})${isIntegral(type) ? "" : `(?:[${mark}]${places})?`}`;
  const pointed = (text: string): string => (mark === "," && !isIntegral(type) ? `replace(${text}, ',', '.')` : text);
  const fits = (value: string): string =>
    type.kind === "long" ? `${value} BETWEEN -${MOST_SAFE} AND ${MOST_SAFE}` : `${value} IS NOT NULL`;
  return {
    value: (text) =>
      `CASE WHEN contains(${text}, '${separator}') THEN ${plain.value(pointed(`replace(${text}, '${separator}', '')`))} ` +
      `ELSE ${plain.value(pointed(text))} END`,
    test(text, value) {
      const matches = `${fits(value)} AND strlen(${text}) <= 60 AND regexp_full_match(${text}, '${pattern}')`;
      return isIntegral(type) ? `CASE WHEN ${plain.test(text, value)} THEN TRUE ELSE ${matches} END` : matches;
    },
  };
}

function yearLastValue(type: DataType, spelling: NonNullable<NativeSpelling["yearLast"]>): NativeValue {
  const { dayFirst, separator, example } = spelling;
  const day = String.raw`\d\d?[${separator}]\d\d?[${separator}][1-9]\d{3}`;
  const isLikely = ([time]: string[]): number => Number(new RegExp(`^${day}${time}$`).test(example));
  const times = type.kind === "date" ? TIMES.slice(0, 1) : TIMES.toSorted((a, b) => isLikely(b) - isLikely(a));
  const date = (dayFirst ? ["%d", "%m", "%Y"] : ["%m", "%d", "%Y"]).join(separator);
  const formats = `[${times.map(([, time]) => `'${date}${time}'`).join(", ")}]`;
  const pattern = `${day}(?:${times.map(([time]) => time).join("|")})`;
  return {
    value: (text) => `CAST(try_strptime(${text}, ${formats}) AS ${duckdb.type(type)})`,
    test: (text, value) => `${value} IS NOT NULL AND regexp_full_match(${text}, '${pattern}')`,
  };
}

/** Takes a time that names no zone to be in this one. Only ISO text may name one. */
function inZone({ value, test }: NativeValue, zone: Zone, iso: boolean): NativeValue {
  const local = (text: string): string => duckdb.bind("clock", value(text), toUtcSql("clock", zone, "NULL"));
  if (!iso) return { value: local, test };
  return {
    value: (text) =>
      String.raw`CASE WHEN regexp_full_match(${text}, '\d{4}-\d\d-\d\d(?:[T ][\d:.]+)?') THEN ${local(text)} ` +
      String.raw`WHEN regexp_matches(${text}, ':\d\d(?:\.\d+)?(?:Z|[+-]\d\d(?::\d\d)?)$') THEN ${value(text)} END`,
    test,
  };
}

/**
 * DuckDB's casts are lax: they round `1.5`, and take `1_000`, `0x10`, `epoch` and `24-01-02`.
 * Each test is the cheapest that shuts those out.
 */
function plainValue(type: DataType): NativeValue | undefined {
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
        test: (text, value) =>
          `CASE WHEN CAST(${value} AS VARCHAR) = ${text} THEN TRUE ELSE ${value} IS NOT NULL AND regexp_full_match(${text}, '${pattern}') END`,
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

/** Whether ISO dates keep their meaning under the `dateFormat` option. */
export function readsIsoDates({ dateFormat }: JsonReadOptions): boolean {
  return dateFormat === undefined || /^yyyy-MM-dd(?:$|[ '[])/.test(dateFormat);
}
