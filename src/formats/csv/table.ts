import type { CsvReadOptions } from "../../../types/options.js";
import { RowcastError } from "../../errors/error.js";
import { type Field, STRING, withNullable } from "../../schema/data-type.js";
import { missingColumn, nameFinder, nameKey } from "../rows/names.js";
import { type NamedFile, partitionValue } from "../rows/partitions.js";
import type { Reading } from "../rows/reading.js";
import type { TextForm } from "../text/decoder.js";
import { MAX_ROW_LENGTH } from "../text/limits.js";
import { countLines } from "../text/lines.js";
import { type CsvDialect, detectDialect } from "./dialect.js";
import { FORMULA } from "./formula.js";

/** The encoding and dialect that are detected at the start of a CSV file. */
export interface CsvHead extends CsvDialect {
  readonly file: NamedFile;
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

/** Collects enough of a file's first text to detect its dialect. */
export class HeadSample {
  private text = "";
  private lines = 0;
  private complete = true;

  constructor(private readonly options: CsvReadOptions) {}

  /** Returns whether there is enough text now. */
  add(chunk: string): boolean {
    this.text += chunk;
    this.lines += countLines(chunk);
    const { length } = this.text;
    const short = length < SAMPLE.length || this.lines < SAMPLE.lines + (this.options.skip ?? 0);
    this.complete = short && length <= MAX_ROW_LENGTH;
    return !this.complete;
  }

  /** Undefined if the file holds no table. */
  head(file: NamedFile, { encoding, marked }: TextForm, declared: readonly string[] | undefined): CsvHead | undefined {
    const { text, complete } = this;
    const dialect = detectDialect({ path: file.path, text, complete }, this.options, declared);
    if (!dialect) return undefined;
    const guarded = marked && encoding === "utf-8";
    const names = guarded ? dialect.names.map(unguarded) : dialect.names;
    return { ...dialect, names, file, encoding, doubledReturns: text.includes("\r\r\n"), guarded };
  }
}

export function unguarded(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}

/** The columns of a file that is read without a schema. Unnamed ones at the end are left out if they are empty. */
export function csvFields({ names, records }: Pick<CsvHead, "names" | "records">): Field[] {
  const used = (name: string, i: number): boolean =>
    name.trim() !== "" || records.some(({ cells }) => cells[i]?.trim());
  const kept = names.some((name) => name.trim()) ? names.slice(0, names.findLastIndex(used) + 1) : names;
  return distinctNames(kept).map((name) => ({ name, type: withNullable(STRING) }));
}

/** Makes empty and repeated names unique as Spark does: `_c0`, `a1`. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const key of names.map(nameKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return names.map((written, i) => {
    let name = written.trim();
    if (name === "" || counts.get(nameKey(name)) !== 1) {
      name = `${name || "_c"}${i}`;
      while (counts.has(nameKey(name))) name += "_";
      counts.set(nameKey(name), 0);
    }
    return name;
  });
}

/** The declared names that a file's header should have. */
export function headerNames(file: NamedFile, { fields, declared, options }: Reading): string[] | undefined {
  if (!declared) return undefined;
  // Without a header, only the width of the rows can tell whether they hold a column that the given path names too.
  return namesOutsideFolders(options.header === false ? { ...file, path: "" } : file, fields);
}

function namesOutsideFolders(file: NamedFile, fields: readonly Field[]): string[] {
  return fields.filter((field) => partitionValue(file, field) === undefined).map(({ name }) => name);
}

/** Finds each field's cell. */
export function bindHead<Head extends Pick<CsvHead, "file" | "names" | "records">>(
  head: Head,
  reading: Reading,
  fix = "Correct the schema, or pass the delimiter, skip or header option.",
): Head & Pick<CsvTable, "positions" | "width"> {
  const { file } = head;
  const { fields, declared, optional, options } = reading;
  const own = headerNames(file, reading) ?? [];
  if (declared && options.header === false) {
    const held = head.names.length < own.length ? namesOutsideFolders(file, fields) : own;
    const positions = fields.map(({ name }) => (held.includes(name) ? held.indexOf(name) : undefined));
    return { ...head, positions, width: held.length };
  }
  const names = declared ? head.names : csvFields(head).map(({ name }) => name);
  const [written, generated] = [nameFinder(names), nameFinder(distinctNames(names))];
  const positions = fields.map(({ name }) => {
    const found = written(name).length > 0 ? written(name) : generated(name);
    if (found.length > 1) throw repeatedColumn(file.path, name, found, distinctNames(names));
    if (found.length === 0 && own.includes(name) && !optional?.has(name))
      throw missingColumn(file.path, name, names, fix);
    return found.at(0);
  });
  if (!declared) return { ...head, positions, width: names.length };
  const named = names.findLastIndex((name) => name.trim());
  return {
    ...head,
    positions,
    width: positions.reduce<number>((last, at = 0) => Math.max(last, at), Math.max(named, 0)) + 1,
  };
}

function repeatedColumn(
  file: string,
  column: string,
  indexes: readonly number[],
  distinct: readonly string[],
): RowcastError {
  const others = indexes.map((index) => `"${distinct[index]}"`).join(" or ");
  const cells = indexes.map((index) => index + 1).join(" and ");
  const message = `${file} has the column "${column}" more than once, as cells ${cells} of its header. Declare ${others} in its place, or rename one in the file.`;
  return new RowcastError("DUPLICATE_COLUMN", message, { file, column });
}

/** A part file of a dataset may be empty. A single file without even a header is a failed export. */
export function requireSomeTable(files: readonly NamedFile[], found: boolean, { header }: CsvReadOptions): void {
  if (found || header === false || files.length !== 1 || /[\\/]part-[^\\/]*$/.test(files[0].path)) return;
  const message = `${files[0].path} is empty: it has no header. If it is not meant to have one, pass header: false.`;
  throw new RowcastError("INVALID_FILE", message, { file: files[0].path });
}
