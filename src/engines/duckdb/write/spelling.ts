import { converted } from "../../../plan/bind/build.js";
import {
  type ContainerKind,
  childTypes,
  containsKind,
  type DataType,
  type Field,
  type IntegralKind,
  STRING,
  type UntypedKind,
} from "../../../schema/data-type.js";
import type { Dialect } from "../../sql/dialect.js";
import { Renderer } from "../../sql/render.js";
import { duckdb } from "../dialect.js";
import { quoteName, quoteText } from "../quote.js";

/** How values are spelt in files. Each spelling reads back as the same value, here and in Spark. */
export class Speller {
  private readonly renderer: Renderer;

  constructor(dialect: Dialect) {
    this.renderer = new Renderer(dialect);
  }

  /** A value as the text of a CSV cell. Nested values are JSON. */
  text(value: string, type: DataType): string {
    if (childTypes(type).length > 0) return this.present(value, type);
    switch (type.kind) {
      case "string":
        return value;
      case "binary":
        return `to_base64(${value})`;
      case "timestamp": {
        const time = `CASE WHEN epoch_us(${value}) % 1000 = 0 THEN strftime(${value}, 'T%H:%M:%S.%gZ') ELSE strftime(${value}, 'T%H:%M:%S.%fZ') END`;
        return `(${this.cast(`CAST(${value} AS DATE)`, { kind: "date", nullable: true })} || ${time})`;
      }
      case "double":
      case "number":
        return `CASE WHEN isfinite(${value}) THEN ${this.finite(value, type)} WHEN isnan(${value}) THEN 'NaN' WHEN ${value} > 0 THEN 'Infinity' WHEN ${value} < 0 THEN '-Infinity' END`;
      case "date":
      case "decimal":
        return this.cast(value, type);
      default:
        type.kind satisfies IntegralKind | ContainerKind | UntypedKind | "boolean";
        return `CAST(${value} AS VARCHAR)`;
    }
  }

  /** A JSON object as text. It is put together here because DuckDB's `json_object` would round decimals to doubles. */
  object(fields: readonly Field[], member: (name: string) => string): string {
    const members = fields.map(
      ({ name, type }, i) =>
        `${quoteText(`${i === 0 ? "{" : ","}${JSON.stringify(name)}:`)}, ${this.json(member(name), type)}`,
    );
    return `concat(${members.join(", ")}, '}')`;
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
    switch (type.kind) {
      case "array":
        return `('[' || ${joined(value, (item) => this.json(item, type.element))} || ']')`;
      case "map": {
        const entry = (pair: string): string =>
          `${quoted(this.text(`(${pair})['key']`, type.key))} || ':' || ${this.json(`(${pair})['value']`, type.value)}`;
        return `('{' || ${joined(`map_entries(${value})`, entry)} || '}')`;
      }
      case "struct":
        return `CASE WHEN ${value} IS NOT NULL THEN ${this.object(type.fields, (name) => sql.field(value, type, name))} END`;
      case "double":
      case "number":
        return `CASE WHEN isfinite(${value}) THEN ${this.finite(value, type)} ELSE ${quoted(this.text(value, type))} END`;
      case "string":
      case "binary":
      case "date":
      case "timestamp":
        return quoted(this.text(value, type));
      default:
        type.kind satisfies IntegralKind | UntypedKind | "boolean" | "decimal";
        return this.text(value, type);
    }
  }

  /** A value whose timestamps are instants, since Spark would read a plain TIMESTAMP as one without a zone. */
  parquet(value: string, type: DataType): string {
    // The cast asks the calendar for the zone, which is many times slower.
    if (type.kind === "timestamp") return `make_timestamptz(epoch_us(${value}))`;
    return containsKind(type, "timestamp") ? `CAST(${value} AS ${zoned(type)})` : value;
  }

  /** The shortest digits that give the double back. A whole `number` has no `.0`. */
  private finite(value: string, { kind }: DataType): string {
    const digits = `CAST(${value} AS VARCHAR)`;
    return kind === "double"
      ? digits
      : `CASE WHEN ${value} = trunc(${value}) THEN regexp_replace(${digits}, '\\.0$', '') ELSE ${digits} END`;
  }

  /** A value as `CAST(... AS STRING)` gives it, which is how Spark names a partition's folder. */
  cast(value: string, type: DataType): string {
    return this.renderer.render(converted({ kind: "column", name: "", type }, STRING), () => value);
  }
}

function zoned(type: DataType): string {
  if (type.kind === "array") return `${zoned(type.element)}[]`;
  if (type.kind === "map") return `MAP(${zoned(type.key)}, ${zoned(type.value)})`;
  if (type.kind === "struct")
    return `STRUCT(${type.fields.map((field) => `${quoteName(field.name)} ${zoned(field.type)}`).join(", ")})`;
  return type.kind === "timestamp" ? "TIMESTAMPTZ" : duckdb.type(type);
}
