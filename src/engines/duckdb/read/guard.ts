import type { DataType } from "../../../schema/data-type.js";
import { numbered } from "./files.js";

/** The error message that triggers the fallback to the JavaScript reader. */
export const NOT_PLAIN = "rowcast: not plain";

/** One column as DuckDB reads it. `test` gets the name under which `value` was computed; null counts as false. */
export interface NativeColumn {
  readonly value: string;
  test?(value: string): string;
}

/** The rows of files as DuckDB reads them. A row is plain, and so trusted, if it passes every test. */
export interface NativeRows {
  readonly from: string;
  readonly columns: readonly NativeColumn[];
  /** Combines the columns' tests into that of the row. */
  rowTest?(columnTests: string): string;
}

/** Extends a test to a value that may be absent. */
export function orAbsent(raw: string, type: DataType, test: string): string {
  if (test === "TRUE") return type.nullable ? test : `${raw} IS NOT NULL`;
  return type.nullable ? `(${raw} IS NULL OR (${test}))` : `(${test})`;
}

export function allOf(tests: readonly string[]): string {
  return tests.filter((test) => test !== "TRUE").join(" AND ") || "TRUE";
}

/** Adds the columns f0, f1, ... and `plain`, which is `otherwise` for a row that fails a test. */
function tested({ from, columns, rowTest }: NativeRows, otherwise: string): string {
  const tests = allOf(columns.map(({ test }, i) => test?.(`f${i}`) ?? "TRUE"));
  const values = numbered(columns.map(({ value }) => value));
  const check = `CASE WHEN ${rowTest?.(tests) ?? tests} THEN TRUE ELSE ${otherwise} END AS plain`;
  return `SELECT *, ${check} FROM (SELECT *, ${values} FROM (${from}))`;
}

/**
 * Selects the columns, and fails on the first row that is not plain. Every output depends on the check, which is
 * volatile, so that DuckDB can neither prune it nor move a later filter below it.
 */
export function guardedSelect(rows: NativeRows): string {
  const outputs = numbered(rows.columns.map((_, i) => `CASE WHEN plain THEN f${i} END`));
  return `SELECT ${outputs} FROM (${tested(rows, `error('${NOT_PLAIN}')`)}) WHERE plain`;
}

/** Selects the columns of every row, and `plain`. */
export function flaggedSelect(rows: NativeRows): string {
  return `SELECT ${numbered(rows.columns.map((_, i) => `f${i}`))}, plain FROM (${tested(rows, "FALSE")})`;
}
