import type { Sql } from "../../expression/definition.js";
import type { Use } from "../../expression/expression.js";
import { isFloating, LONG, withNullable } from "../../schema/data-type.js";
import type { Conversion } from "../casts/conversion.js";
import { duckdbCasts } from "../casts/duckdb.js";
import { converter } from "../casts/js.js";
import { sparkCasts } from "../casts/spark.js";
import { type CastDialect, conversionSql } from "../casts/sql.js";
import { operator } from "../define.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import { scaleOf } from "../numbers/exact.js";
import { requireNumeric } from "../numbers/operands.js";

/** A count of copies as a long that is never null or negative. With `drop`, its second argument, those give 0. */
export const copies = operator("copies", {
  arity: [2, 2],
  receives: "nulls",
  type([count], site) {
    requireNumeric(count, site);
    return { returns: LONG };
  },
  js(use) {
    const { drops, toLong, invalid, fraction } = rules(use);
    const widen = converter(toLong);
    return (count: number | bigint | string | null) => {
      if (typeof count === "number" && count >= 0 && Number.isSafeInteger(count)) return count + 0;
      if (typeof count === "number" ? !Number.isInteger(count) : /\.0*[1-9]/.test(String(count)))
        raise(fraction, count);
      if (count !== null && Number(count) >= 0) return widen(count);
      return drops ? 0 : raise(invalid, count);
    };
  },
  duckdb: ([count], use, sql) => copiesSql(count, use, duckdbCasts, sql),
  spark: ([count], use, sql) => copiesSql(count, use, sparkCasts, sql),
});

function rules(use: Use): { drops: boolean; toLong: Conversion; invalid: Fault; fraction: Fault } {
  const [count, drop] = use.args;
  const column = columnOf(use);
  const fault = (text: string): Fault => ({
    code: "INVALID_COUNT",
    text: `is {}, but a count of copies ${text}`,
    column,
  });
  return {
    drops: drop.kind === "literal" && drop.value === true,
    toLong: { from: count.type, to: withNullable(LONG), mode: "cast", column, exact: false },
    invalid: fault('cannot be null or negative. Correct it, or skip such rows with invalid: "drop".'),
    fraction: fault("must be a whole number. Correct it, or round it first."),
  };
}

function copiesSql(count: string, use: Use, dialect: CastDialect, sql: Sql): string {
  const { drops, toLong, invalid, fraction } = rules(use);
  const { from } = toLong;
  const whole =
    isFloating(from) || scaleOf(from) > 0
      ? `WHEN ${dialect.fractional(count, from)} THEN ${raiseSql(fraction, sql, count)} `
      : "";
  const shown = `coalesce(${dialect.text(count, from, sql)}, 'null')`;
  const otherwise = drops ? "0" : raiseSql(invalid, sql, shown);
  return `CASE ${whole}WHEN ${count} >= 0 THEN ${conversionSql(count, toLong, dialect, sql)} ELSE ${otherwise} END`;
}
