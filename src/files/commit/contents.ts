import { RowcastError } from "../../errors/error.js";
import { FORMATS, formatOfName } from "../../formats/table.js";
import type { FileFormat } from "../../plan/nodes.js";
import { isPartitionFolder, partitionColumnsOf } from "../partition-names.js";
import { isHidden, WORK_PREFIX } from "../store/store.js";

const EXTENSIONS = Object.values(FORMATS).flatMap(({ extensions }) => extensions);
/** A part as rowcast, Spark, Hive or DuckDB names it. */
const PART = new RegExp(`^(part[-_.]?\\d.*|data_\\d+)\\.(${EXTENSIONS.join("|")})(\\.\\w+)?$`, "i");
/** What Spark and Hadoop keep beside parts. It describes the parts, so it is removed with them. */
const METADATA =
  /^(_SUCCESS|_metadata|_common_metadata|_(committed|started)_.*|\..*\.crc|_temporary\/|_spark_metadata\/|\.spark-staging-.*\/)$/;
/** What desktops and version control leave in any folder. An overwrite neither removes it nor fails on it. */
const IGNORED = /^(\.DS_Store|\.gitkeep|\.gitignore|Thumbs\.db|desktop\.ini)$/;

export type Role = "part" | "metadata" | "ignored" | "foreign";

/** Classifies a file in a dataset folder by its relative name. */
export function roleOf(name: string): Role {
  const folders = name.split(/\/(?=.)/);
  const base = folders.pop() as string;
  if (base.startsWith(WORK_PREFIX) || IGNORED.test(base)) return "ignored";
  if (!folders.every(isPartitionFolder)) return "foreign";
  if (METADATA.test(base)) return "metadata";
  return PART.test(base) || (!isHidden(base) && /\.parquet$/i.test(base)) ? "part" : "foreign";
}

export function foreignFiles(folder: string, names: readonly string[]): RowcastError {
  const listed = names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
  const message = `Will not overwrite ${folder}: it holds files that are not a dataset's (${listed}). Move them, or write to another folder.`;
  return new RowcastError("FOREIGN_FILES", message, { file: folder });
}

export function conflict(path: string, what: string): RowcastError {
  const message = `Nothing was written to ${path}: another writer ${what} meanwhile. Run the job again.`;
  return new RowcastError("WRITE_CONFLICT", message, { file: path });
}

export function outputExists(path: string): RowcastError {
  return new RowcastError(
    "OUTPUT_EXISTS",
    `${path} already exists. Write to another path, or pass mode: "overwrite", "append" or "ignore".`,
    { file: path },
  );
}

/** An append must leave a folder that reads as one table. */
export function requireSameLayout(
  folder: string,
  parts: readonly string[],
  format: FileFormat,
  partitionBy: readonly string[],
): void {
  for (const name of parts) {
    const columns = partitionColumnsOf(name);
    const sameColumns = columns.join("/").toLowerCase() === partitionBy.join("/").toLowerCase();
    if ((formatOfName(name) ?? format) !== format)
      throw mismatch(folder, `it holds ${formatOfName(name)}, not ${format}`);
    if (!sameColumns) throw mismatch(folder, `it needs partitionBy: ${JSON.stringify(columns)}`);
  }
}

function mismatch(folder: string, reason: string): RowcastError {
  return new RowcastError("SCHEMA_MISMATCH", `Cannot append to ${folder}: ${reason}.`, { file: folder });
}
