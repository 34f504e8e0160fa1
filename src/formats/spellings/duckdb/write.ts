import { quoteText } from "../../../engines/duckdb/quote.js";
import type { Dialect } from "../../../engines/sql/dialect.js";
import { Renderer } from "../../../engines/sql/render.js";
import { converted } from "../../../plan/bind/build.js";
import { type DataType, type Field, STRING } from "../../../schema/data-type.js";
import { SPELLINGS, spellingOf } from "../write.js";

/** Returns DuckDB's SQL for the text of values. */
export class TextSql {
  private readonly renderer: Renderer;

  constructor(dialect: Dialect) {
    this.renderer = new Renderer(dialect);
  }

  /** A value as the text of a CSV cell. Nested values are JSON. */
  text(value: string, type: DataType): string {
    const cast = (part: string, partType = type): string => this.cast(part, partType);
    return spellingOf(type)?.duckdb(value, cast, this.renderer.sql) ?? this.present(value, type);
  }

  /** A JSON object as text. It is put together here because DuckDB's `json_object` would round decimals to doubles. */
  object(fields: readonly Field[], member: (name: string) => string): string {
    const members = fields.map(
      ({ name, type }, i) =>
        `${quoteText(`${i === 0 ? "{" : ","}${JSON.stringify(name)}:`)}, ${this.json(member(name), type)}`,
    );
    return `concat(${members.join(", ")}, '}')`;
  }

  /** A value as `CAST(... AS STRING)` gives it, which is how Spark names a partition's folder. */
  cast(value: string, type: DataType): string {
    return this.renderer.render(converted({ kind: "column", name: "", type }, STRING), () => value);
  }

  private json(value: string, type: DataType): string {
    return `coalesce(${this.present(value, type)}, 'null')`;
  }

  /** A value as JSON text, or NULL. */
  private present(value: string, type: DataType): string {
    const { sql } = this.renderer;
    const joined = (list: string, spell: (item: string) => string): string =>
      `array_to_string(list_transform(${list}, ${sql.lambda(1, spell)}), ',')`;
    const quoted = (text: string): string => `CAST(to_json(${text}) AS VARCHAR)`;
    if (type.kind === "array") return `('[' || ${joined(value, (item) => this.json(item, type.element))} || ']')`;
    if (type.kind === "map") {
      const entry = (pair: string): string =>
        `${quoted(this.text(`(${pair})['key']`, type.key))} || ':' || ${this.json(`(${pair})['value']`, type.value)}`;
      return `('{' || ${joined(`map_entries(${value})`, entry)} || '}')`;
    }
    if (type.kind === "struct")
      return `CASE WHEN ${value} IS NOT NULL THEN ${this.object(type.fields, (name) => sql.field(value, type, name))} END`;
    const { json } = SPELLINGS[type.kind];
    const text = this.text(value, type);
    if (json === "finite") return `CASE WHEN isfinite(${value}) THEN ${text} ELSE ${quoted(text)} END`;
    return json === "string" ? quoted(text) : text;
  }
}
