// The spellings that DuckDB reads. Each test passes only where the JavaScript reader is certain to give the same value.
import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import type { Zone } from "../../../functions/dates/zone.js";
import { toUtcSql } from "../../../functions/dates/zone-sql.js";
import { isTemporal } from "../../../schema/common-type.js";
import { type ContainerKind, type DataType, isIntegral, type UntypedKind } from "../../../schema/data-type.js";
import { grouped, POINT_OR_THOUSANDS } from "../patterns.js";
import { BOOLEANS } from "../scalars.js";
import type { StrptimeForm } from "./dates.js";

/** How DuckDB turns text into a value. */
export interface NativeValue {
  value(text: string): string;
  /** A condition on text that is not null, and on its value. Null counts as false. */
  test(text: string, value: string): string;
}

/** A column's locale-specific format, if it has one. */
export interface NativeSpelling {
  readonly number?: NumberSpelling | undefined;
  /** `1.234` may mean thousands here, so it is not read. */
  readonly ambiguousPoint?: boolean;
  readonly dates?: readonly StrptimeForm[] | undefined;
  readonly zone?: Zone | undefined;
  /** Booleans are words such as `yes` and `WAHR`. */
  readonly words?: boolean;
}

export interface NumberSpelling {
  readonly mark: "." | ",";
  /** What may stand between thousands. Absent if the column must have nothing there. */
  readonly separator: string | undefined;
  /** The currency, with its space if it has one. */
  readonly prefix: string;
  readonly suffix: string;
}

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const WITH_OFFSET = String.raw`\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d{1,6})?[+-](0\d|1[0-4])(:[0-5]\d)?`;

/** Undefined for a type that is left to the JavaScript reader. */
export function nativeValue(type: DataType, spelling: NativeSpelling = {}): NativeValue | undefined {
  const { number, ambiguousPoint, dates, zone, words } = spelling;
  const plain = plainValue(type);
  if (!plain) return undefined;
  if (isTemporal(type)) {
    const read = dates ? strptimeValue(type, dates) : plain;
    return zone && type.kind === "timestamp" ? inZone(read, zone, !dates) : read;
  }
  if (words) return wordValue();
  if (number) return formattedValue(type, number, plain);
  if (!ambiguousPoint || isIntegral(type)) return plain;
  const sure = (text: string): string => `NOT regexp_matches(${text}, '${POINT_OR_THOUSANDS.source}')`;
  return { value: plain.value, test: (text, value) => `${plain.test(text, value)} AND ${sure(text)}` };
}

function formattedValue(type: DataType, spelling: NumberSpelling, plain: NativeValue): NativeValue {
  const { mark, separator, prefix, suffix } = spelling;
  const places =
    type.kind === "decimal" ? (type.scale > 0 ? String.raw`\d{1,${type.scale}}0*` : "0+") : String.raw`\d+`;
  const fraction = isIntegral(type) ? "" : `(?:[${mark}]${places})?`;
  const digits = String.raw`(?:\d+${separator ? `|${grouped(separator)}` : ""})${fraction}`;
  const optional = (affix: string): string => affix && String.raw`(?:\Q${affix}\E)?`;
  const pattern = quoteText(`-?${optional(prefix)}${digits}${optional(suffix)}`);
  const without = (text: string, part: string): string => (part ? `replace(${text}, ${quoteText(part)}, '')` : text);
  const cast = (text: string): string =>
    plain.value(mark === "," && !isIntegral(type) ? `replace(${text}, ',', '.')` : text);
  const fits = (value: string): string =>
    type.kind === "long" ? `${value} BETWEEN -${MAX_SAFE} AND ${MAX_SAFE}` : `${value} IS NOT NULL`;
  return {
    value(text) {
      const bare = without(text, prefix || suffix);
      if (!separator) return cast(bare);
      return `CASE WHEN contains(${text}, ${quoteText(separator)}) THEN ${cast(without(bare, separator))} ELSE ${cast(bare)} END`;
    },
    test(text, value) {
      const matches = `${fits(value)} AND strlen(${text}) <= 60 AND regexp_full_match(${text}, ${pattern})`;
      return isIntegral(type) ? `CASE WHEN ${plain.test(text, value)} THEN TRUE ELSE ${matches} END` : matches;
    },
  };
}

function strptimeValue(type: DataType, forms: readonly StrptimeForm[]): NativeValue {
  const formats = `[${forms.map(({ format }) => quoteText(format)).join(", ")}]`;
  const pattern = quoteText(forms.map(({ regex }) => regex).join("|"));
  return {
    value: (text) => `CAST(try_strptime(${text}, ${formats}) AS ${duckdb.type(type)})`,
    test: (text, value) => `${value} IS NOT NULL AND regexp_full_match(${text}, ${pattern})`,
  };
}

function wordValue(): NativeValue {
  const cases = (word: string): string[] => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)];
  const means = (text: string, wanted: boolean): string =>
    `regexp_full_match(${text}, '${[...BOOLEANS].flatMap(([word, value]) => (value === wanted ? cases(word) : [])).join("|")}')`;
  return {
    value: (text) => `CASE WHEN ${means(text, true)} THEN TRUE WHEN ${means(text, false)} THEN FALSE END`,
    test: (_, value) => `${value} IS NOT NULL`,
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
 * DuckDB's casts are lax: they round `1.5`, and take `1_000`, `0x10`, `epoch` and `24-01-02`. Each test is the cheapest
 * that rejects those.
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
        test: (text, value) => `CAST(${value} AS VARCHAR) = ${text} AND ${value} BETWEEN -${MAX_SAFE} AND ${MAX_SAFE}`,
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
