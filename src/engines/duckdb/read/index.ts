import { noteScan } from "../../../files/commit/cached-inputs.js";
import { csvReader } from "../../../formats/csv/duckdb/read.js";
import { jsonReader } from "../../../formats/json/duckdb/read.js";
import { parquetReader } from "../../../formats/parquet/duckdb/read.js";
import { withPartitions } from "../../../formats/rows/partitions.js";
import { openRejects } from "../../../formats/rows/rejects.js";
import { sourceFiles } from "../../../formats/sources/files.js";
import { FORMATS } from "../../../formats/table.js";
import { xlsxReader } from "../../../formats/xlsx/duckdb/read.js";
import type { FileFormat, FileSource, ScanNode } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import type { Scan, Session } from "../session.js";
import { reachable } from "./files.js";
import type { DuckDBReader } from "./reader.js";

const READERS: Readonly<Record<FileFormat, DuckDBReader>> = {
  csv: csvReader,
  json: jsonReader,
  parquet: parquetReader,
  xlsx: xlsxReader,
};

/** SQL for the checked rows of a source's files. */
export async function openScan({ source, fields, declared }: ScanNode, session: Session): Promise<Scan> {
  const listed = await sourceFiles(source, session.run.signal);
  noteScan(session.run, source, listed);
  const files = await reachable(listed, session);
  const reject = await openRejects({ source, fields }, files, session.run);
  const reading = { fields, declared, options: source.options, signal: session.run.signal, reject };
  return READERS[source.format].scan(files, reading, session, source);
}

/** The columns of all the files, in the order in which they first appear. */
export async function describe(source: FileSource, session: Session): Promise<readonly Field[]> {
  const files = await reachable(await sourceFiles(source, session.run.signal), session);
  const fields = await READERS[source.format].describe(files, session, source);
  return withPartitions(fields, files, FORMATS[source.format].typedPartitions);
}
