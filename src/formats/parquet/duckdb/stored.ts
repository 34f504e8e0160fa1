import type { DuckDBType } from "@duckdb/node-api";
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  LONG,
  mapType,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
} from "../../../schema/data-type.js";

/** What the footers prove of every value of a leaf column. Without statistics, nothing is proved. */
export interface Statistics {
  readonly neverNull: boolean;
  /** Only a hint, since writers differ in how they count the nulls of nested columns. */
  readonly alwaysNull: boolean;
  /** The greatest absolute value of a number. Infinity if it is unknown. */
  readonly magnitude: number;
  /** Every date or timestamp lies in the years 1 to 9999. */
  readonly commonEra: boolean;
}

/** A Parquet leaf column, with the metadata that its DuckDB type does not show. */
export interface Leaf extends Statistics {
  readonly int96: boolean;
  /** A timestamp that names no time zone. */
  readonly localTime: boolean;
  /** The digits of a decimal. */
  readonly precision: number | null;
}

/** A column of which nothing is known, such as a query's. */
export const UNPROVEN: Leaf = {
  neverNull: false,
  alwaysNull: false,
  magnitude: Infinity,
  commonEra: false,
  int96: false,
  localTime: false,
  precision: null,
};

/** A column's type as stored in a Parquet file. */
export interface Stored {
  /** DuckDB's name for it. */
  readonly sql: string;
  /** The column type that is nearest. */
  readonly type: DataType;
  /** A list's element, a map's key and value, or a struct's fields. */
  readonly parts?: readonly StoredField[];
  /** For a nested type, what holds for all the leaves under it. */
  readonly leaf: Leaf;
}

export interface StoredField {
  readonly name: string;
  readonly stored: Stored;
}

const SIMPLE: readonly (readonly [RegExp, DataType])[] = [
  [/^BOOLEAN$/, BOOLEAN],
  [/^(?:U?TINYINT|U?SMALLINT|INTEGER)$/, INT],
  [/^(?:UINTEGER|U?BIGINT|U?HUGEINT)$/, LONG],
  [/^(?:FLOAT|DOUBLE)$/, DOUBLE],
  [/^BLOB$/, BINARY],
  [/^DATE$/, DATE],
  [/^TIMESTAMP/, TIMESTAMP],
];

/** `leaves` are those under the type, depth first. What has no column type, such as a UUID or a time of day, is text. */
export function storedType(type: DuckDBType, leaves: readonly Leaf[]): Stored {
  const sql = String(type);
  const leaf = combined(leaves);
  // A VARIANT has more leaves than DuckDB's type shows. The leaves cannot then be matched to the type's parts.
  const aligned = leafCount(type) === leaves.length;
  let next = 0;
  const parts = membersOf(type)?.map(([name, member]) => {
    const from = next;
    next += leafCount(member);
    return { name, stored: storedType(member, aligned ? leaves.slice(from, next) : leaves) };
  });
  if (parts) {
    const kind = "keyType" in type ? "map" : "valueType" in type ? "array" : "struct";
    return { sql, leaf, parts, type: nestedType(kind, parts, (stored) => stored.type) };
  }
  if ("scale" in type) return { sql, leaf, type: decimalType(type.width, type.scale) };
  return { sql, leaf, type: SIMPLE.find(([name]) => name.test(sql))?.[1] ?? STRING };
}

/**
 * The type of a column that is read without a schema. Whole numbers that a long cannot hold get a type that can.
 * With `untypedNulls`, a leaf that holds only nulls has the null type.
 */
export function inferredType({ sql, type, parts, leaf }: Stored, untypedNulls: boolean): DataType {
  if (parts) return nestedType(type.kind, parts, (stored) => inferredType(stored, untypedNulls));
  if (untypedNulls && leaf.alwaysNull) return NULL;
  if (!Number.isFinite(leaf.magnitude) || leaf.magnitude <= Number.MAX_SAFE_INTEGER) return type;
  return sql === "UBIGINT" ? decimalType(20, 0) : sql === "BIGINT" ? BIGINT : type;
}

function nestedType(
  kind: DataType["kind"],
  parts: readonly StoredField[],
  typeOf: (part: Stored) => DataType,
): DataType {
  const fields = parts.map(({ name, stored }) => ({ name, type: typeOf(stored) }));
  if (kind === "map") return mapType(fields[0].type, fields[1].type);
  return kind === "array" ? arrayType(fields[0].type) : structType(fields);
}

function membersOf(type: DuckDBType): (readonly [string, DuckDBType])[] | undefined {
  if ("keyType" in type) return Object.entries({ key: type.keyType, value: type.valueType });
  if ("valueType" in type) return [["element", type.valueType]];
  return "entryNames" in type ? type.entryNames.map((name, i) => [name, type.entryTypes[i]]) : undefined;
}

function leafCount(type: DuckDBType): number {
  return membersOf(type)?.reduce((sum, [, member]) => sum + leafCount(member), 0) ?? 1;
}

function combined(leaves: readonly Leaf[]): Leaf {
  return leaves.reduce((a, b) => ({
    neverNull: a.neverNull && b.neverNull,
    alwaysNull: a.alwaysNull && b.alwaysNull,
    magnitude: Math.max(a.magnitude, b.magnitude),
    commonEra: a.commonEra && b.commonEra,
    int96: a.int96 || b.int96,
    localTime: a.localTime || b.localTime,
    precision: Math.max(a.precision ?? 0, b.precision ?? 0),
  }));
}
