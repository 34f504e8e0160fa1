import type { Sql } from "../../expression/definition.js";
import { childTypes, type DataType } from "../../schema/data-type.js";

export function isNested(type: DataType): boolean {
  return childTypes(type).length > 0;
}

/**
 * A DuckDB value that sorts as `value` does in Spark, where a null inside an array or struct comes first, not last.
 * It is null where `value` is. `value` may be repeated.
 */
export function nestedSortKey(value: string, type: DataType, sql: Sql): string {
  const flagged = (part: string, partType: DataType): string =>
    `struct_pack(present := ${part} IS NOT NULL, part := ${nestedSortKey(part, partType, sql)})`;
  if (type.kind === "array") return `list_transform(${value}, ${sql.lambda(1, (item) => flagged(item, type.element))})`;
  if (type.kind !== "struct") return value;
  const fields = type.fields.map((field, i) => `f${i} := ${flagged(sql.field(value, type, field.name), field.type)}`);
  return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(", ")}) END`;
}
