import { RowcastError } from "../../errors/error.js";
import { castColumn } from "../../expression/column.js";
import type { ScalarDefinition } from "../../expression/definition.js";
import { isTemporal } from "../../schema/common-type.js";
import { containsKind, isFloating, loosened, typeName, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { roundingQuotientSql } from "../numbers/short-decimals.js";
import { literalValue, mismatch } from "../signature.js";
import { conversionOf, isCastable, isTotal, type Mode } from "./conversion.js";
import { duckdbCasts } from "./duckdb.js";
import { converter } from "./js.js";
import { sparkCasts } from "./spark.js";
import { conversionSql } from "./sql.js";

const RELATIVE = /^\s*(epoch|now|today|tomorrow|yesterday)\b/i;

function casting(mode: Mode): Omit<ScalarDefinition, "name" | "kind"> {
  return {
    arity: [1, 1],
    receives: "nulls",
    total: (use) => isTotal(conversionOf(use, mode)),
    type(args, site) {
      const [value] = args;
      const { target, name } = site;
      if (!target) throw new RowcastError("SYNTAX_ERROR", `Write ${name}(value AS type).`);
      // Spark reads these words in a constant, but not in a column.
      if (isTemporal(target) && value.kind === "literal" && RELATIVE.test(String(value.value)))
        throw new RowcastError("UNSUPPORTED", `${name} does not read "${value.value}". Use lit with a Date.`);
      // NaN and the infinities become null.
      const nullable =
        value.type.nullable ||
        (target.kind === "decimal" && isFloating(value.type) && !Number.isFinite(literalValue(value)));
      const returns = mode === "try" ? loosened(target) : withNullable(target, nullable);
      if (containsKind(value.type, "opaque") || !isCastable(conversionOf({ args, type: returns }, mode)))
        throw mismatch(site, `a value that can become ${typeName(target)}`, value);
      return { returns };
    },
    js: (use) => converter(conversionOf(use, mode)),
    duckdb: ([value], use, sql) =>
      roundingQuotientSql(
        value,
        use,
        (source) => conversionSql(source, conversionOf(use, mode), duckdbCasts, sql),
        sql,
      ),
    spark: ([value], use, sql) => conversionSql(value, conversionOf(use, mode), sparkCasts, sql),
  };
}

/**
 * Changes a value's type. Text that does not parse and a number that does not fit are errors; a fraction is cut off.
 * As a decimal, NaN and the infinities are null.
 *
 * @example
 * Dataset.from([{ s: " 12 " }]).select(($) => ({ n: cast($.s, t.int) })) // [{ n: 12 }]
 */
export const cast = define("cast", {
  ...casting("cast"),
  form: (value: unknown, type: never) => castColumn("cast", value, type),
});

/**
 * Like `cast`, but gives null where that fails.
 *
 * @example
 * Dataset.from([{ s: "1.5" }]).select(($) => ({ n: tryCast($.s, t.int) })) // [{ n: null }]
 */
export const tryCast = define("try_cast", {
  ...casting("try"),
  form: (value: unknown, type: never) => castColumn("try_cast", value, type),
});
