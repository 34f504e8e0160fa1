import type { DataFile } from "../../files/listing.js";
import { isTemporal } from "../../schema/common-type.js";
import { type DataType, isNumeric, type Row } from "../../schema/data-type.js";
import { findField, setField } from "../../schema/fields.js";
import { bindHead, headerNames, requireSomeTable } from "../csv/table.js";
import { textReader } from "../json/values.js";
import { absent, Fault, invalid } from "../rows/fault.js";
import { partitionValue } from "../rows/partitions.js";
import { checkedRows, type Reading } from "../rows/reading.js";
import { Conventions } from "../spellings/conventions.js";
import { type Cell, columnLetters, dateCell, textOf } from "./cells.js";
import { MAX_COLUMNS } from "./limits.js";
import type { SheetRow } from "./sheet.js";
import { openTable, type SheetTable } from "./table.js";
import { listed } from "./workbook.js";

const UNCOMPUTED = "The cell has a formula but no result. Open the workbook in a spreadsheet program, and save it.";

/** The checked rows of workbooks. */
export async function* xlsxRows(files: readonly DataFile[], reading: Reading): AsyncGenerator<Row[]> {
  let found = false;
  for (const file of files) {
    const table = await openTable(file, reading.options, headerNames(file, reading));
    if (!table) continue;
    found = true;
    const conventions = new Conventions({ ...reading.options, delimiter: "," }, "unread");
    const decode = rowDecoder(file, table, reading, conventions);
    // The decoder runs the validator, so that its faults name a cell too.
    yield* checkedRows(
      { path: file.path, conventions, pieces: table.rows, decode },
      { ...reading, validate: undefined },
    );
  }
  requireSomeTable(files, found, reading.options);
}

/** For each field, the column of its cells. */
function positionsOf(file: DataFile, { sheet, names }: SheetTable, reading: Reading): readonly (number | undefined)[] {
  const { fields, declared, options } = reading;
  const others = sheet.others.length > 0 ? `, and the workbook also has ${listed(sheet.others)}` : "";
  const fix = `That is the sheet "${sheet.name}"${others}. Correct the schema, or pass the sheet, skip or header option.`;
  if (declared) return bindHead({ file, names, records: [] }, reading, fix).positions;
  // A column without a name may lie past the header's end.
  const unnamed = fields.map(({ name }) => Number(/^_c(\d+)_*$/.exec(name)?.[1] ?? 0) + 1);
  const length = Math.min(Math.max(names.length, ...unnamed), MAX_COLUMNS);
  const head = { file, names: Array.from({ length }, (_, i) => names[i] ?? ""), records: [] };
  const optional = new Set(fields.map(({ name }) => name));
  const byName = { ...reading, declared: true, optional, options: { ...options, header: true } };
  return bindHead(head, byName).positions;
}

function rowDecoder(
  file: DataFile,
  table: SheetTable,
  reading: Reading,
  conventions: Conventions,
): (row: SheetRow) => Row | Fault | undefined {
  const { fields, declared, options, validate } = reading;
  const { name: sheet, epoch } = table.sheet;
  const positions = positionsOf(file, table, reading);
  const readers = fields.map(({ type }) => cellReader(type, reading, conventions, epoch));
  const unfilled = fields.map((field, i) =>
    positions[i] === undefined ? (partitionValue(file, field) ?? absent(field.type)) : absent(field.type),
  );
  const width = declared && options.header === false ? positions.filter((at) => at !== undefined).length : Infinity;
  const located = (fault: Fault, line: number, column: number | undefined): Fault =>
    fault.advising(
      column === undefined
        ? `The row is in the sheet "${sheet}".`
        : `The cell is ${columnLetters(column)}${line} of the sheet "${sheet}".`,
    );

  return ({ line, cells, columns }) => {
    if (cells.length > width) {
      const extra = invalid(
        textOf(cells[cells.length - 1] as Cell),
        `stands past the table's ${width} columns.`,
        "MALFORMED_ROW",
      );
      return located(extra, line, cells.length - 1);
    }
    const row: Row = {};
    let fault: Fault | undefined;
    for (let i = 0; i < fields.length; i++) {
      const position = positions[i];
      const cell = position === undefined ? undefined : cells[position];
      const value = cell === undefined ? unfilled[i] : readers[i](cell);
      // The remaining cells are still parsed, since they help to infer the sheet's number and date formats.
      if (value instanceof Fault) fault ??= located(value.within(fields[i].name), line, position);
      else setField(row, fields[i].name, value);
    }
    const blank =
      (fault || validate) && columns.every((at) => typeof cells[at] === "string" && cells[at].trim() === "");
    if (blank) return undefined;
    if (fault || !validate) return fault ?? row;
    const result = validate(row);
    if (!(result instanceof Fault)) return result as Row;
    const field = findField(fields, result.column ?? "");
    return located(result, line, field && positions[fields.indexOf(field)]);
  };
}

/** Text is read as in CSV. Other cells have one spelling, whatever the options say. */
function cellReader(
  type: DataType,
  { declared, options }: Reading,
  conventions: Conventions,
  epoch: number,
): (cell: Cell) => unknown {
  const { nullValue, timeZone } = options;
  const readText = textReader(type, { conventions, declared });
  const readTyped = textReader(type, { conventions: new Conventions({ decimal: ".", timeZone }, "alone"), declared });
  return (cell) => {
    if (textOf(cell) === nullValue) return absent(type);
    if (typeof cell === "string") return readText(cell);
    const { kind, text, serial } = cell;
    if (kind === "error") return invalid(text, "is an error. If it stands for null, pass it as the nullValue option.");
    if (kind === "uncomputed") return new Fault("INVALID_VALUE", null, UNCOMPUTED);
    if (kind === "time" && serial !== undefined && isNumeric(type))
      return readTyped(String(Number(serial.toPrecision(15))));
    if (kind === "number" && isTemporal(type)) {
      // An unformatted number is accepted as a date within the same years as a serial number in CSV.
      const date = dateCell(serial as number, "date", epoch).text;
      if (/^(?:199|20\d)\d-/.test(date)) return readTyped(date);
    }
    return readTyped(text);
  };
}
