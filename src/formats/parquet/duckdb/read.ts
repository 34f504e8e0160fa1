import { concatenated, numbered, partitionSql, type ReachableFile } from "../../../engines/duckdb/read/files.js";
import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import type { Scan, Session } from "../../../engines/duckdb/session.js";
import type { TimeBound } from "../../../engines/duckdb/time-bounds.js";
import { RowcastError } from "../../../errors/error.js";
import { type Field, LONG, STRING, TIMESTAMP } from "../../../schema/data-type.js";
import { type BadRow, badRowError, Fault } from "../../rows/fault.js";
import { partitionValue } from "../../rows/partitions.js";
import type { Reading } from "../../rows/reading.js";
import { mergeColumns } from "../merge.js";
import { Binder, type Bound, firstFault } from "./binding.js";
import { unreadable } from "./failures.js";
import { type ParquetGroup, parquetGroups, readParquet } from "./footers.js";
import { inferredType } from "./stored.js";

const BAD_ROW = {
  fields: [
    { name: "file", type: LONG },
    { name: "row", type: LONG },
    { name: "fault", type: STRING },
  ],
  scalar: false,
};

export const parquetReader: DuckDBReader = { describe, scan };

async function describe(files: readonly ReachableFile[], session: Session): Promise<Field[]> {
  const columns = (await parquetGroups(files, session)).flatMap((group) => group.columns);
  const typed = (untypedNulls: boolean): Field[] =>
    columns.map(({ name, stored }) => ({ name, type: inferredType(stored, untypedNulls) }));
  // The first type wins a conflict, so the types of all-null columns are merged last.
  return mergeColumns([...typed(true), ...typed(false)]);
}

/**
 * Columns that the statistics do not prove are checked in a pass of their own, which reads no others.
 * So the SELECT itself holds no check, and DuckDB is free to prune it and to push filters into it.
 */
async function scan(files: readonly ReachableFile[], reading: Reading, session: Session): Promise<Scan> {
  const groups = (await parquetGroups(files, session)).filter(({ empty }) => !empty).flatMap(withoutHiddenIndex);
  if (files.length > 0) session.onFailure((error) => unreadable(error, files));
  const selects: ((bounds: readonly TimeBound[]) => string)[] = [];
  let filesBefore = 0;
  for (const group of groups) {
    const binder = new Binder(group.files[0].path, reading.options.timeZone);
    const bound = boundColumns(group, reading.fields, binder);
    const from = `FROM (${rawRows(group)})`;
    const fault = firstFault(bound.map((column) => column.fault));
    const badRows = `SELECT file, row, ${fault} AS fault ${from} WHERE fault IS NOT NULL`;
    const dirty = fault !== undefined && (await report(badRows, group, binder, reading, session));
    const values = numbered(bound.map(({ value }) => value));
    const select = `SELECT ${values}, file + ${filesBefore} AS p0, row AS p1 ${from}`;
    selects.push((bounds) => {
      const tests = bounds.flatMap((each) => storedBound(group, binder, each));
      if (dirty) tests.push(`${fault} IS NULL`);
      return tests.length > 0 ? `${select} WHERE ${tests.join(" AND ")}` : select;
    });
    filesBefore += group.files.length;
  }
  const within = (bounds: readonly TimeBound[]): Scan =>
    concatenated(
      selects.map((select) => select(bounds)),
      reading.fields,
      2,
    );
  return { ...within([]), within: (bounds) => within(bounds).sql };
}

/** Rewrites a time bound as a predicate on the stored column, if it needs one. */
function storedBound({ columns }: ParquetGroup, binder: Binder, { column, operator, micros }: TimeBound): string[] {
  const index = binder.finder(columns)({ name: column, type: TIMESTAMP }, column, true);
  if (index === undefined || binder.shifts(columns[index].stored)) return [];
  const type = columns[index].stored.sql;
  if (type === "TIMESTAMP WITH TIME ZONE") return [`c${index} ${operator} make_timestamptz(CAST(${micros} AS BIGINT))`];
  const nanos = micros * 1000n;
  const fits = BigInt.asIntN(64, nanos) === nanos;
  return type === "TIMESTAMP_NS" && fits ? [`c${index} ${operator} make_timestamp_ns(CAST(${nanos} AS BIGINT))`] : [];
}

function hides({ columns }: ParquetGroup, virtual: string): boolean {
  return columns.some(({ name }) => name.toLowerCase() === virtual);
}

/** A real column can shadow DuckDB's virtual column for a row's file. Each file is then read separately. */
function withoutHiddenIndex(group: ParquetGroup): ParquetGroup[] {
  return hides(group, "file_index") ? group.files.map((file) => ({ ...group, files: [file] })) : [group];
}

function rawRows(group: ParquetGroup): string {
  const file = group.files.length > 1 ? "CAST(file_index AS BIGINT)" : "0";
  const row = hides(group, "file_row_number") ? "row_number() OVER () - 1" : "file_row_number";
  const columns = group.columns.map((_, i) => `#${i + 1} AS c${i}`);
  return `SELECT ${columns.join(", ")}, ${file} AS file, ${row} AS row FROM ${readParquet(group.files)}`;
}

function boundColumns({ files, columns }: ParquetGroup, fields: readonly Field[], binder: Binder): Bound[] {
  const find = binder.finder(columns);
  return fields.map((field) => {
    const folders = files.map((file) => partitionValue(file, field));
    const index = find(field, field.name, field.type.nullable || !folders.includes(undefined));
    if (index !== undefined)
      return binder.bind(`c${index}`, columns[index].stored, field.type, { path: field.name, depth: 0 });
    const bad = folders.findIndex((value) => value instanceof Fault);
    if (bad < 0) return { value: partitionSql(files, field, "file") };
    const { code, value, reason } = folders[bad] as Fault;
    const [file, column] = [files[bad].path, field.name];
    throw new RowcastError(code, `${file}, column "${column}": ${reason}`, { file, column, value });
  });
}

/** Throws for the first bad row, or rejects them all. Returns whether there were any. */
async function report(
  badRows: string,
  { files }: ParquetGroup,
  binder: Binder,
  { reject }: Reading,
  session: Session,
): Promise<boolean> {
  let found = false;
  for await (const batch of session.stream(reject ? badRows : `${badRows} LIMIT 1`, BAD_ROW)) {
    const rows = (batch as { file: number; row: number; fault: string }[]).map(
      ({ file, row, fault }): BadRow => ({ file: files[file].path, line: row + 1, fault: binder.fault(fault) }),
    );
    if (rows.length === 0) continue;
    if (!reject) throw badRowError(rows[0], "row");
    await reject(rows);
    found = true;
  }
  return found;
}
