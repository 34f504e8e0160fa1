import type { CsvWriteOptions } from "../../../../types/options.js";
import type { Sql } from "../../../expression/definition.js";
import type { Field } from "../../../schema/data-type.js";

/** How Spark writes a format. `fields` are those that the files hold, without the partition columns. */
export type SparkWriter = (fields: readonly Field[], options: CsvWriteOptions, sql: Sql) => SparkLayout;

export interface SparkLayout {
  /** The options of Spark's own writer. */
  readonly options: Record<string, string>;
  /** The SQL of what that writer gets for a field's value. */
  value(value: string, field: Field): string;
  /** The field's name in the files, if it is another. */
  heading?(field: Field): string;
}
