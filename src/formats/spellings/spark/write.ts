import { structSql, text } from "../../../engines/spark/syntax.js";
import type { Sql } from "../../../expression/definition.js";
import { childTypes, containsKind, type DataType } from "../../../schema/data-type.js";
import { SPARK_TIMESTAMP_FORMAT, spellingOf } from "../write.js";

/** The options with which Spark writes JSON. */
export const JSON_OPTIONS = { timestampFormat: SPARK_TIMESTAMP_FORMAT, ignoreNullFields: "false" };

/** A value as a CSV cell, a key of JSON or the name of a folder spells it. Nested values are JSON. */
export function textSql(value: string, type: DataType, sql: Sql): string {
  return (
    spellingOf(type)?.spark(value, (part) => `CAST(${part} AS STRING)`, sql) ??
    `to_json(${withTextKeys(value, type, sql)}, map(${Object.entries(JSON_OPTIONS).flat().map(text).join(", ")}))`
  );
}

/** Spark would write a map's keys in their internal form: a date as a count of days. */
export function withTextKeys(value: string, type: DataType, sql: Sql): string {
  if (!containsKind(type, "map")) return value;
  if (type.kind === "array")
    return `transform(${value}, ${sql.lambda(1, (item) => withTextKeys(item, type.element, sql))})`;
  if (type.kind === "map") {
    const keyed = `transform_keys(${value}, ${sql.lambda(2, (key) => textSql(key, type.key, sql))})`;
    return `transform_values(${keyed}, ${sql.lambda(2, (_, item) => withTextKeys(item, type.value, sql))})`;
  }
  const names = type.kind === "struct" ? type.fields.map(({ name }) => name) : [];
  return sql.once(value, (struct) => {
    const parts = childTypes(type).map((child, i) => withTextKeys(sql.field(struct, type, names[i]), child, sql));
    return `if(${struct} IS NULL, NULL, ${structSql(names, parts)})`;
  });
}
