import { RowcastError } from "../../errors/error.js";
import { damaged, type XmlHandler } from "./archive.js";
import { type Cell, type CellStyle, isoCell, numberCell } from "./cells.js";
import { MAX_BYTES, MAX_COLUMNS, MAX_ROWS, tooLarge } from "./limits.js";
import { RichText, type Sheet, unescaped } from "./workbook.js";

export interface SheetRow {
  /** The row's number, from 1. */
  readonly line: number;
  /** By column. It has holes where cells are empty. */
  readonly cells: (Cell | undefined)[];
  /** The columns that have a cell. */
  readonly columns: number[];
}

const GENERAL: CellStyle = { kind: "number" };

/** The rows that hold a value, and the rows of nulls that rowcast wrote. */
export async function* sheetRows(sheet: Sheet): AsyncGenerator<SheetRow[]> {
  const parser = new SheetParser(sheet);
  for await (const _ of sheet.archive.chunks(sheet.part, parser, MAX_BYTES.sheet, "row")) {
    if (parser.rows.length > 0) yield parser.rows.splice(0);
  }
  if (!parser.complete) throw damaged(sheet.archive.path, new Error(`The sheet "${sheet.name}" has no end`));
}

class SheetParser implements XmlHandler {
  readonly rows: SheetRow[] = [];
  complete = false;
  private inData = false;
  private row: SheetRow = { line: 0, cells: [], columns: [] };
  private marked = false;
  private column = -1;
  private type = "n";
  private style = GENERAL;
  private value: string | undefined;
  private inValue = false;
  private formula = false;
  private inline = false;
  private sharedLength = 0;
  private readonly rich = new RichText();

  constructor(private readonly sheet: Sheet) {}

  open(element: string, attributes: () => Record<string, string>): void {
    if (!this.inData) this.inData = element === "sheetData";
    else if (element === "c") this.openCell(attributes());
    else if (element === "v") [this.inValue, this.value] = [true, ""];
    else if (element === "row") this.openRow(attributes().r);
    else if (element === "f") this.formula = true;
    else if (element === "is") this.inline = true;
    else this.rich.open(element);
  }

  text(text: string): void {
    if (this.inValue) this.value += text;
    else this.rich.text(text);
  }

  close(element: string): void {
    if (!this.inData) return;
    if (element === "v") this.inValue = false;
    else if (element === "c") this.closeCell();
    else if (element === "row") {
      if (this.row.columns.length > 0 || this.marked) this.rows.push(this.row);
    } else if (element === "sheetData") [this.inData, this.complete] = [false, true];
    else this.rich.close(element);
  }

  private openRow(number: string | undefined): void {
    const line = number === undefined ? this.row.line + 1 : Number(number);
    if (!(line > this.row.line)) throw new Error(`Row ${number} follows row ${this.row.line}`);
    if (line > MAX_ROWS) throw this.beyond(`${MAX_ROWS} rows`);
    this.row = { line, cells: [], columns: [] };
    this.column = -1;
    this.marked = false;
  }

  private openCell({ r: address, t: type = "n", s: style = "0" }: Record<string, string | undefined>): void {
    this.column = address === undefined ? this.column + 1 : columnOf(address);
    if (this.column < 0) throw new Error(`A cell has the address ${address}`);
    if (this.column >= MAX_COLUMNS) throw this.beyond(`${MAX_COLUMNS} columns`);
    this.type = type;
    this.style = this.sheet.styles[Number(style)] ?? GENERAL;
    this.marked ||= this.style.marked === true;
    this.value = undefined;
    this.formula = this.inline = false;
  }

  private closeCell(): void {
    const cell = this.cell();
    if (cell === undefined) return;
    this.row.cells[this.column] = cell;
    this.row.columns.push(this.column);
  }

  private cell(): Cell | undefined {
    const { type, value, sheet } = this;
    if (this.inline) return this.rich.take();
    if (value !== undefined && (type === "str" || (type === "inlineStr" && value !== ""))) return unescaped(value);
    if (!value) return this.formula ? { kind: "uncomputed", text: "" } : undefined;
    if (type === "b") return { kind: "boolean", text: String(value === "1" || value === "true") };
    if (type === "e") return { kind: "error", text: value };
    if (type === "d") return isoCell(value, this.style.kind);
    const number = Number(value);
    if (type === "s" && number in sheet.sharedText) return this.shared(number);
    if (type !== "n") throw new Error(`A cell of row ${this.row.line} has the type ${type} and the value ${value}`);
    return Number.isFinite(number) ? numberCell(number, this.style, sheet.epoch) : { kind: "error", text: value };
  }

  /** A short reference may expand to a long shared string, so those count toward the sheet's size limit. */
  private shared(index: number): string {
    const { sharedText, archive, name } = this.sheet;
    this.sharedLength += sharedText[index].length;
    if (this.sharedLength > MAX_BYTES.sheet) throw tooLarge(archive.path, `the text of "${name}"`, MAX_BYTES.sheet);
    return sharedText[index];
  }

  private beyond(limit: string): RowcastError {
    const { archive, name } = this.sheet;
    const message = `${archive.path}: the sheet "${name}" goes past the limit of ${limit}. Export it as CSV.`;
    return new RowcastError("LIMIT_EXCEEDED", message, { file: archive.path });
  }
}

/** The position of the column in an address such as `AB12`. */
function columnOf(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = column * 26 + (address.charCodeAt(i) & 31);
  return column - 1;
}
