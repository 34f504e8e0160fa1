import {
  arrayType,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  INT,
  LONG,
  mapType,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import type { SparkType } from "./connect/messages.js";

const PLAIN: Partial<Record<keyof SparkType, DataType>> = {
  null: NULL,
  binary: BINARY,
  boolean: BOOLEAN,
  byte: INT,
  short: INT,
  integer: INT,
  long: LONG,
  float: DOUBLE,
  double: DOUBLE,
  string: STRING,
  char: STRING,
  varChar: STRING,
  date: DATE,
  timestamp: TIMESTAMP,
  timestampNtz: TIMESTAMP,
  timestampNtzNanos: TIMESTAMP,
  timestampLtzNanos: TIMESTAMP,
};

/** The nullable type that holds every value of a Spark type, if there is one. */
export function fromSparkType(type: SparkType): DataType | undefined {
  const found = presentType(type);
  return found && withNullable(found);
}

function presentType(type: SparkType): DataType | undefined {
  const { decimal, array, map, struct } = type;
  if (decimal) return decimalType(decimal.precision ?? 10, decimal.scale ?? 0);
  if (array) {
    const element = fromSparkType(array.elementType);
    return element && arrayType(element);
  }
  if (map) {
    const [key, value] = [presentType(map.keyType), fromSparkType(map.valueType)];
    return key && value && mapType(key, value);
  }
  if (struct) {
    const fields = struct.fields.map(({ name, dataType }) => ({ name, type: fromSparkType(dataType) }));
    return fields.every((field) => field.type) ? structType(fields as Field[]) : undefined;
  }
  return PLAIN[Object.keys(type)[0] as keyof SparkType];
}

const NAMES: Partial<Record<keyof SparkType, string>> = {
  null: "void",
  byte: "tinyint",
  short: "smallint",
  integer: "int",
  long: "bigint",
  timestampNtz: "timestamp_ntz",
};

/** The type as Spark's `typeof` spells it. */
export function sparkTypeName(type: SparkType): string {
  const { decimal, array, map, struct } = type;
  if (decimal) return `decimal(${decimal.precision},${decimal.scale ?? 0})`;
  if (array) return `array<${sparkTypeName(array.elementType)}>`;
  if (map) return `map<${sparkTypeName(map.keyType)},${sparkTypeName(map.valueType)}>`;
  if (struct) return `struct<${struct.fields.map((f) => `${f.name}:${sparkTypeName(f.dataType)}`).join(",")}>`;
  const kind = Object.keys(type)[0] as keyof SparkType | undefined;
  return kind === undefined ? "a type that rowcast lacks" : (NAMES[kind] ?? kind.toLowerCase());
}
