import type { CsvReadOptions } from "../../../types/options.js";
import type { DataFile } from "../../files/listing.js";
import type { Row } from "../../schema/data-type.js";
import { checkedRows, type Reading } from "../rows/reading.js";
import { TextFile } from "../text/file.js";
import { splitText } from "../text/splitter.js";
import { csvSource } from "./rows.js";
import { bindHead, type CsvHead, type CsvTable, HeadSample, headerNames, requireSomeTable } from "./table.js";

export interface CsvFile {
  readonly file: DataFile;
  readonly gzip: boolean;
}

/** Reads the start of a file. Undefined if it holds no table. */
export async function csvHead(
  file: DataFile,
  options: CsvReadOptions,
  declared?: readonly string[],
): Promise<(CsvHead & CsvFile) | undefined> {
  const text = new TextFile(file, options.encoding);
  const sample = new HeadSample(options);
  for await (const chunk of text.chunks()) if (sample.add(chunk)) break;
  const head = sample.head(file, text, declared);
  return head && { ...head, file, gzip: text.gzip };
}

/** Detects a file's dialect and binds its header. Undefined if it holds no table. */
export async function csvTable(file: DataFile, reading: Reading): Promise<(CsvTable & CsvFile) | undefined> {
  const head = await csvHead(file, reading.options, headerNames(file, reading));
  return head && bindHead(head, reading);
}

/** The checked rows of a file. */
export function csvRows(table: CsvTable & CsvFile, reading: Reading): AsyncIterable<Row[]> {
  const { file } = table;
  const chunks = (): AsyncIterable<string> => new TextFile(file, reading.options.encoding).chunks();
  return checkedRows(
    csvSource(table, reading, (splitter) => splitText(file.path, chunks(), splitter)),
    reading,
  );
}

/** The checked rows of each file in turn. */
export async function* csvFilesRows(files: readonly DataFile[], reading: Reading): AsyncGenerator<Row[]> {
  let found = false;
  for (const file of files) {
    const table = await csvTable(file, reading);
    found ||= table !== undefined;
    if (table) yield* csvRows(table, reading);
  }
  requireSomeTable(files, found, reading.options);
}
