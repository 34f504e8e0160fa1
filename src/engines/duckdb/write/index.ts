import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { WriteResult } from "../../../../types/options.js";
import { RowcastError } from "../../../errors/error.js";
import { commitFile } from "../../../files/commit/file.js";
import { commitFolder, type Staging } from "../../../files/commit/folder.js";
import { partName } from "../../../files/partition-names.js";
import { storeFor } from "../../../files/store/index.js";
import { localStore } from "../../../files/store/local.js";
import { forEachLimited, storageFailure } from "../../../files/store/store.js";
import { csvWriter } from "../../../formats/csv/duckdb/write.js";
import { jsonWriter } from "../../../formats/json/duckdb/write.js";
import { parquetWriter } from "../../../formats/parquet/duckdb/write.js";
import { TextSql } from "../../../formats/spellings/duckdb/write.js";
import { FORMATS, formatOfName } from "../../../formats/table.js";
import { xlsxWriter } from "../../../formats/xlsx/duckdb/write.js";
import type { FileFormat, Plan } from "../../../plan/nodes.js";
import type { WriteRequest } from "../../backend.js";
import { commitOf } from "../../commit-request.js";
import type { Dialect } from "../../sql/dialect.js";
import { describe } from "../read/index.js";
import type { Session } from "../session.js";
import { type DuckDBWriter, PRESENT } from "./copy.js";

const WRITERS: Readonly<Record<FileFormat, DuckDBWriter>> = {
  csv: csvWriter,
  json: jsonWriter,
  parquet: parquetWriter,
  xlsx: xlsxWriter,
};

interface Rows {
  readonly dialect: Dialect;
  /** The SQL of the rows. It is asked for only once the mode allows the write, since it may run closures. */
  query(): Promise<string>;
}

export async function write(source: Rows, plan: Plan, request: WriteRequest, session: Session): Promise<WriteResult> {
  const { format, path } = request;
  const commit = commitOf(plan, request, session.run, (source) => describe(source, session));
  let rows = 0;
  const copy = async (target: string, { options }: WriteRequest): Promise<void> => {
    const partitions = commit.partitionBy;
    const fields = plan.fields.filter((field) => !partitions.includes(field));
    const [query, text] = [await source.query(), new TextSql(source.dialect)];
    rows = await WRITERS[format]({ query, fields, partitions, options, target, text, session }).catch(
      (error: Error) => {
        const reason = /^IO Error: .*(write|create|open) (file|directory).*\.rowcast-.*": (.*)/.exec(
          String((error.cause as Error | undefined)?.message),
        );
        throw reason ? storageFailure("write", path, error.cause, `${reason[3]}. The old output is as it was.`) : error;
      },
    );
  };
  const store = storeFor(path);
  // Spark's folders often have a file's name.
  const isFile = formatOfName(path) !== undefined && !(await store.stat(await store.resolve(path)))?.folder;
  const resolved = isFile ? withOptionsFromName(request) : request;
  const written = isFile
    ? await commitFile(path, commit, (file) => copy(file, resolved))
    : await commitFolder(path, commit, (staging) => stageParts(staging, request, (target) => copy(target, request)));
  return { rows: written ? rows : 0 };
}

/** A file's name tells its delimiter and compression. It must not contradict the call. */
function withOptionsFromName(request: WriteRequest): WriteRequest {
  const { format, path, options } = request;
  const invalid = (fault: string): RowcastError =>
    new RowcastError("INVALID_ARGUMENT", `Cannot write ${path}: ${fault}.`, { file: path });
  if (formatOfName(path) !== format)
    throw invalid(`its name says ${formatOfName(path)}, but the call is write.${format}`);
  const zipped = /\.gz$/i.test(path);
  const { compression = zipped ? "gzip" : undefined, delimiter = /\.tsv(\.gz)?$/i.test(path) ? "\t" : undefined } =
    options;
  if (zipped ? compression !== "gzip" : compression === "gzip" && !FORMATS[format].binary)
    throw invalid('a name ends in .gz exactly if the compression is "gzip"');
  return { ...request, options: { ...options, compression, delimiter } };
}

async function stageParts(
  { path, store, scratch }: Staging,
  { format, options }: WriteRequest,
  copy: (target: string) => Promise<void>,
): Promise<string[]> {
  const { partitionBy = [], compression, signal } = options;
  const made = join(scratch, "output");
  await copy(made);
  // Names rise with time, so that appended rows are read after the older ones.
  const stem = `part-${Date.now()}-${randomBytes(6).toString("hex")}`;
  const extension = `.${format}${compression === "gzip" && !FORMATS[format].binary ? ".gz" : ""}`;
  const names = partitionBy.length === 0 ? [""] : (await localStore.list(made)).map(({ name }) => name);
  names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const parts = names.map((name, index) => {
    const values = name.split("/").map((folder) => decodeURIComponent(folder.slice(folder.indexOf("=") + 1)));
    const partitions = partitionBy.map(
      (column, level) => [column, values[level].startsWith(PRESENT) ? values[level].slice(1) : null] as const,
    );
    return { name, part: partName(partitions, `${stem}-${String(index).padStart(5, "0")}`, extension) };
  });
  await forEachLimited(parts, ({ name, part }) =>
    store.publish(localStore.join(made, name), store.join(path, part), { signal }),
  );
  return parts.map(({ part }) => part);
}
