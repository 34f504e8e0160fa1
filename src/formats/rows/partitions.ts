import type { DataFile } from "../../files/listing.js";
import { folderValuesOf } from "../../files/partition-names.js";
import type { DataType, Field } from "../../schema/data-type.js";
import { DATE, INT, STRING, withNullable } from "../../schema/data-type.js";
import { dateToDays } from "../../schema/time.js";
import { Conventions } from "../spellings/conventions.js";
import { scalarReader } from "../spellings/scalars.js";
import { absent, Fault } from "./fault.js";
import { nameKey } from "./names.js";

/** What the parsers need to know of a file besides its text. */
export type NamedFile = Pick<DataFile, "path" | "partitions" | "stored">;

/** The value or Fault that a `name=value` folder above the file gives the field; `undefined` if there is none. */
export function partitionValue(file: NamedFile, { name, type }: Field): unknown {
  // An upload's name comes from its sender, and is never treated as a path.
  const folders = file.stored === undefined ? folderValuesOf(file) : Object.entries(file.partitions);
  const entry = folders.find(([folder]) => nameKey(folder) === nameKey(name));
  if (!entry) return undefined;
  const value = entry[1] === null ? absent(type) : scalarReader(type, new Conventions({}, "alone"))(entry[1]);
  return value instanceof Fault ? value.advising("The value comes from the name of a folder.") : value;
}

/** The fields, and after them the partition columns that they lack. With `typed`, whole numbers and dates are recognised. */
export function withPartitions(fields: readonly Field[], files: readonly DataFile[], typed: boolean): Field[] {
  const taken = new Set(fields.map(({ name }) => nameKey(name)));
  const columns = new Map<string, { name: string; values: string[] }>();
  for (const [name, value] of files.flatMap((file) => Object.entries(file.partitions))) {
    if (taken.has(nameKey(name))) continue;
    const column = columns.get(nameKey(name)) ?? { name, values: [] };
    columns.set(nameKey(name), column);
    if (value !== null) column.values.push(value);
  }
  const added = [...columns.values()].map(({ name, values }) => ({
    name,
    type: withNullable(typed && values.length > 0 ? typeOf(values) : STRING),
  }));
  return [...fields, ...added];
}

function typeOf(values: readonly string[]): DataType {
  if (values.every((value) => /^(?:0|-?[1-9]\d{0,8})$/.test(value))) return INT;
  return values.every((value) => /^\d{4}-\d\d-\d\d$/.test(value) && !Number.isNaN(dateToDays(value))) ? DATE : STRING;
}
