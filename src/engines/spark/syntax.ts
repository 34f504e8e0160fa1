import type { DataType, Field, Row, SimpleKind, UntypedKind } from "../../schema/data-type.js";
import { toMicros } from "../../schema/time.js";

export function identifier(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** A string literal. Sessions have variable substitution off, so `${...}` needs no care. */
export function text(value: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is escaped
  const escaped = value.replace(/[\\'\u0000-\u001f]/g, (character) =>
    character < " " ? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}` : `\\${character}`,
  );
  return `'${escaped}'`;
}

const TYPE_NAMES: Record<SimpleKind | "string", string> = {
  string: "STRING",
  boolean: "BOOLEAN",
  binary: "BINARY",
  int: "INT",
  long: "BIGINT",
  bigint: "BIGINT",
  double: "DOUBLE",
  number: "DOUBLE",
  date: "DATE",
  timestamp: "TIMESTAMP",
  null: "VOID",
  opaque: "OPAQUE",
};

export function typeSql(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "array":
      return `ARRAY<${typeSql(type.element)} >`;
    case "map":
      return `MAP<${typeSql(type.key)}, ${typeSql(type.value)} >`;
    case "struct":
      return `STRUCT<${type.fields.map(({ name, type }) => `${identifier(name)}: ${typeSql(type)}`).join(", ")} >`;
    default:
      return TYPE_NAMES[type.kind];
  }
}

/** The schema of a relation, in DDL. */
export function schemaSql(fields: readonly Field[]): string {
  return fields.map(({ name, type }) => `${identifier(name)} ${typeSql(type)}`).join(", ");
}

export function structSql(names: readonly string[], values: readonly string[]): string {
  return `named_struct(${names.map((name, i) => `${text(name)}, ${values[i]}`).join(", ")})`;
}

export function literalSql(value: unknown, type: DataType): string {
  const cast = (sql: string): string => `CAST(${sql} AS ${typeSql(type)})`;
  const number = (sql: string): string => (sql.startsWith("-") ? `(${sql})` : sql);
  if (value === null) return type.kind === "null" ? "NULL" : cast("NULL");
  switch (type.kind) {
    case "string":
      return text(value as string);
    case "boolean":
    case "int":
      return number(String(value));
    case "long":
    case "bigint":
      return number(`${value}L`);
    case "double":
    case "number":
      if (Object.is(value, -0)) return cast("'-0.0'");
      return Number.isFinite(value) && Math.abs(value as number) < 1e308 ? number(`${value}D`) : cast(`'${value}'`);
    case "binary":
      return `X'${Buffer.from(value as Uint8Array).toString("hex")}'`;
    case "timestamp":
      return `timestamp_micros(${toMicros(value as Date)}L)`;
    case "array":
      return cast(`array(${(value as unknown[]).map((item) => literalSql(item, type.element))})`);
    case "map": {
      const entries = [...(value as Map<unknown, unknown>)];
      return cast(
        `map(${entries.map(([key, item]) => `${literalSql(key, type.key)}, ${literalSql(item, type.value)}`)})`,
      );
    }
    case "struct":
      return structSql(
        type.fields.map(({ name }) => name),
        type.fields.map((field) => literalSql((value as Row)[field.name], field.type)),
      );
    default:
      type.kind satisfies UntypedKind | "decimal" | "date";
      return cast(text(value as string));
  }
}
