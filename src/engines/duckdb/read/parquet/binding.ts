import { RowcastError } from "../../../../errors/error.js";
import { absent, Fault, invalid, misfit } from "../../../../formats/rows/fault.js";
import { missingColumn, nameFinder } from "../../../../formats/rows/names.js";
import { numberOf } from "../../../../formats/spellings/numbers.js";
import { isTemporal } from "../../../../schema/common-type.js";
import {
  type DataType,
  type Field,
  isIntegral,
  isNumeric,
  MAX_INT,
  type StructType,
  typeName,
} from "../../../../schema/data-type.js";
import { duckdb } from "../../dialect.js";
import { quoteText } from "../../quote.js";
import type { Proof } from "./footers.js";
import type { Stored, StoredField } from "./stored.js";

/** A stored value as a declared one. */
export interface Bound {
  readonly value: string;
  /** Text that `Binder.fault` explains, or null for a good value. It is absent if no value can be bad. */
  readonly fault?: string | undefined;
}

interface Place {
  readonly path: string;
  readonly proof: Proof;
  readonly depth: number;
}

/** A condition that marks a value as bad, and the fault for the value's text. */
type Check = readonly [condition: string, explain: (text: string) => Fault];

/** The years that a JavaScript Date holds, roughly. */
const TIME_RANGE = "BETWEEN '200000-01-01 (BC)' AND '200000-01-01'";

/** Writes the SQL that converts and checks the columns of files with one schema. */
export class Binder {
  private readonly explanations: ((text: string) => Fault)[] = [];

  constructor(private readonly file: string) {}

  /** The index of the stored field for a declared one. One that may be null may also be absent, as after a schema change. */
  finder(stored: readonly StoredField[]): (field: Field, path: string, optional?: boolean) => number | undefined {
    const names = stored.map(({ name }) => name);
    const find = nameFinder(names);
    return ({ name, type }, path, optional = type.nullable) => {
      const index = find(name).at(0);
      if (index !== undefined || optional) return index;
      throw missingColumn(this.file, path, names, "Correct the schema, or declare the column .nullable().");
    };
  }

  bind(sql: string, stored: Stored, type: DataType, place: Place): Bound {
    const nothing = place.proof.alwaysNull || stored.sql === '"NULL"' || stored.sql === "SQLNULL";
    const inner = nothing ? { value: duckdb.literal(null, type) } : this.present(sql, stored, type, place);
    if (type.nullable || place.proof.neverNull) return inner;
    const missing = this.faultSql(sql, place, [`${sql} IS NULL`, () => absent(type) as Fault]);
    return { value: inner.value, fault: firstFault([missing, inner.fault]) };
  }

  fault(text: string): Fault {
    const colon = text.indexOf(":");
    return this.explanations[Number(text.slice(0, colon))](text.slice(colon + 1));
  }

  private present(sql: string, stored: Stored, type: DataType, place: Place): Bound {
    const { parts } = stored;
    if (parts && stored.type.kind === type.kind) {
      if (type.kind === "struct") return this.struct(sql, stored, type, place);
      const each = (list: string, i: number, element: DataType): Bound =>
        this.list(list, parts[i].stored, element, place);
      if (type.kind === "array") return each(sql, 0, type.element);
      if (type.kind === "map") {
        const keys = each(`map_keys(${sql})`, 0, { ...type.key, nullable: true });
        const values = each(`map_values(${sql})`, 1, type.value);
        const same = stored.sql === duckdb.type(type);
        return {
          value: same ? sql : `map(${keys.value}, ${values.value})`,
          fault: firstFault([keys.fault, values.fault]),
        };
      }
    }
    const [value, check] =
      (!parts && scalar(sql, stored, type, place.proof)) || this.mismatch(sql, stored, type, place);
    return { value, fault: check && this.faultSql(sql, place, check) };
  }

  private list(sql: string, stored: Stored, type: DataType, { path, proof, depth }: Place): Bound {
    const name = `e${depth}`;
    const { value, fault } = this.bind(name, stored, type, { path: `${path}[]`, proof, depth: depth + 1 });
    const each = (body: string): string => `list_transform(${sql}, lambda ${name}: ${body})`;
    return { value: value === name ? sql : each(value), fault: fault && `list_any_value(${each(fault)})` };
  }

  private struct(sql: string, stored: Stored, type: StructType, place: Place): Bound {
    const parts = stored.parts ?? [];
    const find = this.finder(parts);
    const members = type.fields.map((field): Bound => {
      const path = `${place.path}.${field.name}`;
      const index = find(field, path);
      if (index === undefined) return { value: duckdb.literal(null, field.type) };
      return this.bind(`struct_extract_at(${sql}, ${index + 1})`, parts[index].stored, field.type, { ...place, path });
    });
    const ifPresent = (body: string): string => `CASE WHEN ${sql} IS NOT NULL THEN ${body} END`;
    const fault = firstFault(members.map((member) => member.fault));
    const rebuilt = duckdb.struct(
      type,
      members.map(({ value }) => value),
    );
    return { value: stored.sql === duckdb.type(type) ? sql : ifPresent(rebuilt), fault: fault && ifPresent(fault) };
  }

