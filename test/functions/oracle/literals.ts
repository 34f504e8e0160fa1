import type { DataType } from "../../../src/schema/data-type.js";
import { timestampText } from "../../../src/schema/text.js";

/** The type as Spark's `typeof` spells it. */
export function sparkType(type: DataType): string {
  switch (type.kind) {
    case "array":
      return `array<${sparkType(type.element)}>`;
    case "map":
      return `map<${sparkType(type.key)},${sparkType(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${sparkType(field.type)}`)}>`;
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    default:
      return { long: "bigint", number: "double", null: "void" }[type.kind as string] ?? type.kind;
  }
}

export function quote(text: string): string {
  const unit = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text.replace(/[\\']/g, "\\$&").replace(/[\p{Cc}\u2028\u2029]/gu, unit)}'`;
}

/** SQL for a value that both Spark and rowcast read. It shares no code with the engines' own literals. */
export function sqlLiteral(value: any, type: DataType): string {
  const cast = (sql: string) => `CAST(${sql} AS ${sparkType(type)})`;
  if (value === null) return type.kind === "null" ? "NULL" : cast("NULL");
  switch (type.kind) {
    case "string":
      return quote(value);
    case "boolean":
      return String(value);
    case "int":
      return value < 0 ? `(${value})` : String(value);
    case "long":
    case "bigint":
      return value < 0 ? `(${value}L)` : `${value}L`;
    case "double":
      if (!Number.isFinite(value)) return cast(`'${value}'`);
      return `(${Object.is(value, -0) ? "-0.0" : value}D)`;
    case "binary":
      return `X'${Buffer.from(value).toString("hex")}'`;
    case "timestamp":
      return cast(quote(timestampText(value)));
    case "array":
      return cast(`array(${value.map((item: unknown) => sqlLiteral(item, type.element))})`);
    case "map":
      return cast(`map(${[...value].map(([k, v]) => `${sqlLiteral(k, type.key)}, ${sqlLiteral(v, type.value)}`)})`);
    case "struct":
      return `named_struct(${type.fields.map((f) => `${quote(f.name)}, ${sqlLiteral(value[f.name], f.type)}`)})`;
    default:
      return cast(quote(String(value)));
  }
}

const STRING = /\b[rR]'[^']*'|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/.source;

/** Replaces what `pattern` matches outside string literals. */
export function replaceInCode(sql: string, pattern: RegExp, replace: (found: string) => string): string {
  return sql.replace(new RegExp(`(${STRING})|${pattern.source}`, "gs"), (found, string) => string ?? replace(found));
}

/** The one rewrite between us and Spark: our `1.5` is its `1.5D`. */
export function withDoubleLiterals(sql: string): string {
  return replaceInCode(sql, /(?<![\w.])(?:\d+\.\d*|\.\d+)(?![\w.])/, (number) => `${number}D`);
}
