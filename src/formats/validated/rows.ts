// A Standard Schema is JavaScript, so a read that has one runs in this process, whatever its engine.

import type { DataFile } from "../../files/listing.js";
import type { FileFormat, FileSource, ScanNode } from "../../plan/nodes.js";
import { containsKind, type Field, type Row } from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import { csvFilesRows } from "../csv/file.js";
import { jsonRows } from "../json/file.js";
import type { BadRow } from "../rows/fault.js";
import { Fault } from "../rows/fault.js";
import type { ListedSource } from "../rows/listed-source.js";
import { type Reading, sorted } from "../rows/reading.js";
import { openRejects } from "../rows/rejects.js";
import { FILE_COLUMN } from "../rows/source.js";
import { sourceFiles } from "../sources/files.js";
import { xlsxRows } from "../xlsx/rows.js";
import type { Validation } from "./schema.js";

/** The engine that reads the formats which JavaScript does not. */
export interface Scanner {
  batches(plan: ScanNode, run: { signal?: AbortSignal | undefined }): AsyncIterable<readonly unknown[]>;
  describe(source: FileSource, run: { signal?: AbortSignal | undefined }): Promise<readonly Field[]>;
}

type RowReader = (
  files: readonly DataFile[],
  reading: Reading,
  source: FileSource,
  engine: Scanner,
) => AsyncIterable<Row[]>;

const READERS: Readonly<Record<FileFormat, RowReader>> = {
  csv: csvFilesRows,
  async *json(files, reading) {
    for (const file of files) yield* jsonRows(file, reading);
  },
  parquet: engineRows,
  xlsx: xlsxRows,
};

/** The schema's output for each row of a scan. `action` is the same object for all passes of one action. */
export async function* validatedRows(
  scan: ScanNode,
  { optional, needed, validate }: Validation,
  engine: Scanner,
  signal: AbortSignal | undefined,
  action: object | undefined,
): AsyncGenerator<Row[]> {
  const { source, fields } = scan;
  const { options } = source;
  const files = await sourceFiles(source, signal);
  const reject = await openRejects(scan, files, { action });
  const withFile = (row: Row): unknown => {
    const result = validate(row);
    return result instanceof Fault ? result : { ...(result as Row), [FILE_COLUMN]: row[FILE_COLUMN] };
  };
  const check = options.fileColumn === undefined ? validate : withFile;
  const reading = { fields, declared: true, optional, needed, options, signal, reject, validate: check };
  yield* READERS[source.format](files, reading, source, engine);
}

/** Reads one file at a time on the engine, and numbers the rows here, counting those that it rejected. */
async function* engineRows(
  files: readonly DataFile[],
  reading: Reading,
  whole: FileSource,
  engine: Scanner,
): AsyncGenerator<Row[]> {
  const { signal, reject } = reading;
  for (const file of files) {
    const setAside = new Map<number, BadRow>();
    const keep = (rows: readonly BadRow[]): void => {
      for (const row of rows) setAside.set(row.line, row);
    };
    const source: ListedSource = { ...whole, files: [file], reject: reject && keep };
    const isOpen = ({ type }: Field): boolean => containsKind(type, "opaque") || containsKind(type, "map");
    const stored = reading.fields.some(isOpen) ? await engine.describe(source, { signal }) : [];
    const fields = reading.fields.flatMap((field) => {
      if (!isOpen(field)) return field;
      const found = findField(stored, field.name);
      return found ? { name: field.name, type: found.type } : [];
    });
    let line = 0;
    const check = async (batch: readonly Row[]): Promise<Row[]> => {
      const [places, results]: [{ line: number }[], (Row | Fault)[]] = [[], []];
      for (let i = 0; i < batch.length || setAside.has(line + 1); ) {
        places.push({ line: ++line });
        results.push(setAside.get(line)?.fault ?? batch[i++]);
        setAside.delete(line);
      }
      const { rows, bad } = sorted(file.path, places, results, reading, "row");
      if (bad.length > 0) await reject?.(bad);
      return rows;
    };
    for await (const batch of engine.batches(
      { kind: "scan", source, fields, scalar: false, declared: true },
      { signal },
    ))
      yield await check(batch as Row[]);
    await check([]);
  }
}
