import type { CsvReadOptions } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { FORMULA } from "../../files/spreadsheet.js";
import { type Field, STRING, withNullable } from "../../schema/data-type.js";
import { missingColumn, nameFinder, nameKey } from "../rows/names.js";
import { partitionValue } from "../rows/partitions.js";
import type { Reading } from "../rows/reading.js";
import { countLines, TextFile } from "../text/decode.js";
import { MAX_ROW_LENGTH } from "../text/limits.js";
import { type CsvDialect, detectDialect } from "./dialect.js";

/** What the start of a CSV file shows. */
export interface CsvHead extends CsvDialect {
  readonly file: DataFile;
  readonly gzip: boolean;
  readonly encoding: string;
  /** Lines end in CR CR LF, as when Windows translates a CRLF once more. */
  readonly doubledReturns: boolean;
  /** UTF-8 with a byte-order mark, as `forSpreadsheet` writes: there an apostrophe guards text that looks like a formula. */
  readonly guarded: boolean;
}

/** A CSV file bound to fields. */
export interface CsvTable extends CsvHead {
  /** For each field, the index of its cell; `undefined` where it comes from a folder's name or is absent. */
  readonly positions: readonly (number | undefined)[];
  /** The number of cells in a row. Empty cells may follow. */
  readonly width: number;
}

const SAMPLE = { length: 32 * 1024, lines: 3 };

/** Reads the start of a file. It gives nothing for one that holds no table. */
export async function csvHead(
  file: DataFile,
  options: CsvReadOptions,
  declared?: readonly string[],
): Promise<CsvHead | undefined> {
  const source = new TextFile(file, options.encoding);
  let [text, lines, complete] = ["", -(options.skip ?? 0), true];
  for await (const chunk of source.chunks()) {
    text += chunk;
    lines += countLines(chunk);
    complete = text.length <= MAX_ROW_LENGTH && (text.length < SAMPLE.length || lines < SAMPLE.lines);
    if (!complete) break;
  }
  const dialect = detectDialect({ path: file.path, text, complete }, options, declared);
  const { gzip, encoding, marked } = source;
  const guarded = marked && encoding === "utf-8";
  return (
    dialect && {
      ...dialect,
      names: guarded ? dialect.names.map(unguarded) : dialect.names,
      file,
      gzip,
      encoding,
      doubledReturns: text.includes("\r\r\n"),
      guarded,
    }
  );
}

export function unguarded(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}

/** The columns of a file that is read without a schema. Empty and repeated names are told apart as Spark does it. */
export function csvFields({ names, records }: CsvHead): Field[] {
  const used = (name: string, i: number): boolean =>
    name.trim() !== "" || records.some(({ cells }) => cells[i]?.trim());
  const kept = names.some((name) => name.trim()) ? names.slice(0, names.findLastIndex(used) + 1) : names;
  const counts = new Map<string, number>();
  for (const key of kept.map(nameKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return kept.map((written, i) => {
    let name = written.trim();
    if (name === "" || counts.get(nameKey(name)) !== 1) {
      name = `${name || "_c"}${i}`;
      while (counts.has(nameKey(name))) name += "_";
      counts.set(nameKey(name), 0);
    }
    return { name, type: withNullable(STRING) };
  });
}

/** Detects a file's dialect and binds its header. It gives nothing for a file that holds no table. */
export async function csvTable(file: DataFile, { fields, declared, options }: Reading): Promise<CsvTable | undefined> {
  const own = fields.filter((field) => partitionValue(file, field) === undefined);
  const head = await csvHead(file, options, declared ? own.map(({ name }) => name) : undefined);
  if (!head) return undefined;
  if (declared && options.header === false) {
    const positions = fields.map((field) => (own.includes(field) ? own.indexOf(field) : undefined));
    return { ...head, positions, width: own.length };
  }
  const names = declared ? head.names : csvFields(head).map(({ name }) => name);
  const find = nameFinder(names);
  const positions = fields.map((field) => {
    const found = find(field.name);
    if (found.length > 1) throw repeatedColumn(file.path, field.name, found);
    if (found.length === 0 && declared && own.includes(field))
      throw missingColumn(
        file.path,
        field.name,
        names,
        "Correct the schema, or pass the delimiter, skip or header option.",
      );
    return found.at(0);
  });
  return { ...head, positions, width: declared ? names.findLastIndex((name) => name.trim()) + 1 || 1 : names.length };
}

function repeatedColumn(file: string, column: string, indexes: readonly number[]): RowcastError {
  const cells = indexes.map((index) => index + 1).join(" and ");
  const message = `${file} has the column "${column}" more than once, as cells ${cells} of its header. Rename one, or read the file without a schema.`;
  return new RowcastError("DUPLICATE_COLUMN", message, { file, column });
}

/** A part of a dataset may be empty. A file that stands alone and lacks even a header is a failed export. */
export function requireSomeTable(files: readonly DataFile[], found: boolean, { header }: CsvReadOptions): void {
  if (found || header === false || files.length !== 1 || /[\\/]part-[^\\/]*$/.test(files[0].path)) return;
  const message = `${files[0].path} is empty: it has no header. If it is not meant to have one, pass header: false.`;
  throw new RowcastError("INVALID_FILE", message, { file: files[0].path });
}
