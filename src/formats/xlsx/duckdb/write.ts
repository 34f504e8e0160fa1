import type { XlsxWriteOptions } from "../../../../types/options.js";
import { quoteName } from "../../../engines/duckdb/quote.js";
import type { DuckDBWriter } from "../../../engines/duckdb/write/copy.js";
import { RowcastError } from "../../../errors/error.js";
import { childTypes, type Field, type Row, STRING } from "../../../schema/data-type.js";
import { MAX_ROWS } from "../limits.js";
import { requireRoom, writeWorkbook } from "../write.js";

export const xlsxWriter: DuckDBWriter = async ({ query, fields, options, target, text, session }) => {
  if (options.compression)
    throw new RowcastError("INVALID_ARGUMENT", "A workbook is compressed already. Name it .xlsx, without .gz.");
  // Types that no cell can hold are written as text, as in CSV.
  const isText = ({ type }: Field): boolean =>
    type.kind === "binary" || childTypes(type).length > 0 || type.kind === "struct";
  const values = fields.map((field) =>
    isText(field) ? text.text(quoteName(field.name), field.type) : quoteName(field.name),
  );
  const columns = fields.map((field) => (isText(field) ? { name: field.name, type: STRING } : field));
  // The rows are counted first, since writing a full sheet takes far longer.
  const table = session.temporaryTable();
  const named = values.map((value, i) => `${value} AS f${i}`);
  const select = `SELECT ${named.join(", ")} FROM (${query}) LIMIT ${MAX_ROWS + 1}`;
  await session.execute(`CREATE TABLE ${table} AS ${select}`, { progress: true, early: true });
  const [{ count }] = await session.query<{ count: number }>(`SELECT count(*)::INTEGER AS count FROM ${table}`);
  requireRoom(count, fields.length, options);
  const rows = session.stream(`SELECT * FROM ${table}`, { fields: columns, scalar: false }, { progress: true });
  await writeWorkbook(rows as AsyncIterable<Row[]>, columns, target, options as XlsxWriteOptions);
  return count;
};
