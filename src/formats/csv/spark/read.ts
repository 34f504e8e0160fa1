import type { Query } from "../../../engines/spark/query.js";
import type { Group } from "../../../engines/spark/read/checked.js";
import { Nesting, type Part } from "../../../engines/spark/read/conversion.js";
import { TextSource } from "../../../engines/spark/read/from-text.js";
import { absent } from "../../../engines/spark/read/from-typed.js";
import { byId, folderValues, grouped } from "../../../engines/spark/read/grouping.js";
import {
  beyondSpark,
  linesOf,
  NOT_UTF8,
  spellingsOf,
  type TextForm,
  textStart,
} from "../../../engines/spark/read/lines.js";
import type { ClusterFile } from "../../../engines/spark/read/listing.js";
import type { SparkReader } from "../../../engines/spark/read/reader.js";
import { text } from "../../../engines/spark/syntax.js";
import type { FileSource } from "../../../plan/nodes.js";
import { type Field, LONG } from "../../../schema/data-type.js";
import { badRowError, Fault } from "../../rows/fault.js";
import type { Reading } from "../../rows/reading.js";
import { Conventions } from "../../spellings/conventions.js";
import type { Spellings } from "../../spellings/spark/read.js";
import { csvHead, csvTable } from "../file.js";
import { recordDecoder } from "../rows.js";
import { type CsvRecord, CsvSplitter } from "../split.js";
import { type CsvTable, csvFields, requireSomeTable } from "../table.js";
import { cellText, endsInQuotes, isBlank, joinedLines, withoutReturn, writtenCells } from "./records.js";

interface CsvFile {
  readonly file: ClusterFile;
  readonly table: CsvTable;
  readonly form: TextForm;
  readonly spellings: Spellings;
  /** The first line, if it alone stands above the data. */
  readonly header: string | undefined;
}

async function inspect(file: ClusterFile, reading: Reading): Promise<CsvFile | undefined> {
  const { start, ...form } = await textStart(file, reading.options.encoding);
  const table = await csvTable(file, reading);
  if (!table) return undefined;
  const conventions = new Conventions({ ...reading.options, delimiter: table.delimiter }, "unread");
  const decode = recordDecoder(table, reading, conventions);
  for (const record of table.records) decode(record);
  const header = table.dataLine === 2 ? /^[^\r\n]*/.exec(start)?.[0] : undefined;
  // A slice would keep all of `start` alive, for each of perhaps many files.
  return {
    file,
    table: { ...table, records: [] },
    form,
    spellings: spellingsOf(conventions),
    header: structuredClone(header),
  };
}

/** Whether every record is one line, and the headers can be told by their text. Then no shuffle is needed. */
async function isFlat(query: Query, files: readonly CsvFile[], lines: string): Promise<boolean> {
  const [{ file, table, header }] = files;
  if (table.dataLine > 2) return false;
  if (files.length === 1 && file.size < 1 << 20) return false;
  const headers = header === undefined ? "false" : `bare = ${text(header)}`;
  const sql = `SELECT count_if(${endsInQuotes("bare", table)}), count_if(${headers}) FROM (SELECT ${withoutReturn("text")} AS bare FROM (${lines}))`;
  const [found] = await query.rows<{ open: number; headers: number }>(sql, [
    { name: "open", type: LONG },
    { name: "headers", type: LONG },
  ]);
  return found.open === 0 && found.headers === (header === undefined ? 0 : files.length);
}

async function records(query: Query, files: readonly CsvFile[], located: boolean): Promise<string> {
  const [{ table, form, header }] = files;
  const lines = (numbered: boolean): string =>
    linesOf(
      query,
      files.map(({ file }) => file),
      form,
      numbered,
    );
  if (located || !(await isFlat(query, files, lines(false)))) {
    return joinedLines(
      `SELECT * FROM (${lines(true)}) WHERE line >= ${table.dataLine}`,
      table,
      form.returns ? "\r" : "\n",
    );
  }
  const all = `SELECT file, ${withoutReturn("text")} AS record FROM (${lines(false)})`;
  return header === undefined ? all : `SELECT * FROM (${all}) WHERE NOT record <=> ${text(header)}`;
}

async function group(query: Query, files: readonly CsvFile[], reading: Reading): Promise<Group> {
  const { fields, declared, options } = reading;
  const [{ table, spellings }] = files;
  const { positions, width } = table;
  const source = new TextSource(new Nesting(query.builder.renderer.sql), spellings, declared);
  const foldered = fields.filter((_, i) => positions[i] === undefined);
  const folders = await folderValues(
    query,
    files.map(({ file }) => file),
    foldered,
  );
  const parts = fields.map((field, i): Part => {
    if (positions[i] === undefined) return folders.part(field) ?? absent(field.type);
    return [source.cell(field.type), () => `t${i}`];
  });
  const named = declared && options.header !== false ? Math.max(table.names.length, width) : width;
  const restEmpty = `array_join(slice(cells, ${named + 1}, size(cells)), '') = ''`;
  const wellFormed = `coalesce(size(cells) >= ${width} AND (size(cells) <= ${named} OR ${restEmpty}), false) AS well_formed`;
  const texts = positions.flatMap((position, i) =>
    position === undefined ? [] : [`${cellText(`get(cells, ${position})`, table)} AS t${i}`],
  );
  const find = byId(files);
  return {
    unit: "line",
    async rows(located) {
      const unfenced = table.fenced ? " WHERE NOT trim(record) <=> '```'" : "";
      const split = `SELECT *, ${writtenCells("record", table)} AS cells FROM (${await records(query, files, located)})${unfenced}`;
      return {
        parts,
        blank: isBlank("record", table),
        sql: folders.attach(`SELECT *, ${[...texts, wellFormed]} FROM (${split})`),
      };
    },
    async explain({ file: id, line, record }) {
      const { file, table } = find(id);
      if (record === null) return { file: file.path, line, fault: NOT_UTF8 };
      const pieces: CsvRecord[] = [];
      new CsvSplitter(file.path, table).split(record, true, pieces);
      const conventions = new Conventions(
        { ...options, decimal: spellings.decimal, delimiter: table.delimiter },
        "alone",
      );
      const results = pieces.map(recordDecoder(table, reading, conventions));
      const bad = {
        file: file.path,
        line,
        fault: results.find((result) => result instanceof Fault) ?? beyondSpark(record),
      };
      // A broken quote has run over rows that may be good.
      if (pieces.length > 1) throw badRowError(bad);
      return bad;
    },
  };
}

async function groups(query: Query, files: readonly ClusterFile[], reading: Reading): Promise<Group[]> {
  const inspected: CsvFile[] = [];
  for (const file of files) inspected.push(...[await inspect(file, reading)].filter((found) => found !== undefined));
  requireSomeTable(files, inspected.length > 0, reading.options);
  const alike = grouped(inspected, ({ table, form, spellings, header }) => [
    { ...table, file: undefined },
    form,
    spellings,
    header,
  ]);
  return Promise.all(alike.map((members) => group(query, members, reading)));
}

async function describe(_: Query, files: readonly ClusterFile[], { options }: FileSource): Promise<Field[]> {
  const lists: Field[][] = [];
  for (const file of files) {
    const head = await csvHead(file, options);
    if (head) lists.push(csvFields(head));
  }
  requireSomeTable(files, lists.length > 0, options);
  return lists.flat();
}

export const csvReader: SparkReader = { describe, groups };
