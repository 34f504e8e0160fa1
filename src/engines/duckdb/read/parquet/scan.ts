import { RowcastError } from "../../../../errors/error.js";
import { type BadRow, badRowError, Fault } from "../../../../formats/rows/fault.js";
import { unionByName } from "../../../../formats/rows/names.js";
import { partitionValue } from "../../../../formats/rows/partitions.js";
import type { Reading } from "../../../../formats/rows/reading.js";
import { commonType } from "../../../../schema/common-type.js";
import { type Field, LONG, loosened, STRING } from "../../../../schema/data-type.js";
import type { Scan, Session } from "../../session.js";
import { concatenated, numbered, partitionSql, type ReachableFile } from "../files.js";
import { Binder, type Bound, firstFault } from "./binding.js";
import { type ParquetGroup, parquetGroups, readParquet, unreadable } from "./footers.js";
import { learntType } from "./stored.js";

const BAD_ROW = {
  fields: [
    { name: "file", type: LONG },
    { name: "row", type: LONG },
    { name: "fault", type: STRING },
  ],
  scalar: false,
};

export async function describeParquet(files: readonly ReachableFile[], session: Session): Promise<Field[]> {
  const columns = (await parquetGroups(files, session)).flatMap((group) => group.columns);
  const fields = columns.map(({ name, stored, proof }) => ({ name, type: learntType(stored, proof.magnitude) }));
  return unionByName(fields, ({ name, type }, other) => ({
    name,
    type: loosened(commonType(type, other.type) ?? type),
  }));
}

/**
 * Columns that the footers cannot vouch for are checked in a pass of their own, which reads no others.
 * So the SELECT itself holds no check, and DuckDB is free to prune it and to push filters into it.
 */
export async function scanParquet(files: readonly ReachableFile[], reading: Reading, session: Session): Promise<Scan> {
  const groups = (await parquetGroups(files, session)).filter(({ empty }) => !empty).flatMap(withoutHiddenIndex);
  if (files.length > 0) session.onFailure((error) => unreadable(error, files));
  const selects: string[] = [];
  let filesBefore = 0;
  for (const group of groups) {
    const binder = new Binder(group.files[0].path);
    const bound = boundColumns(group, reading.fields, binder);
    const from = `FROM (${rawRows(group)})`;
    const fault = firstFault(bound.map((column) => column.fault));
    const badRows = `SELECT file, row, ${fault} AS fault ${from} WHERE fault IS NOT NULL`;
    const dirty = fault !== undefined && (await report(badRows, group, binder, reading, session));
    const values = numbered(bound.map(({ value }) => value));
    selects.push(
      `SELECT ${values}, file + ${filesBefore} AS p0, row AS p1 ${from}${dirty ? ` WHERE ${fault} IS NULL` : ""}`,
    );
    filesBefore += group.files.length;
  }
  return concatenated(selects, reading.fields, 2);
}

function hides({ columns }: ParquetGroup, virtual: string): boolean {
  return columns.some(({ name }) => name.toLowerCase() === virtual);
}

/** A real column can hide the one in which DuckDB tells a row's file. Then each file is read alone. */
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
    if (index !== undefined) {
      const { stored, proof } = columns[index];
      return binder.bind(`c${index}`, stored, field.type, { path: field.name, proof, depth: 0 });
    }
    const bad = folders.findIndex((value) => value instanceof Fault);
    if (bad < 0) return { value: partitionSql(files, field, "file") };
    const { code, value, reason } = folders[bad] as Fault;
    const [file, column] = [files[bad].path, field.name];
    throw new RowcastError(code, `${file}, column "${column}": ${reason}`, { file, column, value });
  });
}

/** Throws for the first bad row, or rejects them all. It tells whether there were any. */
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
