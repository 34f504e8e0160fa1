import type { CsvWriteOptions } from "../../../../types/options.js";
import type { Sql } from "../../../expression/definition.js";
import { csvWriter } from "../../../formats/csv/spark/write.js";
import { jsonWriter } from "../../../formats/json/spark/write.js";
import { parquetWriter } from "../../../formats/parquet/spark/write.js";
import { textSql } from "../../../formats/spellings/spark/write.js";
import { notOnSpark } from "../../../formats/xlsx/format.js";
import type { FileFormat } from "../../../plan/nodes.js";
import type { Field } from "../../../schema/data-type.js";
import { identifier } from "../syntax.js";
import type { SparkWriter } from "./writer.js";

const WRITERS: Readonly<Record<FileFormat, SparkWriter>> = {
  csv: csvWriter,
  json: jsonWriter,
  parquet: parquetWriter,
  xlsx: notOnSpark,
};

const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/** How rows become the files of a format. */
export interface Output {
  /** The item of a SELECT list that gives Spark's writer the field at `position`. */
  item(value: string, position: number): string;
  readonly options: Record<string, string>;
}

export function outputOf(format: FileFormat, fields: readonly Field[], options: CsvWriteOptions, sql: Sql): Output {
  const stored = fields.filter(({ name }) => !options.partitionBy?.includes(name));
  const layout = WRITERS[format](stored, options, sql);
  return {
    options: layout.options,
    item(value, position) {
      const field = fields[position];
      if (!stored.includes(field)) return `${folderName(value, field, sql)} AS ${identifier(field.name)}`;
      return `${layout.value(value, field)} AS ${identifier(layout.heading?.(field) ?? field.name)}`;
    },
  };
}

function folderName(value: string, { name, type }: Field, sql: Sql): string {
  if (type.kind !== "string") return textSql(value, type, sql);
  const message = `Spark would file the value "{}" of partition column "${name}" under null. Replace it first, or partition by another column.`;
  return sql.once(
    value,
    (v) => `if(${v} IN ('', '${NULL_FOLDER}'), ${sql.fail("UNSUPPORTED", message, [v], name)}, ${v})`,
  );
}
