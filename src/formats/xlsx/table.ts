// A sheet as a table, by the header rules of CSV.
import type { XlsxReadOptions } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { commonType } from "../../schema/common-type.js";
import {
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  type Field,
  LONG,
  NULL,
  STRING,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import { declaredHeader, likelyHeader } from "../csv/header.js";
import { type CsvRecord, filledCells } from "../csv/split.js";
import { distinctNames, requireSomeTable } from "../csv/table.js";
import { unionByName } from "../rows/names.js";
import { type Cell, type TypedCell, textOf } from "./cells.js";
import { type SheetRow, sheetRows } from "./sheet.js";
import { listed, openSheet, type Sheet } from "./workbook.js";

const SAMPLED_ROWS = 200;

export interface SheetTable {
  readonly sheet: Sheet;
  /** The header's cells. Without a header, none. */
  readonly names: readonly string[];
  /** The rows below the header. */
  rows(): AsyncGenerator<SheetRow[]>;
}

/** `declared` holds the names that the header should have. Undefined if the sheet is empty. */
export async function openTable(
  file: DataFile,
  { sheet: wanted, header = true, skip }: XlsxReadOptions,
  declared: readonly string[] | undefined,
): Promise<SheetTable | undefined> {
  const sheet = await openSheet(file, wanted);
  async function* below(line: number): AsyncGenerator<SheetRow[]> {
    for await (const rows of sheetRows(sheet)) yield rows[0].line > line ? rows : rows.filter((row) => row.line > line);
  }
  if (!header) return { sheet, names: [], rows: () => below(skip ?? 0) };

  const sample: SheetRow[] = [];
  for await (const rows of below(skip ?? 0)) if (sample.push(...rows) >= SAMPLED_ROWS) break;
  const records = asRecords(sample.slice(0, SAMPLED_ROWS));
  if (!records.some(filledCells)) {
    if (sheet.others.length === 0) return undefined;
    const message = `${file.path}: the sheet "${sheet.name}" is empty. Choose one of ${listed(sheet.others)} with the sheet option.`;
    throw new RowcastError("INVALID_FILE", message, { file: file.path });
  }
  const named = declared?.length ? declaredHeader(records, declared) : undefined;
  const found = (): number => named ?? headerUnderTitles(sample, records) ?? likelyHeader(records, ",");
  const top = records[skip === undefined ? found() : records.findIndex(filledCells)];
  return { sheet, names: top.cells.map((cell) => cell ?? ""), rows: () => below(top.line) };
}

/**
 * The index of a row of text that has only lone cells above it, and a number or date below it. A sheet's cells have
 * types, so this finds a header where CSV would be ambiguous, as in a table of two columns.
 */
function headerUnderTitles(rows: readonly SheetRow[], records: readonly CsvRecord[]): number | undefined {
  const at = rows.findIndex(({ columns }) => columns.length > 1);
  if (at < 1 || at + 1 >= Math.min(rows.length, SAMPLED_ROWS)) return undefined;
  const [header, first] = [rows[at], rows[at + 1]];
  const isText = ({ cells, columns }: SheetRow): boolean => columns.every((i) => typeof cells[i] === "string");
  const titled = rows.slice(0, at).every(({ columns }) => columns[0] <= header.columns[0]);
  const fits = first.columns.every((column) => header.columns.includes(column));
  if (!titled || !fits || !isText(header) || isText(first)) return undefined;
  return records.findIndex(({ line }) => line === header.line);
}

/** The rows as a spreadsheet would export them: all of one width, and with an empty one for each gap. */
function asRecords(rows: readonly SheetRow[]): CsvRecord[] {
  const length = Math.max(0, ...rows.map(({ cells }) => cells.length));
  const record = (line: number, cells: SheetRow["cells"]): CsvRecord => {
    const texts = Array.from({ length }, (_, i) => (cells[i] === undefined ? null : textOf(cells[i])));
    return { line, cells: texts, text: texts[0] ?? "" };
  };
  return rows.flatMap(({ line, cells }, i) =>
    i > 0 && line > rows[i - 1].line + 1 ? [record(line - 1, []), record(line, cells)] : [record(line, cells)],
  );
}

const TYPES: Readonly<Record<TypedCell["kind"], DataType>> = {
  number: DOUBLE,
  code: STRING,
  date: DATE,
  timestamp: TIMESTAMP,
  time: STRING,
  boolean: BOOLEAN,
  error: NULL,
  uncomputed: NULL,
};

/** The columns of workbooks that are read without a schema, typed by all their cells. One of mixed kinds is text. */
export async function describeWorkbooks(
  files: readonly DataFile[],
  options: XlsxReadOptions,
  signal: AbortSignal | undefined,
): Promise<Field[]> {
  const widened = (a: DataType, b: DataType): DataType => (a.kind === b.kind ? a : (commonType(a, b) ?? STRING));
  const typeOf = (cell: Cell): DataType => {
    if (typeof cell === "string") return cell.trim() === "" || cell === options.nullValue ? NULL : STRING;
    if (cell.text === options.nullValue) return NULL;
    return cell.kind === "number" && Number.isSafeInteger(Number(cell.text)) ? LONG : TYPES[cell.kind];
  };
  const fields: Field[] = [];
  for (const file of files) {
    const table = await openTable(file, options, undefined);
    if (!table) continue;
    const types: (DataType | undefined)[] = table.names.map((name) => (name.trim() ? NULL : undefined));
    for await (const rows of table.rows()) {
      signal?.throwIfAborted();
      for (const { cells, columns } of rows)
        for (const column of columns) types[column] = widened(types[column] ?? NULL, typeOf(cells[column] as Cell));
    }
    const names = distinctNames(Array.from(types, (_, i) => table.names[i] ?? ""));
    for (const [i, type] of types.entries()) if (type) fields.push({ name: names[i], type });
  }
  requireSomeTable(files, fields.length > 0, options);
  return unionByName(fields, ({ name, type }, other) => ({ name, type: widened(type, other.type) })).map(
    ({ name, type }) => ({ name, type: withNullable(type.kind === "null" ? STRING : type) }),
  );
}
