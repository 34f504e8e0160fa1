import { RowcastError } from "../../errors/error.js";
import { operator } from "../define.js";
import { conversionOf, isTotal } from "./conversion.js";
import { duckdbCasts } from "./duckdb.js";
import { converter } from "./js.js";
import { sparkCasts } from "./spark.js";
import { conversionSql } from "./sql.js";

/**
 * Changes a value's type, and fails where that would lose anything. Only plans call it, and they supply the result
 * type.
 */
export const convert = operator("convert", {
  arity: [1, 1],
  receives: "nulls",
  total: (use) => isTotal(conversionOf(use, "convert")),
  type() {
    throw new RowcastError("UNKNOWN_FUNCTION", 'No function named "convert". Use CAST(value AS type).');
  },
  js: (use) => converter(conversionOf(use, "convert")),
  duckdb: ([value], use, sql) => conversionSql(value, conversionOf(use, "convert"), duckdbCasts, sql),
  spark: ([value], use, sql) => conversionSql(value, conversionOf(use, "convert"), sparkCasts, sql),
});
