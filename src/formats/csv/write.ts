import type { CsvWriteOptions } from "../../../types/options.js";
import { invalidArgument } from "../../plan/arguments.js";
import type { Field, Layout, Row } from "../../schema/data-type.js";
import { textWriter } from "../json/write.js";
import { FORMULA } from "./formula.js";

export const BYTE_ORDER_MARK = "\uFEFF";

export function requireDelimiter({ delimiter }: CsvWriteOptions): void {
  if (delimiter !== undefined && !/^[^"\r\n\0\ud800-\udfff]$/.test(delimiter))
    throw invalidArgument("The option delimiter", "one character, and no quote or line break", delimiter);
}

/** Escapes text so that a spreadsheet does not run it as a formula. */
export function withoutFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Quotes what DuckDB quotes, so that both write the same bytes. An empty cell is null, and `#` may start a comment. */
export function quoter(delimiter: string): (text: string) => string {
  return (text) =>
    text === "" || /["\r\n#]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The byte-order mark and the header line, as the options ask. */
export function csvHeader(fields: readonly Field[], options: CsvWriteOptions): string {
  const { delimiter = ",", header = true, forSpreadsheet } = options;
  const names = fields.map(({ name }) => (forSpreadsheet ? withoutFormula(name) : name));
  return (forSpreadsheet ? BYTE_ORDER_MARK : "") + (header ? `${names.map(quoter(delimiter)).join(delimiter)}\n` : "");
}

export function csvLines(rows: readonly unknown[], { fields, scalar }: Layout, options: CsvWriteOptions): string {
  const { delimiter = ",", forSpreadsheet } = options;
  const quote = quoter(delimiter);
  const writers = fields.map(({ type }) =>
    forSpreadsheet && type.kind === "string" ? withoutFormula : textWriter(type),
  );
  const lines: string[] = [];
  for (const row of rows) {
    const cells = fields.map(({ name }, i) => {
      const value = scalar ? row : (row as Row)[name];
      return value === null || value === undefined ? "" : quote(writers[i](value as never));
    });
    lines.push(`${cells.join(delimiter)}\n`);
  }
  return lines.join("");
}
