import { duckdb } from "../../../engines/duckdb/dialect.js";
import { quoteText } from "../../../engines/duckdb/quote.js";
import { RowcastError } from "../../../errors/error.js";
import { asDecimal, isTemporal } from "../../../schema/common-type.js";
import {
  type DataType,
  type Field,
  isFloating,
  isNumeric,
  MAX_INT,
  MAX_PRECISION,
  type StructType,
  typeName,
} from "../../../schema/data-type.js";
import { absent, Fault, invalid, misfit } from "../../rows/fault.js";
import { missingColumn, nameFinder } from "../../rows/names.js";
import { numberOf } from "../../spellings/numbers.js";
import { DATE_YEARS, INT96_YEARS, wideDecimal } from "../limits.js";
import { instantSql } from "./local-time.js";
import type { Stored, StoredField } from "./stored.js";

/** The SQL that converts a stored value to its declared type. */
export interface Bound {
  readonly value: string;
  /** Text that `Binder.fault` explains, or null for a good value. It is absent if no value can be bad. */
  readonly fault?: string | undefined;
}

interface Place {
  readonly path: string;
  readonly depth: number;
}

/** A condition that marks a value as bad, and the fault for the value's text. */
type Check = readonly [condition: string, explain: (text: string) => Fault];

/** Writes the SQL that converts and checks the columns of files with one schema. */
export class Binder {
  private readonly explanations: ((text: string) => Fault)[] = [];

  constructor(
    private readonly file: string,
    private readonly timeZone?: string,
  ) {}

