import type { Sql } from "../../expression/definition.js";
import { containsKind, type DataType, DOUBLE, isFloating, structType } from "../../schema/data-type.js";
import type { Dialect } from "./dialect.js";

/** The type of an element of `map_entries`. */
export function entryType(key: DataType, value: DataType): DataType {
  return structType([
    { name: "key", type: key },
    { name: "value", type: value },
  ]);
}

/** Whether two values that group together may yet differ: as 0 and -0 do, or as maps in another order. */
export function hasVariants(type: DataType): boolean {
  return containsKind(type, "map") || containsKind(type, "double") || containsKind(type, "number");
}

/** The type of `groupKey`, in which each map is a sorted array of entries. */
function keyType(type: DataType): DataType {
  switch (type.kind) {
    case "array":
      return { ...type, element: keyType(type.element) };
    case "map":
      return { kind: "array", nullable: true, element: entryType(keyType(type.key), keyType(type.value)) };
    case "struct":
      return { ...type, fields: type.fields.map(({ name, type }) => ({ name, type: keyType(type) })) };
    default:
      return type;
  }
}

/** A canonical value, equal for all the values that group together. */
export function groupKey(value: string, type: DataType, dialect: Dialect, sql: Sql): string {
  if (!hasVariants(type)) return value;
  if (isFloating(type)) return `(${value} + ${sql.literal(0, DOUBLE)})`;
  const each = (array: string, element: DataType): string =>
    dialect.transform(
      array,
      sql.lambda(1, (item) => groupKey(item, element, dialect, sql)),
    );
  if (type.kind === "array") return each(value, type.element);
  if (type.kind === "map") return dialect.sortArray(each(`map_entries(${value})`, entryType(type.key, type.value)));
  const fields = type.kind === "struct" ? type.fields : [];
  const parts = fields.map((field) => groupKey(sql.field(value, type, field.name), field.type, dialect, sql));
  return `(CASE WHEN ${value} IS NOT NULL THEN ${sql.struct(keyType(type), parts)} END)`;
}
