import type { CsvWriteOptions } from "../../../../types/options.js";
import { RowcastError } from "../../../errors/error.js";
import type { Sql } from "../../../expression/definition.js";
import type { FileFormat } from "../../../plan/nodes.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Field,
  type IntegralKind,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { identifier, structSql, text } from "../syntax.js";

/** How rows become the files of a format. */
export interface Output {
  /** The item of a SELECT list that gives Spark's writer the field at `position`. */
  item(value: string, position: number): string;
  readonly options: Record<string, string>;
}

const TIMESTAMP_FORMAT = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'";
const FORMULA = String.raw`^('*[=+\-@\t\r])`;
const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/** A value as a CSV cell, a key of JSON or the name of a folder spells it. */
function cell(value: string, type: DataType, sql: Sql): string {
  switch (type.kind) {
    case "number":
      return sql.once(
        value,
        (n) =>
          `if(${n} = rint(${n}) AND abs(${n}) BETWEEN 1 AND 1e18, string(bigint(${n})), regexp_replace(string(${n}), '\\\\.0$', ''))`,
      );
    case "timestamp":
      return `date_format(${value}, ${text(TIMESTAMP_FORMAT)})`;
    case "binary":
      return `replace(base64(${value}), '\\r\\n')`;
    case "array":
    case "map":
    case "struct":
      return `to_json(${forJson(value, type, sql)}, map('timestampFormat', ${text(TIMESTAMP_FORMAT)}, 'ignoreNullFields', 'false'))`;
    default:
      type.kind satisfies IntegralKind | UntypedKind | "string" | "boolean" | "double" | "decimal" | "date";
      return `CAST(${value} AS STRING)`;
  }
}

/** Spark would write a map's keys in their inner form: a date as a count of days. */
function forJson(value: string, type: DataType, sql: Sql): string {
  if (!containsKind(type, "map")) return value;
  if (type.kind === "array") return `transform(${value}, ${sql.lambda(1, (item) => forJson(item, type.element, sql))})`;
  if (type.kind === "map") {
    const keyed = `transform_keys(${value}, ${sql.lambda(2, (key) => cell(key, type.key, sql))})`;
    return `transform_values(${keyed}, ${sql.lambda(2, (_, item) => forJson(item, type.value, sql))})`;
  }
  const names = type.kind === "struct" ? type.fields.map(({ name }) => name) : [];
  return sql.once(value, (struct) => {
    const parts = childTypes(type).map((child, i) => forJson(sql.field(struct, type, names[i]), child, sql));
    return `if(${struct} IS NULL, NULL, ${structSql(names, parts)})`;
  });
}

function folderName(value: string, { name, type }: Field, sql: Sql): string {
  if (type.kind !== "string") return cell(value, type, sql);
  const message = `Spark would file the value "{}" of partition column "${name}" under null. Replace it first, or partition by another column.`;
  return sql.once(
    value,
    (v) => `if(${v} IN ('', '${NULL_FOLDER}'), ${sql.fail("UNSUPPORTED", message, [v], name)}, ${v})`,
  );
}

/** A row of one null is an empty line, and no option makes Spark write that. */
function loneCell(value: string, { name }: Field, sql: Sql): string {
  const message = `Spark would leave out a CSV row whose only column, "${name}", is null. Use fillNulls or dropNulls, add a column, or write JSON or Parquet.`;
  return `coalesce(${value}, ${sql.fail("UNSUPPORTED", message, [], name)})`;
}

function csvOptions({ header = true, delimiter = "," }: CsvWriteOptions): Record<string, string> {
  return {
    header: String(header),
    sep: delimiter.replace("\\", "\\\\"),
    escape: '"',
    lineSep: "\n",
    ignoreLeadingWhiteSpace: "false",
    ignoreTrailingWhiteSpace: "false",
  };
}

export function outputOf(format: FileFormat, fields: readonly Field[], options: CsvWriteOptions, sql: Sql): Output {
  const { partitionBy = [], compression = format === "parquet" ? "snappy" : "none", forSpreadsheet } = options;
  const first = fields.find(({ name }) => !partitionBy.includes(name));
  if (
    forSpreadsheet &&
    (options.header === false || [...`"\r\n${options.delimiter ?? ","}`].some((mark) => first?.name.includes(mark)))
  ) {
    const message = "On Spark, forSpreadsheet needs a header whose first name holds no quote, delimiter or line break.";
    throw new RowcastError("UNSUPPORTED", message, { column: first?.name });
  }
  const guarded = (value: string): string => `regexp_replace(${value}, ${text(FORMULA)}, ${text("'$1")})`;

  function written(value: string, field: Field): string {
    if (partitionBy.includes(field.name)) return folderName(value, field, sql);
    if (format !== "csv") return format === "json" ? forJson(value, field.type, sql) : value;
    const spelt = forSpreadsheet && field.type.kind === "string" ? guarded(value) : cell(value, field.type, sql);
    return fields.length - partitionBy.length === 1 ? loneCell(spelt, field, sql) : spelt;
  }

  function heading(field: Field): string {
    if (!forSpreadsheet || partitionBy.includes(field.name)) return field.name;
    // Spark's writer has no byte-order mark, but it starts each file with this name.
    return (field === first ? "\ufeff" : "") + field.name.replace(new RegExp(FORMULA), "'$1");
  }

  const json = { timestampFormat: TIMESTAMP_FORMAT, ignoreNullFields: "false" };
  return {
    item: (value, position) => `${written(value, fields[position])} AS ${identifier(heading(fields[position]))}`,
    options: {
      compression,
      ...(format === "csv" ? csvOptions(options) : format === "json" && json),
    },
  };
}
