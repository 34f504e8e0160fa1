import { RowcastError } from "../../../../errors/error.js";
import type { Session } from "../../session.js";
import { fileList, type ReachableFile, runsOf } from "../files.js";
import { type Stored, type StoredField, storedType } from "./stored.js";

/** What the statistics prove of every value under one column. Without statistics nothing is proved. */
export interface Proof {
  readonly neverNull: boolean;
  readonly alwaysNull: boolean;
  /** The greatest magnitude of its whole numbers, if that is known. */
  readonly magnitude: number | undefined;
  /** A date or timestamp is known to be infinite, or outside the years 1 to 9999. */
  readonly remote: boolean;
}

export interface StoredColumn extends StoredField {
  readonly proof: Proof;
}

/** Files in a row that have one schema. */
export interface ParquetGroup {
  readonly files: readonly ReachableFile[];
  readonly columns: readonly StoredColumn[];
  readonly empty: boolean;
}

interface Leaf {
  readonly path: string;
  readonly neverNull: boolean;
  readonly alwaysNull: boolean;
  readonly magnitude: number | null;
  readonly remote: boolean;
}

export function readParquet(files: readonly ReachableFile[]): string {
  return `read_parquet(${fileList(files)}, hive_partitioning = false)`;
}

/** Reads the footers. A file of no bytes has no rows, as in Spark. */
export async function parquetGroups(all: readonly ReachableFile[], session: Session): Promise<ParquetGroup[]> {
  const files = all.filter(({ size }) => size > 0);
  const schemas = files.length > 1 ? await explained(files, session, schemasOf) : undefined;
  const groups: ParquetGroup[] = [];
  // A path that DuckDB spells in another way gets a group of its own.
  for (const run of runsOf(files, ({ location }) => schemas?.get(location) ?? location))
    groups.push(await explained(run, session, groupOf));
  return groups;
}

async function schemasOf(files: readonly ReachableFile[], session: Session): Promise<Map<string, string>> {
  const element = "(name, type, repetition_type, num_children, converted_type, scale, precision, logical_type)";
  const rows = await session.query<{ path: string; schema: string }>(
    `SELECT file_name AS path, md5(CAST(list(${element} ORDER BY column_id) AS VARCHAR)) AS schema
     FROM parquet_schema(${fileList(files)}) WHERE column_id > 0 GROUP BY file_name`,
  );
  return new Map(rows.map(({ path, schema }) => [path, schema]));
}

async function groupOf(files: readonly ReachableFile[], session: Session): Promise<ParquetGroup> {
  const fields = await session.withConnection(async (connection) => {
    const result = await connection.run(`SELECT * FROM ${readParquet(files.slice(0, 1))} LIMIT 0`);
    return result.columnNames().map((name, i): StoredField => ({ name, stored: storedType(result.columnType(i)) }));
  });
  const bound = (side: string): string => `abs(TRY_CAST(stats_${side}_value AS DOUBLE))`;
  const ordinary = (side: string): string => String.raw`regexp_matches(stats_${side}_value, '^\d{4}-[^(]*$')`;
  const leaves = await session.query<Leaf>(
    `SELECT path_in_schema AS path,
       bool_and(coalesce(stats_null_count = 0, FALSE)) AS "neverNull",
       bool_and(coalesce(stats_null_count = num_values, FALSE)) AS "alwaysNull",
       max(CASE WHEN type NOT IN ('INT32', 'INT64') OR stats_null_count = num_values THEN 0
         WHEN regexp_matches(stats_min_value, '^\\d+-') THEN 0
         ELSE greatest(coalesce(${bound("min")}, 'inf'), coalesce(${bound("max")}, 'inf')) END) AS magnitude,
       bool_or(coalesce(NOT (${ordinary("min")} AND ${ordinary("max")}), FALSE)) AS remote
     FROM parquet_metadata(${fileList(files)}) WHERE row_group_num_rows > 0 GROUP BY path`,
  );
  const byPath = new Map(leaves.map((leaf) => [leaf.path, [leaf]]));
  const under = (name: string, stored: Stored): Leaf[] =>
    stored.parts ? leaves.filter(({ path }) => path.startsWith(`${name}, `)) : (byPath.get(name) ?? []);
  const columns = fields.map((field) => ({ ...field, proof: proofOf(under(field.name, field.stored), field.stored) }));
  return { files, columns, empty: leaves.length === 0 };
}

function proofOf(leaves: readonly Leaf[], stored: Stored): Proof {
  const known = leaves.length > 0;
  const magnitude = Math.max(...leaves.map((leaf) => leaf.magnitude ?? Number.POSITIVE_INFINITY));
  return {
    neverNull: known && leaves.every((leaf) => leaf.neverNull),
    alwaysNull: known && !stored.parts && leaves[0].alwaysNull,
    magnitude: Number.isFinite(magnitude) ? magnitude : undefined,
    remote: leaves.some((leaf) => leaf.remote),
  };
}

/** Runs work on several files. If it fails, the error names the file that DuckDB cannot read. */
async function explained<Result>(
  files: readonly ReachableFile[],
  session: Session,
  work: (files: readonly ReachableFile[], session: Session) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(files, session);
  } catch (error) {
    throw unreadable(error as Error, files) ?? error;
  }
}

export function unreadable(error: Error, files: readonly ReachableFile[]): RowcastError | undefined {
  const { cause } = error;
  const said = String(cause);
  if (!(error instanceof RowcastError) || error.code !== "ENGINE_FAILED") return undefined;
  if (!/parquet|magic bytes|TProtocol|thrift|decompress|snappy|zstd/i.test(said) || /HTTP/.test(said)) return undefined;
  const file = files.length === 1 ? files[0].path : files.find(({ location }) => said.includes(location))?.path;
  const subject = file ?? `One of the ${files.length} files from ${files[0].path} on`;
  const message = `${subject} is not a Parquet file, or is damaged or cut short. For text, use read.csv or read.json.`;
  return new RowcastError("INVALID_FILE", message, { file, cause });
}
