import type { DuckDBType } from "@duckdb/node-api";
import { fileList, type ReachableFile, runsOf } from "../../../engines/duckdb/read/files.js";
import type { Session } from "../../../engines/duckdb/session.js";
import { unreadable } from "./failures.js";
import { type Leaf, type Statistics, type StoredField, storedType } from "./stored.js";

/** Consecutive files that have one schema. */
export interface ParquetGroup {
  readonly files: readonly ReachableFile[];
  readonly columns: readonly StoredField[];
  readonly empty: boolean;
}

/** A node of a file's schema. They come depth first. */
interface SchemaElement extends Omit<Leaf, keyof Statistics> {
  readonly children: number;
  /** It has the null type, for which Arrow writes no statistics. */
  readonly untyped: boolean;
  readonly required: boolean;
}

const NO_ROWS: Statistics = { neverNull: true, alwaysNull: true, magnitude: 0, commonEra: true };

/** Writers leave NaN out of their statistics, so without `can_have_nan` a filter would skip its rows. */
export function readParquet(files: readonly ReachableFile[]): string {
  return `read_parquet(${fileList(files)}, hive_partitioning = false, can_have_nan = true)`;
}

/** Reads the footers. A file of no bytes has no rows, as in Spark. */
export async function parquetGroups(all: readonly ReachableFile[], session: Session): Promise<ParquetGroup[]> {
  const files = all.filter(({ size }) => size > 0);
  try {
    const schemas = files.length > 1 ? await schemaHashes(files, session) : undefined;
    const groups: ParquetGroup[] = [];
    // A path that DuckDB reports in another form gets a group of its own.
    for (const run of runsOf(files, ({ location }) => schemas?.get(location) ?? location))
      groups.push(await groupOf(run, session));
    return groups;
  } catch (error) {
    throw unreadable(error as Error, files) ?? error;
  }
}

async function schemaHashes(files: readonly ReachableFile[], session: Session): Promise<Map<string, string>> {
  const element = "(name, type, repetition_type, num_children, converted_type, scale, precision, logical_type)";
  const rows = await session.query<{ path: string; schema: string }>(
    `SELECT file_name AS path, md5(CAST(list(${element} ORDER BY column_id) AS VARCHAR)) AS schema
     FROM parquet_schema(${fileList(files)}) WHERE column_id > 0 GROUP BY file_name`,
  );
  return new Map(rows.map(({ path, schema }) => [path, schema]));
}

function groupOf(files: readonly ReachableFile[], session: Session): Promise<ParquetGroup> {
  return session.withConnection(async (connection) => {
    const rows = async <Row>(sql: string): Promise<Row[]> =>
      (await connection.runAndReadAll(sql)).getRowObjectsJS() as Row[];
    const first = files.slice(0, 1);
    const result = await connection.run(`SELECT * FROM ${readParquet(first)} LIMIT 0`);
    const elements = await rows<SchemaElement>(schemaSql(first));
    const statistics = await rows<Statistics>(statisticsSql(files));
    const types: DuckDBType[] = result.columnTypes();
    const leaves = leavesByColumn(elements, statistics);
    const columns = result.columnNames().map((name, i) => ({ name, stored: storedType(types[i], leaves[i]) }));
    return { files, columns, empty: statistics.length === 0 };
  });
}

function schemaSql(files: readonly ReachableFile[]): string {
  return `SELECT CAST(coalesce(num_children, 0) AS INTEGER) AS children, type = 'INT96' AS int96,
      coalesce(logical_type = 'NullType()', FALSE) AS untyped, repetition_type = 'REQUIRED' AS required,
      CAST(CASE WHEN converted_type = 'DECIMAL' THEN precision
        ELSE TRY_CAST(regexp_extract(logical_type, 'precision=(\\d+)', 1) AS BIGINT) END AS INTEGER) AS precision,
      coalesce(logical_type LIKE 'TimestampType(isAdjustedToUTC=0%', FALSE) AS "localTime"
    FROM parquet_schema(${fileList(files)}) WHERE column_id > 0 ORDER BY column_id`;
}

/** One row for each leaf, in the schema's order. */
function statisticsSql(files: readonly ReachableFile[]): string {
  const bound = (side: string): string => `coalesce(abs(TRY_CAST(stats_${side}_value AS DOUBLE)), 'inf')`;
  const inEra = (side: string): string => String.raw`regexp_matches(stats_${side}_value, '^\d{4}-[^(]*$')`;
  // Inside a list, DuckDB's writer counts some nulls twice.
  const vacant = "(stats_null_count >= num_values AND stats_min_value IS NULL AND stats_min IS NULL)";
  return `SELECT bool_and(coalesce(stats_null_count = 0, FALSE)) AS "neverNull",
      bool_and(coalesce(${vacant}, FALSE)) AS "alwaysNull",
      max(CASE WHEN ${vacant} THEN 0 ELSE greatest(${bound("min")}, ${bound("max")}) END) AS magnitude,
      bool_and(coalesce(${vacant} OR ${inEra("min")} AND ${inEra("max")}, FALSE)) AS "commonEra"
    FROM parquet_metadata(${fileList(files)}) WHERE row_group_num_rows > 0 GROUP BY column_id ORDER BY column_id`;
}

function leavesByColumn(elements: readonly SchemaElement[], statistics: readonly Statistics[]): Leaf[][] {
  let [element, leaf] = [0, 0];
  const subtree = (underRequired: boolean): Leaf[] => {
    const { children, untyped, required, ...facts } = elements[element++];
    const alwaysPresent = underRequired && required;
    if (children > 0) return Array.from({ length: children }, () => subtree(alwaysPresent)).flat();
    const proven = statistics[leaf++] ?? NO_ROWS;
    return [
      { ...facts, ...proven, neverNull: alwaysPresent || proven.neverNull, alwaysNull: untyped || proven.alwaysNull },
    ];
  };
  const columns: Leaf[][] = [];
  while (element < elements.length) columns.push(subtree(true));
  return columns;
}