  private faultSql(sql: string, { path }: Place, [condition, explain]: Check): string {
    const index = this.explanations.push((text) => explain(text).within(path)) - 1;
    return `CASE WHEN ${condition} THEN concat('${index}:', CAST(${sql} AS VARCHAR)) END`;
  }

  private mismatch(sql: string, stored: Stored, type: DataType, { path }: Place): readonly [string, Check] {
    const problem = `is stored as ${typeName(stored.type)}, but declared ${typeName(type)}. Declare it as it is stored, and cast it after reading.`;
    // A place where the writer saw only nulls is stored as an INTEGER, and fits any type.
    if (stored.sql === "INTEGER")
      return [
        duckdb.literal(null, type),
        [`${sql} IS NOT NULL`, (text) => invalid(Number(text), problem, "TYPE_MISMATCH")],
      ];
    throw new RowcastError("TYPE_MISMATCH", `${this.file}: column "${path}" ${problem}`, {
      file: this.file,
      column: path,
    });
  }
}

export function firstFault(faults: readonly (string | undefined)[]): string | undefined {
  const possible = faults.filter((fault) => fault !== undefined);
  return possible.length > 1 ? `coalesce(${possible.join(", ")})` : possible[0];
}

/** A conversion that loses nothing where its check passes; nothing for types of different families. */
function scalar(sql: string, stored: Stored, type: DataType, proof: Proof): readonly [string, Check?] | undefined {
  const from = stored.type;
  if (isNumeric(from) && isNumeric(type)) return numeric(sql, stored, type, proof);
  if (isTemporal(from) && isTemporal(type)) return temporal(sql, stored, type, proof);
  const bad = (condition: string): Check => [`${sql} IS NOT NULL AND ${condition}`, (text) => misfit(text, type)];
  if (type.kind === "string" && (from.kind === "string" || from.kind === "binary")) {
    // Old writers do not mark their text as such.
    const text = from.kind === "binary" ? `TRY(decode(${sql}))` : `CAST(${sql} AS VARCHAR)`;
    if (type.values) return [text, bad(`(${text} IN (${type.values.map(quoteText).join(", ")})) IS NOT TRUE`)];
    return from.kind === "binary" ? [text, bad(`${text} IS NULL`)] : [text];
  }
  return from.kind === type.kind ? [sql] : undefined;
}

function numeric(sql: string, stored: Stored, type: DataType, { magnitude }: Proof): readonly [string, Check?] {
  const target = duckdb.type(type);
  const value = stored.sql === target ? sql : `TRY_CAST(${sql} AS ${target})`;
  const most = type.kind === "int" ? MAX_INT : Number.MAX_SAFE_INTEGER;
  const inRange = isIntegral(stored.type) && (stored.type.kind === "int" || (magnitude ?? most + 1) <= most);
  const widens = (inRange && type.kind !== "decimal") || (stored.sql === "FLOAT" && target === "DOUBLE");
  if (widens || (value === sql && type.kind !== "long")) return [value];
  const exact = `TRY_CAST(${value} AS ${stored.sql}) = ${sql}`;
  const fits = type.kind === "long" ? `${exact} AND ${value} BETWEEN -${most} AND ${most}` : exact;
  const explain = (text: string): Fault => {
    const read = numberOf(text, type, text);
    return read instanceof Fault ? read : misfit(text, type);
  };
  return [value, [`${sql} IS NOT NULL AND (${fits}) IS NOT TRUE`, explain]];
}

function temporal(sql: string, stored: Stored, type: DataType, { remote }: Proof): readonly [string, Check?] {
  const nanos = `epoch_ns(${sql})`;
  // Through the epoch, so that no time zone has a say, and nanoseconds before 1970 are cut as those after it are.
  const instant =
    stored.sql === "TIMESTAMP_NS"
      ? `make_timestamp((${nanos} - (${nanos} % 1000 + 1000) % 1000) // 1000)`
      : stored.sql === "TIMESTAMP WITH TIME ZONE"
        ? `make_timestamp(epoch_us(${sql}))`
        : `TRY_CAST(${sql} AS TIMESTAMP)`;
  const value = stored.sql === duckdb.type(type) ? sql : type.kind === "date" ? `CAST(${instant} AS DATE)` : instant;
  const tests = remote ? [`${instant} ${TIME_RANGE}`] : [];
  if (type.kind === "date" && stored.type.kind === "timestamp") tests.push(`${value} = ${instant}`);
  if (tests.length === 0) return [value];
  return [value, [`${sql} IS NOT NULL AND (${tests.join(" AND ")}) IS NOT TRUE`, (text) => misfit(text, type)]];
}
