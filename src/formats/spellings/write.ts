// How each scalar is spelled in CSV and JSON files. Every spelling reads back as the same value, on every engine.
import type { Sql } from "../../expression/definition.js";
import { bytesToText } from "../../functions/strings/code-points.js";
import { DATE, type DataType, type ScalarKind, STRING } from "../../schema/data-type.js";
import { daysToDate, MILLIS_PER_DAY, subMillisOf } from "../../schema/time.js";

/** Returns the SQL of a value's text. `cast` gives it as Spark's `CAST(... AS STRING)` does. */
type Lowering = (value: string, cast: (value: string, type?: DataType) => string, sql: Sql) => string;

export interface Spelling {
  /** Whether JSON has it as a string, as a bare literal, or as a literal unless it is NaN or infinite. */
  readonly json: "string" | "literal" | "finite";
  js(value: never): string;
  readonly duckdb: Lowering;
  readonly spark: Lowering;
}

export const SPARK_TIMESTAMP_FORMAT = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'";

const plain: Spelling = {
  json: "literal",
  js: String,
  duckdb: (value) => `CAST(${value} AS VARCHAR)`,
  spark: (value, cast) => cast(value),
};

/** The shortest digits that give the double back, with an exponent below 0.0001 and from 1e16. */
function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e16)
    return value.toExponential().replace(/(e[+-])(\d)$/, (_, sign, digit) => `${sign}0${digit}`);
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

const duckdbDouble = (value: string, finite: string): string =>
  `CASE WHEN isfinite(${value}) THEN ${finite} WHEN isnan(${value}) THEN 'NaN' WHEN ${value} > 0 THEN 'Infinity' WHEN ${value} < 0 THEN '-Infinity' END`;

export const SPELLINGS: Readonly<Record<ScalarKind, Spelling>> = {
  null: plain,
  opaque: plain,
  boolean: plain,
  int: plain,
  long: plain,
  bigint: plain,
  decimal: { ...plain, duckdb: (value, cast) => cast(value) },
  string: { ...plain, json: "string", duckdb: (value) => value },
  date: { ...plain, json: "string", duckdb: (value, cast) => cast(value) },
  double: {
    ...plain,
    json: "finite",
    js: doubleText,
    duckdb: (value) => duckdbDouble(value, `CAST(${value} AS VARCHAR)`),
  },
  // A whole `number` has no `.0`.
  number: {
    json: "finite",
    js: (value: number) =>
      Number.isSafeInteger(value) && value !== 0 ? String(value) : doubleText(value).replace(/\.0$/, ""),
    duckdb(value) {
      const digits = `CAST(${value} AS VARCHAR)`;
      const finite = `CASE WHEN ${value} = trunc(${value}) THEN regexp_replace(${digits}, '\\.0$', '') ELSE ${digits} END`;
      return duckdbDouble(value, finite);
    },
    spark: (value, _, sql) =>
      sql.once(
        value,
        (n) =>
          `if(${n} = rint(${n}) AND abs(${n}) BETWEEN 1 AND 1e18, string(bigint(${n})), regexp_replace(string(${n}), '\\\\.0$', ''))`,
      ),
  },
  timestamp: {
    json: "string",
    js(time: Date) {
      const micros = subMillisOf(time) === 0 ? "" : String(subMillisOf(time)).padStart(3, "0");
      return `${daysToDate(Math.floor(time.getTime() / MILLIS_PER_DAY))}${time.toISOString().slice(-14, -1)}${micros}Z`;
    },
    duckdb(value, cast) {
      const time = `CASE WHEN epoch_us(${value}) % 1000 = 0 THEN strftime(${value}, 'T%H:%M:%S.%gZ') ELSE strftime(${value}, 'T%H:%M:%S.%fZ') END`;
      return `(${cast(`CAST(${value} AS DATE)`, { ...DATE, nullable: true })} || ${time})`;
    },
    spark: (value, _, sql) => `date_format(${value}, ${sql.literal(SPARK_TIMESTAMP_FORMAT, STRING)})`,
  },
  binary: {
    json: "string",
    js: (bytes: Uint8Array) => btoa(bytesToText(bytes)),
    duckdb: (value) => `to_base64(${value})`,
    spark: (value) => `replace(base64(${value}), '\\r\\n')`,
  },
};

/** The spelling of a type, or `undefined` for a nested one, which is written as JSON. */
export function spellingOf({ kind }: DataType): Spelling | undefined {
  return SPELLINGS[kind as ScalarKind];
}