  /** Whether the column holds local times that must be moved from a zone to UTC. */
  shifts({ leaf }: Stored): boolean {
    return leaf.localTime && this.timeZone !== undefined;
  }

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
    const inner = this.present(sql, stored, type, place);
    if (type.nullable || stored.leaf.neverNull) return inner;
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
        const same = this.isSame(stored, type);
        return {
          value: same ? sql : `map(${keys.value}, ${values.value})`,
          fault: firstFault([keys.fault, values.fault]),
        };
      }
    }
    const { precision } = stored.leaf;
    // DuckDB makes a DOUBLE of it, and a wrong one.
    if (!parts && precision && precision > MAX_PRECISION) throw wideDecimal(this.file, precision, place.path);
    const [value, check] = (!parts && scalar(sql, stored, type)) || this.mismatch(sql, stored, type, place);
    const fault = check && this.faultSql(sql, place, check);
    const shifted = type.kind === "timestamp" && this.shifts(stored);
    return { value: shifted ? instantSql(value, this.timeZone as string) : value, fault };
  }

  private isSame(stored: Stored, type: DataType): boolean {
    return stored.sql === duckdb.type(type) && !this.shifts(stored);
  }

  private list(sql: string, stored: Stored, type: DataType, { path, depth }: Place): Bound {
    const name = `e${depth}`;
    const { value, fault } = this.bind(name, stored, type, { path: `${path}[]`, depth: depth + 1 });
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
    return { value: this.isSame(stored, type) ? sql : ifPresent(rebuilt), fault: fault && ifPresent(fault) };
  }

  private faultSql(sql: string, { path }: Place, [condition, explain]: Check): string {
    const index = this.explanations.push((text) => explain(text).within(path)) - 1;
    return `CASE WHEN ${condition} THEN concat('${index}:', CAST(${sql} AS VARCHAR)) END`;
  }

  private mismatch(sql: string, stored: Stored, type: DataType, { path }: Place): readonly [string, Check] {
    const problem = `is stored as ${typeName(stored.type)}, but declared ${typeName(type)}. Declare it as it is stored, and cast it after reading.`;
    // Nulls fit any type. A writer that saw nothing else stores them as an INTEGER, or as any type at all.
    if (stored.sql === "INTEGER" || (stored.leaf.alwaysNull && !stored.parts)) {
      const explain = (text: string): Fault =>
        invalid(isNumeric(stored.type) ? Number(text) : text, problem, "TYPE_MISMATCH");
      return [duckdb.literal(null, type), [`${sql} IS NOT NULL`, explain]];
    }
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

/** A conversion that is lossless where its check passes. Undefined for types of different families. */
function scalar(sql: string, stored: Stored, type: DataType): readonly [string, Check?] | undefined {
  const from = stored.type;
  if (isNumeric(from) && isNumeric(type)) return numeric(sql, stored, type);
  if (isTemporal(from) && isTemporal(type)) return temporal(sql, stored, type);
  const bad = (condition: string): Check => [`${sql} IS NOT NULL AND ${condition}`, (text) => misfit(text, type)];
  if (type.kind === "string" && (from.kind === "string" || from.kind === "binary")) {
    // Old writers do not mark their text as such.
    const text = from.kind === "binary" ? `TRY(decode(${sql}))` : `CAST(${sql} AS VARCHAR)`;
    if (type.values) return [text, bad(`(${text} IN (${type.values.map(quoteText).join(", ")})) IS NOT TRUE`)];
    return from.kind === "binary" ? [text, bad(`${text} IS NULL`)] : [text];
  }
  return from.kind === type.kind ? [sql] : undefined;
}

/** Whether the types and the statistics show that every stored number has an exact value of the type. */
function provenToFit({ sql, type: from, leaf }: Stored, type: DataType): boolean {
  if (isFloating(from)) return isFloating(type);
  const digits = asDecimal(from);
  const typeBound =
    from.kind === "int" ? MAX_INT : from.kind === "decimal" ? Number(`1e${digits.precision - digits.scale}`) : Infinity;
  const magnitude = Math.min(leaf.magnitude, typeBound);
  if (type.kind === "decimal") {
    const whole = type.precision - type.scale;
    return digits.scale <= type.scale && (digits.precision - digits.scale <= whole || magnitude < Number(`1e${whole}`));
  }
  if (digits.scale > 0) return false;
  if (type.kind === "bigint" && sql === "BIGINT") return true;
  return magnitude <= (type.kind === "int" ? MAX_INT : Number.MAX_SAFE_INTEGER);
}

function numeric(sql: string, stored: Stored, type: DataType): readonly [string, Check?] {
  const target = duckdb.type(type);
  const converted = (cast: string): string => (stored.sql === target ? sql : `${cast}(${sql} AS ${target})`);
  // DuckDB can move a filter through a CAST into the scan, but not through a TRY_CAST.
  if (provenToFit(stored, type)) return [converted("CAST")];
  const value = converted("TRY_CAST");
  const most = Number.MAX_SAFE_INTEGER;
  const exact = `TRY_CAST(${value} AS ${stored.sql}) = ${sql}`;
  const fits = type.kind === "long" ? `${exact} AND ${value} BETWEEN -${most} AND ${most}` : exact;
  const explain = (text: string): Fault => {
    const read = numberOf(text, type, text);
    return read instanceof Fault ? read : misfit(text, type);
  };
  return [value, [`${sql} IS NOT NULL AND (${fits}) IS NOT TRUE`, explain]];
}

function temporal(sql: string, stored: Stored, type: DataType): readonly [string, Check?] {
  const nanos = `epoch_ns(${sql})`;
  // Converts through epoch time, so that no time zone applies, and nanoseconds are truncated the same way before and
  // after 1970.
  const instant =
    stored.sql === "TIMESTAMP_NS"
      ? `make_timestamp((${nanos} - (${nanos} % 1000 + 1000) % 1000) // 1000)`
      : stored.sql === "TIMESTAMP WITH TIME ZONE"
        ? `make_timestamp(epoch_us(${sql}))`
        : `TRY_CAST(${sql} AS TIMESTAMP)`;
  const value = stored.sql === duckdb.type(type) ? sql : type.kind === "date" ? `CAST(${instant} AS DATE)` : instant;
  const { int96, commonEra } = stored.leaf;
  const [first, last] = int96 ? INT96_YEARS : DATE_YEARS;
  const proven = stored.sql === "TIMESTAMP_NS" || (commonEra && !int96);
  const tests = proven ? [] : [`${instant} BETWEEN '${1 - first}-01-01 (BC)' AND '${last}-12-31 23:59:59.999999'`];
  if (type.kind === "date" && stored.type.kind === "timestamp") tests.push(`${value} = ${instant}`);
  if (tests.length === 0) return [value];
  const explain = (text: string): Fault =>
    int96 && !/^\d{4}-[^(]*$/.test(text)
      ? new Fault(
          "INVALID_VALUE",
          null,
          `An INT96 time outside the years ${1 - first} BC to ${last} cannot be read exactly.`,
        )
      : misfit(text, type);
  return [value, [`${sql} IS NOT NULL AND (${tests.join(" AND ")}) IS NOT TRUE`, explain]];
}
