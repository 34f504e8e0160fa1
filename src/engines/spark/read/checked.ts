import type { BadRow } from "../../../formats/rows/fault.js";
import { sparkDialect } from "../dialect.js";
import { all, type Part, prepared } from "./conversion.js";

/** Rows as a source holds them. */
export interface Unchecked {
  /**
   * A SELECT of `well_formed`, which is false for a malformed row, and of the columns that the parts read, such as
   * `parts`.
   */
  readonly sql: string;
  readonly parts: readonly Part[];
  /**
   * A predicate over `record` for a row that is skipped rather than rejected if it does not fit, such as an empty line.
   */
  readonly blank?: string;
}

/** A row's location and text, from which its error is built. `record` is null if it could not be decoded. */
export interface Located {
  readonly file: string;
  readonly line: number;
  readonly record: string | null;
}

/** Files that one statement can read. */
export interface Group {
  readonly unit: "line" | "row";
  /** If `located`, each row has the columns of a `Located`, which may cost a shuffle. */
  rows(located: boolean): Promise<Unchecked>;
  /**
   * Says what is wrong with a row that did not fit. It throws if that row may hide others, and so cannot be rejected on
   * its own.
   */
  explain(row: Located): Promise<BadRow>;
}

/** A SELECT of the source's columns, of the converted fields as f0, f1, ..., and of `ok`. */
export function converted({ sql, parts }: Unchecked): string {
  const select = (items: string[], from: string): string => `SELECT ${["*", ...items].join(", ")} FROM (${from})`;
  const raws = select(
    parts.map((part, i) => `${prepared(part, "parts")} AS r${i}`),
    sql,
  );
  const values = select(
    parts.map(([{ value }], i) => `${value(`r${i}`)} AS f${i}`),
    raws,
  );
  return select([`${all(["well_formed", ...parts.map(([{ fits }], i) => fits?.(`r${i}`, `f${i}`))])} AS ok`], values);
}

/** The fields of the rows that fit. For any other row, `otherwise` is evaluated: false to drop it, or an error. */
export function fittingRows(rows: Unchecked, otherwise: string): string {
  const keep = sparkDialect.noPushdown(
    `CASE WHEN ok THEN true WHEN ${rows.blank ?? "false"} THEN false ELSE ${otherwise} END`,
  );
  return `SELECT ${rows.parts.map((_, i) => `f${i}`).join(", ") || "TRUE"} FROM (${converted(rows)}) WHERE ${keep}`;
}

/** The `Located` of each row that does not fit, in order. */
export function badRows(rows: Unchecked): string {
  const bad = sparkDialect.noPushdown(`NOT ok AND NOT ${rows.blank ?? "false"}`);
  return `SELECT file, line, record FROM (${converted(rows)}) WHERE ${bad} ORDER BY file, line`;
}
