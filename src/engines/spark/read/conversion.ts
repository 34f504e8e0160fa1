import type { Sql } from "../../../expression/definition.js";
import type { DataType, StructType } from "../../../schema/data-type.js";
import { literalSql, structSql, text } from "../syntax.js";

type Test = (raw: string, value: string) => string;

/** The SQL that turns what a source holds into a checked value. It never raises an error, whatever the data. */
export interface Conversion {
  /** Normalises the raw value for `value` and `fits`, so that a missing value is always SQL's NULL. */
  prepare?(raw: string): string;
  /** The value. It is meaningless where `fits` is false. */
  value(raw: string): string;
  /** A predicate that is never null, given the SQL of the value too. It is absent if nothing can be wrong. */
  readonly fits?: Test | undefined;
}

export function all(predicates: readonly (string | undefined)[]): string {
  return `(${predicates.filter((predicate) => predicate !== undefined).join(" AND ") || "TRUE"})`;
}

/** Combines the nullability check with the tests of a non-null value. */
export function fitting(type: DataType, ...tests: (Test | undefined)[]): Test | undefined {
  if (!tests.some(Boolean)) return type.nullable ? undefined : (raw) => `(${raw} IS NOT NULL)`;
  return (raw, value) =>
    `if(${raw} IS NULL, ${type.nullable}, coalesce(${all(tests.map((test) => test?.(raw, value)))}, false))`;
}

export const parsed: Test = (_, value) => `${value} IS NOT NULL`;

/** The conversion of a scalar. `exact` tests that it lost nothing. */
export function scalar(type: DataType, value: (raw: string) => string, exact: Test | undefined): Conversion {
  const allowed = type.kind === "string" ? type.values : undefined;
  return { value, fits: fitting(type, allowed ? (_, result) => `${result} IN (${allowed.map(text)})` : exact) };
}

/** A part of a value, with the SQL that takes it out of its parent. */
export type Part = readonly [conversion: Conversion, pick: (parent: string) => string];

export function prepared([{ prepare }, pick]: Part, parent: string): string {
  return prepare ? prepare(pick(parent)) : pick(parent);
}

/** Turns a raw value into the array, map or record that holds its parts, or into null if it is of another kind. */
type Open = ((raw: string) => string) | undefined;

/** Builds the conversions of nested values from those of their parts. Without `open`, the raw value has the parts. */
export class Nesting {
  constructor(readonly sql: Sql) {}

  array(type: DataType, item: Conversion, open?: Open): Conversion {
    const part: Part = [item, (name) => name];
    const each = this.sql.lambda(1, (name) => this.#value(part, name));
    const test = (items: string): string =>
      `forall(${items}, ${this.sql.lambda(1, (name) => this.#fit([part], name))})`;
    return nested(type, [part], open, (items) => `transform(${items}, ${each})`, test);
  }

  map(type: DataType, key: Conversion, item: Conversion, open?: Open): Conversion {
    const { lambda } = this.sql;
    const parts: Part[] = [
      [key, (entry) => `${entry}.key`],
      [item, (entry) => `${entry}.value`],
    ];
    const pair = lambda(1, (entry) =>
      structSql(
        ["key", "value"],
        parts.map((part) => this.#value(part, entry)),
      ),
    );
    const keyed = lambda(1, (entry) => `${entry}.key IS NOT NULL`);
    const value = (map: string): string =>
      `map_from_entries(filter(transform(map_entries(${map}), ${pair}), ${keyed}))`;
    const test = (map: string): string =>
      `forall(map_entries(${map}), ${lambda(1, (entry) => this.#fit(parts, entry))})`;
    return nested(type, parts, open, value, test);
  }

  struct(type: StructType, parts: readonly Part[], open?: Open): Conversion {
    const { once, struct } = this.sql;
    const fields = (name: string): string =>
      struct(
        type,
        parts.map((part) => this.#value(part, name)),
      );
    const value = (record: string): string =>
      once(record, (name) => `if(${name} IS NULL, ${literalSql(null, type)}, ${fields(name)})`);
    const test = (record: string): string => once(record, (name) => this.#fit(parts, name));
    return nested(type, parts, open, value, test);
  }

  #value(part: Part, parent: string): string {
    return this.sql.once(prepared(part, parent), part[0].value);
  }

  #fit(parts: readonly Part[], parent: string): string {
    const test = (part: Part): string | undefined => {
      const [{ value, fits }] = part;
      return fits && this.sql.once(prepared(part, parent), (raw) => fits(raw, value(raw)));
    };
    return all(parts.map(test));
  }
}

function nested(
  type: DataType,
  parts: readonly Part[],
  open: Open,
  value: (opened: string) => string,
  test: (opened: string) => string,
): Conversion {
  const opened = open ?? ((raw: string): string => raw);
  const shaped = open && ((raw: string): string => `${open(raw)} IS NOT NULL`);
  const partsFit = parts.some(([{ fits }]) => fits) ? (raw: string): string => test(opened(raw)) : undefined;
  return { value: (raw) => value(opened(raw)), fits: fitting(type, shaped, partsFit) };
}
