import { writeFile } from "node:fs/promises";
import type { XlsxWriteOptions } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import { storageFailure } from "../../files/store/store.js";
import type { DataType, Field, Row } from "../../schema/data-type.js";
import { timestampText } from "../../schema/text.js";
import { dateToDays, MILLIS_PER_DAY, subMillisOf } from "../../schema/time.js";
import { EPOCHS, ROW_MARK } from "./cells.js";
import { MAX_COLUMNS, MAX_ROWS, MAX_TEXT } from "./limits.js";

type Value = string | number | boolean | null;

/**
 * The serial numbers of 1900-03-01 and 10000-01-01. Spreadsheet programs disagree about earlier dates, and do not
 * support later ones.
 */
const SERIALS = { first: 61, end: 2_958_466 };

/** The start of text that looks like an escape, and the two characters that XML forbids and hucre leaves in. */
const UNSAFE = /_(?=x[\dA-Fa-f]{4})|[\ufffe\uffff]/g;

export function requireRoom(rows: number, columns: number, { header = true }: XlsxWriteOptions): void {
  const most = MAX_ROWS - (header ? 1 : 0);
  if (columns > MAX_COLUMNS) throw pastLimit(`A sheet holds at most ${MAX_COLUMNS} columns.`);
  if (rows > most) throw pastLimit(`A sheet holds at most ${most} rows${header ? " below its header" : ""}.`);
}

/** Writes one sheet to a local file. */
export async function writeWorkbook(
  batches: AsyncIterable<readonly Row[]>,
  fields: readonly Field[],
  target: string,
  { sheet = "Sheet1", header = true }: XlsxWriteOptions,
): Promise<void> {
  const { writeXlsxStream } = await optional(import("hucre/xlsx"), "hucre", "Writing a workbook");
  async function* rows(): AsyncGenerator<Value[]> {
    if (header) yield fields.map(({ name }) => textCell(name, name));
    for await (const batch of batches)
      for (const row of batch) yield fields.map((field) => cellOf(row[field.name], field));
  }
  const columns = fields.map(({ name, type }, i) => {
    const { format, width } = appearance(type);
    return {
      numFmt: i === 0 ? (format ?? "General") + ROW_MARK : format,
      width: Math.min(Math.max(width, name.length + 2), 60),
    };
  });
  let bytes: AsyncIterable<Uint8Array>;
  try {
    bytes = writeXlsxStream(rows(), { name: sheet, columns, freezePane: header ? { rows: 1 } : undefined }) as never;
  } catch (cause) {
    throw new RowcastError("INVALID_ARGUMENT", `${(cause as Error).message}. Correct the sheet option.`, { cause });
  }
  await writeFile(target, bytes).catch((error) => {
    throw "syscall" in error ? storageFailure("write", target, error) : error;
  });
}

/** A date in too narrow a column shows as `####`. */
function appearance(type: DataType): { format?: string; width: number } {
  if (type.kind === "date") return { format: "yyyy-mm-dd", width: 12 };
  if (type.kind === "timestamp") return { format: "yyyy-mm-dd hh:mm:ss", width: 20 };
  if (type.kind === "decimal")
    return { format: type.scale > 0 ? `0.${"0".repeat(Math.min(type.scale, 30))}` : "0", width: 18 };
  return type.kind === "long" || type.kind === "bigint" ? { format: "0", width: 18 } : { width: 14 };
}

/** A value that a number cell would change is written as text, which reads back as the same value. */
function cellOf(value: unknown, { name, type }: Field): Value {
  if (value === null || typeof value === "boolean") return value;
  if (type.kind === "string") return textCell(value as string, name);
  if (type.kind === "date") return serialOf(dateToDays(value as string)) ?? (value as string);
  if (value instanceof Date) {
    const serial = subMillisOf(value) === 0 ? serialOf(value.getTime() / MILLIS_PER_DAY) : undefined;
    return serial ?? `${timestampText(value)}Z`;
  }
  const text = String(value);
  if (type.kind === "double" || type.kind === "number")
    return Number.isFinite(Number((value as number).toPrecision(15))) ? (value as number) : text;
  const exact = text.replace(/[-.]/g, "").replace(/^0+|0+$/g, "").length <= 15 && Math.abs(Number(text)) < 1e15;
  return exact ? Number(text) : text;
}

function serialOf(days: number): number | undefined {
  const serial = days + EPOCHS[1900];
  return serial >= SERIALS.first && serial < SERIALS.end ? serial : undefined;
}

function textCell(text: string, column: string): string {
  if (text.length > MAX_TEXT)
    throw pastLimit(
      `Column "${column}" has a text of ${text.length} characters, and a cell holds ${MAX_TEXT}.`,
      column,
    );
  return text.replace(UNSAFE, (mark) => `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`);
}

function pastLimit(problem: string, column?: string): RowcastError {
  return new RowcastError("LIMIT_EXCEEDED", `${problem} Write less, or write CSV or Parquet.`, { column });
}
