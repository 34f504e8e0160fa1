import { quoteText } from "../../../engines/duckdb/quote.js";
import { fileList, inParallel, partitionSql, type ReachableFile } from "../../../engines/duckdb/read/files.js";
import {
  allOf,
  type FastColumn,
  guardedSelect,
  optionsAllow,
  orAbsent,
  type Plain,
  plainText,
} from "../../../engines/duckdb/read/plain.js";
import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import { type FastRead, scanText, type TextPart } from "../../../engines/duckdb/read/text.js";
import { type DataType, isIntegral, isNumeric, withNullable } from "../../../schema/data-type.js";
import { Fault } from "../../rows/fault.js";
import { unionByName } from "../../rows/names.js";
import { partitionValue } from "../../rows/partitions.js";
import type { Reading } from "../../rows/reading.js";
import { POINT_OR_THOUSANDS } from "../../spellings/patterns.js";
import { type CsvFile, csvHead, csvRows, csvTable } from "../file.js";
import { type CsvTable, csvFields, requireSomeTable } from "../table.js";

export const csvReader: DuckDBReader = {
  async describe(files, { run }, { options }) {
    const heads = await inParallel(files, (file) => csvHead(file, options), run.signal);
    requireSomeTable(files, heads.some(Boolean), options);
    return unionByName(heads.flatMap((head) => (head ? csvFields(head) : [])));
  },
  scan: async (files, reading, session, source) => scanText(await csvParts(files, reading), source, reading, session),
};

async function csvParts(files: readonly ReachableFile[], reading: Reading): Promise<TextPart[]> {
  const tables = await inParallel(files, (file) => csvTable(file, reading), reading.signal);
  requireSomeTable(files, tables.some(Boolean), reading.options);
  return tables.flatMap((table, i) => {
    if (!table) return [];
    const fast = isOrdinary(table, reading) ? fastRead(table, reading) : undefined;
    return { file: files[i], fast, careful: () => csvRows(table, reading) };
  });
}

function isOrdinary(table: CsvTable, { fields, options }: Reading): boolean {
  const { file, positions, delimiter, encoding, dataLine, padded, backslash } = table;
  // On several threads, DuckDB gives some such rows twice.
  if (table.doubledReturns) return false;
  const readable = fields.every((field, i) =>
    positions[i] === undefined
      ? !(partitionValue(file, field) instanceof Fault)
      : plainText(field.type) && optionsAllow(field.type, options),
  );
  const startsAtTop = dataLine === (options.header === false ? 1 : 2);
  return readable && startsAtTop && encoding === "utf-8" && !padded && !backslash && /^[\t!-~]$/.test(delimiter);
}

function fastRead(table: CsvTable & CsvFile, { fields, options }: Reading): FastRead {
  const { delimiter, positions, width, gzip, guarded } = table;
  const { header = true, nullValue, decimal } = options;
  const settings = [
    `columns = {${Array.from({ length: width }, (_, i) => `c${i}: 'VARCHAR'`).join(", ")}}`,
    `header = ${header}, delim = ${quoteText(delimiter)}, compression = '${gzip ? "gzip" : "none"}'`,
    `nullstr = [${["", ...(nullValue ? [nullValue] : [])].map(quoteText).join(", ")}], allow_quoted_nulls = false`,
    `quote = '"', escape = '"', strict_mode = true, auto_detect = false, hive_partitioning = false`,
  ].join(", ");

  const cellColumn = (position: number, type: DataType): FastColumn => {
    const text = `c${position}`;
    const plain = plainText(type) as Plain;
    const doubts: string[] = [];
    if (guarded && type.kind === "string") doubts.push(`NOT starts_with(${text}, '''')`);
    if (nullValue && type.kind !== "string") doubts.push(`${text} <> ${quoteText(nullValue)}`);
    if (delimiter === ";" && !decimal && isNumeric(type) && !isIntegral(type) && !showsPoint(table, position))
      doubts.push(`NOT regexp_matches(${text}, '${POINT_OR_THOUSANDS.source}')`);
    // In a file of one column, DuckDB makes an empty row of a line end that is unlike the others.
    const trusted = width === 1 ? withNullable(type, false) : type;
    return {
      value: plain.value(text),
      test: (value) => orAbsent(text, trusted, allOf([plain.test(text, value), ...doubts])),
    };
  };

  const cells = fields.map(({ type }, i) => (positions[i] === undefined ? undefined : cellColumn(positions[i], type)));
  return {
    key: JSON.stringify([settings, cells.map((cell) => cell?.test?.(""))]) + positions.join(),
    gzip,
    select: (files) =>
      guardedSelect(
        `SELECT *, file_index FROM read_csv(${fileList(files)}, ${settings})`,
        fields.map((field, i) => cells[i] ?? { value: partitionSql(files, field, "file_index") }),
      ),
  };
}

/** Whether the first rows prove that the column's decimal mark is a point. */
function showsPoint({ records }: CsvTable, position: number): boolean {
  return records.some(
    ({ cells }) => /^-?\d*\.\d+$/.test(cells[position] ?? "") && !POINT_OR_THOUSANDS.test(cells[position] ?? ""),
  );
}
