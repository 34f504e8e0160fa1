import type { Sql } from "../../expression/definition.js";
import { childTypes, type DataType, isFloating } from "../../schema/data-type.js";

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

/** Whether DuckDB orders such values as Spark does, and equal ones are identical, as 0 and -0 are not. */
export function sortsNatively(type: DataType): boolean {
  return childTypes(type).every((part) => !part.nullable && !isFloating(part) && sortsNatively(part));
}

/** A stable sort of a DuckDB list, in Spark's order. */
export function sortedListSql(
  items: string,
  element: DataType,
  direction: "ASC" | "DESC",
  nulls: "FIRST" | "LAST",
  sql: Sql,
): string {
  const order = `'${direction}', 'NULLS ${nulls}'`;
  if (sortsNatively(element)) return `list_sort(${items}, ${order})`;
  const key = sql.lambda(2, (item, i) => {
    const parts = `k := ${nestedSortKey(item, element, sql)}, i := ${direction === "DESC" ? `-${i}` : i}`;
    return `CASE WHEN ${item} IS NOT NULL THEN struct_pack(${parts}) END`;
  });
  return `list_select(${items}, list_grade_up(list_transform(${items}, ${key}), ${order}))`;
}
