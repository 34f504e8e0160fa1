import type { Signature } from "../../expression/definition.js";
import { isFloating, withNullable } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { hasOpposite, negatedOnSpark, negator, unary } from "../operators/arithmetic.js";
import { floatingType } from "./operands.js";

function floating(count: number, nullable = false): Signature {
  return {
    arity: [count, count],
    type(args, site) {
      const type = floatingType(args, site);
      return { params: args.map(() => type), returns: withNullable(type, nullable) };
    },
  };
}

/**
 * The absolute value, in the argument's type.
 *
 * @example
 * Dataset.range(1).selectExpr("abs(-2) AS n") // [{ n: 2 }]
 */
export const abs = define("abs", {
  ...unary,
  total: hasOpposite,
  js(use) {
    if (isFloating(use.type)) return Math.abs;
    const negate = negator(use);
    return (value) => (Number(value) < 0 ? negate(value) : value);
  },
  duckdb: native("abs"),
  spark([value], use, sql) {
    const negated = negatedOnSpark(value, use, sql);
    return negated ? `CASE WHEN ${value} < 0 THEN ${negated} ELSE ${value} END` : `abs(${value})`;
  },
});

/**
 * -1, 0 or 1, as a double.
 *
 * @example
 * Dataset.range(1).selectExpr("sign(-5) AS n") // [{ n: -1 }]
 */
export const sign = define("sign", {
  ...floating(1),
  total: true,
  js: () => Math.sign,
  duckdb: ([x]) => `CASE WHEN ${x} = 0 OR isnan(${x}) THEN ${x} ELSE sign(${x}) END`,
  spark: native("sign"),
});

/**
 * The square root. That of a negative number is NaN.
 *
 * @example
 * Dataset.range(1).selectExpr("sqrt(9) AS n") // [{ n: 3 }]
 */
export const sqrt = define("sqrt", {
  ...floating(1),
  total: true,
  js: () => Math.sqrt,
  duckdb: ([x]) => `CASE WHEN ${x} < 0 THEN CAST('NaN' AS DOUBLE) ELSE sqrt(${x}) END`,
  spark: native("sqrt"),
});

/**
 * e to a power.
 *
 * @example
 * Dataset.range(1).selectExpr("exp(0) AS n") // [{ n: 1 }]
 */
export const exp = define("exp", {
  ...floating(1),
  total: true,
  js: () => Math.exp,
  duckdb: native("exp"),
  spark: native("exp"),
});

/**
 * The natural logarithm, or null for zero and negative numbers.
 *
 * @example
 * Dataset.range(2).selectExpr("ln(id) AS n") // [{ n: null }, { n: 0 }]
 */
export const ln = define("ln", {
  ...floating(1, true),
  total: true,
  js: () => (x: number) => (x <= 0 ? null : Math.log(x)),
  duckdb: ([x]) => `CASE WHEN ${x} > 0 THEN ln(${x}) END`,
  spark: native("ln"),
});

/**
 * The first argument to the power of the second, as a double.
 *
 * @example
 * Dataset.range(1).selectExpr("pow(2, 10) AS n") // [{ n: 1024 }]
 */
export const pow = define("pow", {
  ...floating(2),
  total: true,
  js: () => Math.pow,
  // In C, and so in DuckDB, 1 to any power is 1.
  duckdb: ([x, y]) =>
    `CASE WHEN abs(${x}) = 1 AND NOT isfinite(${y}) THEN CAST('NaN' AS DOUBLE) ELSE pow(${x}, ${y}) END`,
  spark: native("pow"),
});
