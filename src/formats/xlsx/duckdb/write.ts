import type { XlsxWriteOptions } from "../../../../types/options.js";
import { quoteName } from "../../../engines/duckdb/quote.js";
import type { DuckDBWriter } from "../../../engines/duckdb/write/copy.js";
import { RowcastError } from "../../../errors/error.js";
import { childTypes, type Field, type Row, STRING } from "../../../schema/data-type.js";
import { writeWorkbook } from "../write.js";

export const xlsxWriter: DuckDBWriter = ({ query, fields, options, target, text, session }) => {
  if (options.compression)
    throw new RowcastError("INVALID_ARGUMENT", "A workbook is compressed already. Name it .xlsx, without .gz.");
  // What no cell can hold is spelt as in CSV.
  const isText = ({ type }: Field): boolean =>
    type.kind === "binary" || childTypes(type).length > 0 || type.kind === "struct";
  const values = fields.map((field) =>
    isText(field) ? text.text(quoteName(field.name), field.type) : quoteName(field.name),
  );
  const columns = fields.map((field) => (isText(field) ? { name: field.name, type: STRING } : field));
  const rows = session.stream(
    `SELECT ${values.join(", ")} FROM (${query})`,
    { fields: columns, scalar: false },
    { progress: true },
  );
  return writeWorkbook(rows as AsyncIterable<Row[]>, columns, target, options as XlsxWriteOptions);
};
