import { converted } from "../../../plan/bind/build.js";
import { childTypes, containsKind, type DataType, STRING } from "../../../schema/data-type.js";
import { Renderer } from "../../sql/render.js";
import { duckdb } from "../dialect.js";
import { quoteName, quoteText } from "../quote.js";

/** How values are spelt in files. Each spelling reads back as the same value, here and in Spark. */
export class Speller {
  private readonly renderer = new Renderer(duckdb);

  /** A value as the text of a CSV cell. Nested values are JSON. */
  text(value: string, type: DataType): string {
    if (childTypes(type).length > 0) return `CAST(to_json(${this.json(value, type)}) AS VARCHAR)`;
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
        return `CAST(${value} AS VARCHAR)`;
    }
  }

  /** A value that DuckDB's JSON writer spells as we want. */
  json(value: string, type: DataType): string {
    const { sql } = this.renderer;
    switch (type.kind) {
      case "array":
        return `list_transform(${value}, ${sql.lambda(1, (item) => this.json(item, type.element))})`;
      case "map": {
        const entry = (pair: string): string =>
          `{'key': ${this.text(`(${pair})['key']`, type.key)}, 'value': ${this.json(`(${pair})['value']`, type.value)}}`;
        return `map_from_entries(list_transform(map_entries(${value}), ${sql.lambda(1, entry)}))`;
      }
      case "struct": {
        const members = type.fields.map(
          ({ name, type: inner }) => `${quoteText(name)}, ${this.json(sql.field(value, type, name), inner)}`,
        );
        return `CASE WHEN ${value} IS NOT NULL THEN json_object(${members.join(", ")}) END`;
      }
      case "double":
      case "number":
        return `CASE WHEN isfinite(${value}) THEN CAST(${this.finite(value, type)} AS JSON) ELSE to_json(${this.text(value, type)}) END`;
      case "decimal":
        return `CAST(${this.text(value, type)} AS JSON)`;
      case "binary":
      case "date":
      case "timestamp":
        return this.text(value, type);
      default:
        return value;
    }
  }

  /** A value whose timestamps are instants, since Spark would read a plain TIMESTAMP as one without a zone. */
  parquet(value: string, type: DataType): string {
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
