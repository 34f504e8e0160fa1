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
  loosened,
  mapType,
  STRING,
  structType,
  TIMESTAMP,
} from "../../../../schema/data-type.js";

/** A type as a Parquet file has it. */
export interface Stored {
  /** DuckDB's name for it. */
  readonly sql: string;
  /** The column type that is nearest. */
  readonly type: DataType;
  /** A list's element, a map's key and value, or a struct's fields. */
  readonly parts?: readonly StoredField[];
}

export interface StoredField {
  readonly name: string;
  readonly stored: Stored;
}

const SIMPLE: readonly (readonly [RegExp, DataType])[] = [
  [/^BOOLEAN$/, BOOLEAN],
  [/^(?:U?TINYINT|U?SMALLINT|INTEGER)$/, INT],
  [/^(?:UINTEGER|U?BIGINT)$/, LONG],
  [/^(?:FLOAT|DOUBLE)$/, DOUBLE],
  [/^BLOB$/, BINARY],
  [/^DATE$/, DATE],
  [/^TIMESTAMP/, TIMESTAMP],
];

/** What has no column type of its own, such as a UUID or a time of day, is text. */
export function storedType(type: DuckDBType): Stored {
  const sql = String(type);
  const nested = (parts: [string, DuckDBType][], build: (parts: StoredField[]) => DataType): Stored => {
    const fields = parts.map(([name, part]) => ({ name, stored: storedType(part) }));
    return { sql, type: build(fields), parts: fields };
  };
  if ("keyType" in type) {
    const parts: [string, DuckDBType][] = [
      ["key", type.keyType],
      ["value", type.valueType],
    ];
    return nested(parts, ([key, value]) => mapType(key.stored.type, value.stored.type));
  }
  if ("valueType" in type) return nested([["element", type.valueType]], ([element]) => arrayType(element.stored.type));
  if ("entryNames" in type)
    return nested(
      type.entryNames.map((name, i) => [name, type.entryTypes[i]]),
      (parts) => structType(parts.map(({ name, stored }) => ({ name, type: stored.type }))),
    );
  if ("scale" in type) return { sql, type: decimalType(type.width, type.scale) };
  return { sql, type: SIMPLE.find(([name]) => name.test(sql))?.[1] ?? STRING };
}

/** The type of a column that is read without a schema. Whole numbers that a long cannot hold get a type that can. */
export function learntType(stored: Stored, magnitude: number | undefined): DataType {
  const widened = ({ sql, type, parts = [] }: Stored): DataType => {
    const [first, second] = parts.map((part) => widened(part.stored));
    if (type.kind === "array") return arrayType(first);
    if (type.kind === "map") return mapType(first, second);
    if (type.kind === "struct") return structType(parts.map(({ name, stored }) => ({ name, type: widened(stored) })));
    if (sql === "UBIGINT") return decimalType(20, 0);
    return sql === "BIGINT" ? BIGINT : type;
  };
  return loosened((magnitude ?? 0) > Number.MAX_SAFE_INTEGER ? widened(stored) : stored.type);
}
