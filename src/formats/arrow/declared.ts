// Binds Arrow's columns to a declared schema, by the same rules as for Parquet.
import { RowcastError } from "../../errors/error.js";
import { isTemporal } from "../../schema/common-type.js";
import { type DataType, type Field, isFloating, isNumeric, type Row, typeName } from "../../schema/data-type.js";
import { setField } from "../../schema/fields.js";
import { dateToDays, daysToDate, MILLIS_PER_DAY, subMillisOf } from "../../schema/time.js";
import { absent, Fault, invalid, misfit } from "../rows/fault.js";
import { missingColumn, nameFinder } from "../rows/names.js";
import { numberOf } from "../spellings/numbers.js";

const LABEL = "The Arrow data";

/** Returns the declared value for a stored one, or a Fault. */
type Convert = (value: never) => unknown;

export function declaredRows(rows: readonly Row[], stored: readonly Field[], declared: readonly Field[]): Row[] {
  const convert = record(stored, declared, "");
  return rows.map((row, index) => {
    const result = convert(row);
    if (!(result instanceof Fault)) return result;
    const { code, column, value, reason } = result;
    const line = index + 1;
    throw new RowcastError(code, `${LABEL}, row ${line}, column "${column}": ${reason}`, { line, column, value });
  });
}

/** For each declared field, the index of the stored one. A field that may be null may be absent. */
export function boundIndexes(
  names: readonly string[],
  declared: readonly Field[],
  prefix = "",
): (number | undefined)[] {
  const find = nameFinder(names);
  return declared.map(({ name, type }) => {
    const index = find(name).at(0);
    if (index !== undefined || type.nullable) return index;
    throw missingColumn(LABEL, prefix + name, names, "Correct the schema, or declare the column .nullable().");
  });
}

function record(stored: readonly Field[], declared: readonly Field[], prefix: string): (row: Row) => Row | Fault {
  const names = stored.map(({ name }) => name);
  const members = boundIndexes(names, declared, prefix).map((index, i) => {
    const { name, type } = declared[i];
    if (index === undefined) return { name, read: () => null };
    const convert = nullable(stored[index].type, type, prefix + name);
    return { name, read: (row: Row) => convert(row[names[index]]) };
  });
  return (row) => {
    const result: Row = {};
    for (const { name, read } of members) {
      const value = read(row);
      if (value instanceof Fault) return value.within(name);
      setField(result, name, value);
    }
    return result;
  };
}

function nullable(from: DataType, to: DataType, path: string): (value: unknown) => unknown {
  const [convert, missing] = [present(from, to, path), absent(to)];
  return (value) => (value === null ? missing : convert(value as never));
}

function present(from: DataType, to: DataType, path: string): Convert {
  if (from.kind === "struct" && to.kind === "struct") return record(from.fields, to.fields, `${path}.`);
  if (from.kind === "array" && to.kind === "array") return list(from.element, to.element, path);
  if (from.kind === "map" && to.kind === "map") {
    const [keysOf, valuesOf] = [list(from.key, to.key, path), list(from.value, to.value, path)];
    return (map: Map<unknown, unknown>) => {
      const [keys, values] = [keysOf([...map.keys()]), valuesOf([...map.values()])];
      if (keys instanceof Fault) return keys;
      return values instanceof Fault ? values : new Map(keys.map((key, i) => [key, values[i]]));
    };
  }
  if (from.kind === "string" && to.kind === "string")
    return (text: string) => (to.values?.includes(text) === false ? misfit(text, to) : text);
  const same = from.kind === to.kind && to.kind !== "decimal";
  if (same || (isFloating(from) && isFloating(to))) return (value) => value;
  if (isNumeric(from) && isNumeric(to)) return (value: number | bigint | string) => numberOf(String(value), to, value);
  if (isTemporal(from) && isTemporal(to))
    return (value: string | Date) => {
      if (typeof value === "string") return new Date(dateToDays(value) * MILLIS_PER_DAY);
      const days = value.getTime() / MILLIS_PER_DAY;
      return Number.isInteger(days) && subMillisOf(value) === 0 ? daysToDate(days) : misfit(value, to);
    };
  // The mismatch is reported only at a non-null value, since a writer may give an all-null column any type.
  const problem = `is stored as ${typeName(from)}, but declared ${typeName(to)}. Declare it as it is stored, and cast it after reading.`;
  return (value) => invalid(value, problem, "TYPE_MISMATCH");
}

function list(from: DataType, to: DataType, path: string): (items: unknown[]) => unknown[] | Fault {
  const convert = nullable(from, to, `${path}[]`);
  return (items) => {
    const result = items.map(convert);
    const bad = result.findIndex((item) => item instanceof Fault);
    return bad < 0 ? result : (result[bad] as Fault).within(`[${bad}]`);
  };
}
