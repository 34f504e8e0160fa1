import type { SchemaFunction, TypeBuilders } from "../../types/index.js";
import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  containsKind,
  DATE,
  type DataType,
  DOUBLE,
  type Field,
  INT,
  type Kind,
  type Layout,
  LONG,
  mapType,
  NUMBER,
  STRING,
  structType,
  TIMESTAMP,
  type UntypedKind,
  withNullable,
} from "./data-type.js";
import { checkedDecimal, parseFields, parseType } from "./ddl.js";
import { isPlainObject, requireDistinctNames } from "./fields.js";

const TYPE = Symbol.for("rowcast.type");
const FIELDS = Symbol.for("rowcast.fields");

interface Declared {
  readonly [TYPE]?: DataType;
  readonly [FIELDS]?: readonly Field[];
}

function columnType(type: DataType): Declared {
  return { [TYPE]: type, nullable: (): Declared => columnType(withNullable(type)) } as Declared;
}

function invalid(wanted: string, value: unknown): RowcastError {
  return new RowcastError("INVALID_ARGUMENT", `Expected ${wanted}, not ${describeValue(value)}.`);
}

/** The type that a user named by `t`, by a schema (as a struct) or in DDL text. */
export function dataTypeOf(declared: unknown, purpose: "schema" | "cast" = "schema"): DataType {
  if (typeof declared === "string") return parseType(declared, purpose);
  const { [TYPE]: type, [FIELDS]: fields } = (declared ?? {}) as Declared;
  if (type) return type;
  if (fields) return structType(fields);
  throw invalid("a column type such as t.string", declared);
}

export function isSchema(value: unknown): boolean {
  return (value as Declared | undefined)?.[FIELDS] !== undefined;
}

/** The fields of a schema, of DDL text, or of an object of column types. */
export function fieldsOf(declared: unknown): readonly Field[] {
  if (typeof declared === "string") return parseFields(declared);
  if (!isPlainObject(declared) || TYPE in declared) throw invalid("a schema, as made by schema({ ... })", declared);
  const known = (declared as Declared)[FIELDS];
  if (known) return known;
  const fields = Object.entries(declared).map(([name, type]) => ({ name, type: dataTypeOf(type) }));
  if (fields.length === 0) throw new RowcastError("INVALID_ARGUMENT", "A schema or struct needs at least one column.");
  requireDistinctNames(fields);
  return fields;
}

/** The schema of a dataset's fields. A column that has only nulls is text. */
export function schemaOf(fields: readonly Field[]): Declared {
  const declarable = (type: DataType, column: string): DataType => {
    if (type.kind === "opaque") {
      const message = `Column "${column}" has no schema: no one column type describes its values. Drop it, or map it to plain data.`;
      throw new RowcastError("OPAQUE_VALUE", message, { column });
    }
    if (type.kind === "null") return withNullable(STRING);
    if (type.kind === "string" && type.decimal) return withNullable(STRING, type.nullable);
    if (type.kind === "array") return { ...type, element: declarable(type.element, column) };
    if (type.kind === "map")
      return { ...type, key: withNullable(declarable(type.key, column), false), value: declarable(type.value, column) };
    if (type.kind !== "struct") return type;
    return { ...type, fields: type.fields.map(({ name, type }) => ({ name, type: declarable(type, column) })) };
  };
  return { [FIELDS]: fields.map(({ name, type }) => ({ name, type: declarable(type, name) })) };
}

/** A schema describes records, and a single column type describes scalars. */
export function layoutOf(declared: unknown): Layout {
  const type = (declared as Declared | undefined)?.[TYPE];
  return type ? { fields: [{ name: "value", type }], scalar: true } : { fields: fieldsOf(declared), scalar: false };
}

/**
 * Declares the columns of a dataset, with `t` or in Spark's DDL. With `t` a column is non-null unless `.nullable()`;
 * in DDL it is nullable unless `NOT NULL`.
 *
 * @example
 * const Order = schema({ id: t.string, qty: t.int, note: t.string.nullable() });
 * const Same = schema("id STRING NOT NULL, qty INT NOT NULL, note STRING");
 */
export const schema = ((declared: unknown): Declared => ({
  [FIELDS]: fieldsOf(declared),
})) as unknown as SchemaFunction;

/**
 * The column types.
 *
 * @example
 * schema({ tags: t.array(t.string), price: t.decimal(10, 2), size: t.enum(["S", "M"]).nullable() });
 */
export const t = {
  string: columnType(STRING),
  boolean: columnType(BOOLEAN),
  binary: columnType(BINARY),
  int: columnType(INT),
  long: columnType(LONG),
  bigint: columnType(BIGINT),
  double: columnType(DOUBLE),
  number: columnType(NUMBER),
  date: columnType(DATE),
  timestamp: columnType(TIMESTAMP),
  decimal: (precision: number, scale = 0): Declared => columnType(checkedDecimal(precision, scale)),
  enum(values: readonly string[]): Declared {
    if (!Array.isArray(values) || values.length === 0 || values.some((value) => typeof value !== "string"))
      throw invalid("an array of strings", values);
    return columnType({ kind: "string", nullable: false, values: [...values] });
  },
  array: (element: unknown): Declared => columnType(arrayType(dataTypeOf(element))),
  map(key: unknown, value: unknown): Declared {
    const keyType = dataTypeOf(key);
    if (keyType.nullable || containsKind(keyType, "map"))
      throw new RowcastError("INVALID_ARGUMENT", "The key of a map can be neither nullable nor a map.");
    return columnType(mapType(keyType, dataTypeOf(value)));
  },
  struct: (fields: unknown): Declared => columnType(structType(fieldsOf(fields))),
} satisfies Record<Exclude<Kind, UntypedKind> | keyof TypeBuilders, unknown> as unknown as TypeBuilders;
