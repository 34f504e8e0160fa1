import { text } from "../../../engines/spark/syntax.js";
import type { SparkWriter } from "../../../engines/spark/write/writer.js";
import { RowcastError } from "../../../errors/error.js";
import type { Sql } from "../../../expression/definition.js";
import type { Field } from "../../../schema/data-type.js";
import { textSql } from "../../spellings/spark/write.js";
import { FORMULA } from "../formula.js";
import { BYTE_ORDER_MARK, withoutFormula } from "../write.js";

export const csvWriter: SparkWriter = (fields, options, sql) => {
  const { header = true, delimiter = ",", compression = "none", forSpreadsheet } = options;
  const [first] = fields;
  if (forSpreadsheet && (!header || [...`"\r\n${delimiter}`].some((mark) => first.name.includes(mark)))) {
    const message = "On Spark, forSpreadsheet needs a header whose first name holds no quote, delimiter or line break.";
    throw new RowcastError("UNSUPPORTED", message, { column: first.name });
  }
  return {
    options: {
      compression,
      header: String(header),
      sep: delimiter.replace("\\", "\\\\"),
      escape: '"',
      lineSep: "\n",
      ignoreLeadingWhiteSpace: "false",
      ignoreTrailingWhiteSpace: "false",
    },
    value(value, field) {
      const cell =
        forSpreadsheet && field.type.kind === "string"
          ? `regexp_replace(${value}, ${text(FORMULA.source)}, ${text("'$0")})`
          : textSql(value, field.type, sql);
      return fields.length === 1 ? onlyCell(cell, field, sql) : cell;
    },
    // Spark's writer has no byte-order mark, but it starts each file with the first name.
    heading: (field) =>
      forSpreadsheet ? (field === first ? BYTE_ORDER_MARK : "") + withoutFormula(field.name) : field.name,
  };
};

/** A row of one null is an empty line, and no option makes Spark write that. */
function onlyCell(value: string, { name }: Field, sql: Sql): string {
  const message = `Spark would leave out a CSV row whose only column, "${name}", is null. Use fillNulls or dropNulls, add a column, or write JSON or Parquet.`;
  return `coalesce(${value}, ${sql.fail("UNSUPPORTED", message, [], name)})`;
}
