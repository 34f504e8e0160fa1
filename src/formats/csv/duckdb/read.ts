import { quoteText } from "../../../engines/duckdb/quote.js";
import { fileList, inParallel, partitionSql, type ReachableFile } from "../../../engines/duckdb/read/files.js";
import { allOf, type NativeColumn, type NativeRows, orAbsent } from "../../../engines/duckdb/read/guard.js";
import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import { utf8Copy } from "../../../engines/duckdb/read/recode.js";
import { type NativeRead, SMALL, scanText, type TextPart } from "../../../engines/duckdb/read/text.js";
import type { Session } from "../../../engines/duckdb/session.js";
import { type DataType, withNullable } from "../../../schema/data-type.js";
import { Fault } from "../../rows/fault.js";
import { unionByName } from "../../rows/names.js";
import { partitionValue } from "../../rows/partitions.js";
import type { Reading } from "../../rows/reading.js";
import { SHOWS_ORDER } from "../../spellings/duckdb/dates.js";
import { type NativeValue, nativeValue } from "../../spellings/duckdb/read.js";
import { endsInLongLine } from "../../text/bytes.js";
import { type CsvFile, csvHead, csvRows, csvTable } from "../file.js";
import { type CsvTable, csvFields, requireSomeTable } from "../table.js";
import { locateRecords } from "./locate.js";
import { SampledSpellings } from "./spellings.js";

export const csvReader: DuckDBReader = {
  async describe(files, { run }, { options }) {
    const heads = await inParallel(files, (file) => csvHead(file, options), run.signal);
    requireSomeTable(files, heads.some(Boolean), options);
    return unionByName(heads.flatMap((head) => (head ? csvFields(head) : [])));
  },
  async scan(files, reading, session, source) {
    const part = async (file: ReachableFile): Promise<TextPart[]> => {
      const table = await csvTable(file, reading);
      if (!table) return [];
      const native = hasPlainSyntax(table) ? await nativeRead(table, file, reading, session) : undefined;
      return [{ file, native, rows: () => csvRows(table, reading) }];
    };
    const parts = (await inParallel(files, part, reading.signal)).flat();
    requireSomeTable(files, parts.length > 0, reading.options);
    return scanText(parts, source, reading, session);
  },
};

function hasPlainSyntax({ delimiter, padded, backslash, fenced, doubledReturns }: CsvTable): boolean {
  // With CR CR LF line ends and several threads, DuckDB gives some rows twice.
  return !padded && !backslash && !fenced && !doubledReturns && /^[\t!-~]$/.test(delimiter);
}

async function nativeRead(
  table: CsvTable & CsvFile,
  original: ReachableFile,
  reading: Reading,
  session: Session,
): Promise<NativeRead | undefined> {
  const { fields, options, signal } = reading;
  const { delimiter, positions, width, dataLine } = table;
  const { nullValue } = options;
  const asItIs = table.encoding === "utf-8" && dataLine === (options.header === false ? 1 : 2);
  const file = asItIs ? original : width > 1 && (await utf8Copy(original, options.encoding, dataLine, session));
  if (!file) return undefined;
  const [header, gzip] = [asItIs && options.header !== false, asItIs && table.gzip];
  const settings = [
    `columns = {${Array.from({ length: width }, (_, i) => `c${i}: 'VARCHAR'`).join(", ")}}`,
    `header = ${header}, delim = ${quoteText(delimiter)}, compression = '${gzip ? "gzip" : "none"}'`,
    `nullstr = [${["", ...(nullValue ? [nullValue] : [])].map(quoteText).join(", ")}], allow_quoted_nulls = false`,
    `quote = '"', escape = '"', strict_mode = true, auto_detect = false, hive_partitioning = false`,
  ].join(", ");
  const cellsOf = (files: readonly ReachableFile[], lenient: boolean): string =>
    `read_csv(${fileList(files)}, ${settings}, ignore_errors = ${lenient})`;

  const spellings = new SampledSpellings(table, reading);
  // A file that is sorted by date may take many rows to show whether the day comes first.
  for (const position of file.size < SMALL ? [] : spellings.unsettledDates().slice(0, 1)) {
    const sql = `SELECT c${position} AS cell FROM ${cellsOf([file], true)} WHERE regexp_matches(cell, '${SHOWS_ORDER}') LIMIT 1`;
    for (const { cell } of await session.query<{ cell: string }>(sql).catch(() => [])) spellings.add(position, cell);
  }

  const cells: (NativeColumn | undefined)[] = [];
  for (const [i, field] of fields.entries()) {
    const position = positions[i];
    const spelling = position === undefined ? undefined : spellings.of(field.type, position);
    const native = spelling && nativeValue(field.type, spelling);
    if (position === undefined ? partitionValue(file, field) instanceof Fault : !native) return undefined;
    cells.push(native && cellColumn(table, `c${position}`, field.type, native));
  }
  const rows = (files: readonly ReachableFile[], lenient = false): NativeRows => ({
    from: `SELECT *, file_index FROM ${cellsOf(files, lenient)}`,
    columns: fields.map((field, i) => cells[i] ?? { value: partitionSql(files, field, "file_index") }),
  });
  return {
    file,
    key: JSON.stringify([settings, cells.map((cell) => cell && [cell.value, cell.test?.("")])]),
    endsWell: async () => !(await endsInLongLine(file, gzip, signal)),
    rows,
    lenientRows: () => rows([file], true),
    async decode(odd, count) {
      // In a file of one column, an empty line may be a row.
      const located =
        width > 1 ? await locateRecords({ ...table, file }, asItIs ? 1 : dataLine, odd, count, signal) : undefined;
      const results = located && spellings.decode(located.map(({ record }) => record));
      return (
        results && located?.map(({ record, position }, i) => ({ line: record.line, position, result: results[i] }))
      );
    },
  };
}

function cellColumn(
  { guarded, nullValue, width }: CsvTable,
  text: string,
  type: DataType,
  native: NativeValue,
): NativeColumn {
  const further: string[] = [];
  if (guarded && type.kind === "string") further.push(`NOT starts_with(${text}, '''')`);
  if (nullValue && type.kind !== "string") further.push(`${text} <> ${quoteText(nullValue)}`);
  // In a file of one column, DuckDB makes an empty row of a line end that is unlike the others.
  const trusted = width === 1 ? withNullable(type, false) : type;
  return {
    value: native.value(text),
    test: (value) => orAbsent(text, trusted, allOf([native.test(text, value), ...further])),
  };
}
