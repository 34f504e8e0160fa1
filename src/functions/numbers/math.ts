import type { Signature } from "../../expression/definition.js";
import { isFloating, withNullable } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { hasOpposite, negatedOnSpark, negator, type Operator, unary } from "../operators/arithmetic.js";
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
 * Dataset.from([{ x: -2 }]).select(($) => ({ n: abs($.x) })) // [{ n: 2 }]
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
 * Dataset.from([{ x: -5 }]).select(($) => ({ n: sign($.x) })) // [{ n: -1 }]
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
 * Dataset.from([{ x: 9 }]).select(($) => ({ n: sqrt($.x) })) // [{ n: 3 }]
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
 * Dataset.from([{ x: 0 }]).select(($) => ({ n: exp($.x) })) // [{ n: 1 }]
 */
export const exp = define("exp", {
  ...floating(1),
  total: true,
  js: () => Math.exp,
  duckdb: native("exp"),
  spark: native("exp"),
});

function logarithm(name: string, of: (x: number) => number): Operator {
  return {
    ...floating(1, true),
    total: true,
    js: () => (x: number) => (x <= 0 ? null : of(x)),
    duckdb: ([x]) => `CASE WHEN ${x} > 0 THEN ${name}(${x}) END`,
    spark: native(name),
  };
}

/**
 * The natural logarithm, or null for zero and negative numbers.
 *
 * @example
 * Dataset.from([{ x: 0 }, { x: 1 }]).select(($) => ({ n: ln($.x) })) // [{ n: null }, { n: 0 }]
 */
export const ln = define("ln", logarithm("ln", Math.log));

/**
 * `log(x)` is `ln(x)`, and `log(base, x)` the logarithm to that base. It is null unless both are positive.
 *
 * @example
 * Dataset.from([{ x: 16 }]).select(($) => ({ n: log(2, $.x) })) // [{ n: 4 }]
 */
export const log = define("log", {
  ...floating(2, true),
  arity: [1, 2],
  total: true,
  js: () => (first: number, x?: number) => {
    if (first <= 0 || (x !== undefined && x <= 0)) return null;
    return x === undefined ? Math.log(first) : Math.log(x) / Math.log(first);
  },
  duckdb: ([first, x]) =>
    x
      ? `CASE WHEN ${first} > 0 AND ${x} > 0 THEN ln(${x}) / ln(${first}) END`
      : `CASE WHEN ${first} > 0 THEN ln(${first}) END`,
  spark: (args) => `${args.length > 1 ? "log" : "ln"}(${args.join(", ")})`,
});

/**
 * Like `ln`, to the base 10.
 *
 * @example
 * Dataset.from([{ x: 1000 }]).select(($) => ({ n: log10($.x) })) // [{ n: 3 }]
 */
export const log10 = define("log10", logarithm("log10", Math.log10));

/**
 * Like `ln`, to the base 2.
 *
 * @example
 * Dataset.from([{ x: 8 }]).select(($) => ({ n: log2($.x) })) // [{ n: 3 }]
 */
export const log2 = define("log2", {
  // Spark divides, which is not always exact for a power of two.
  ...logarithm("log2", (x) => Math.log(x) / Math.LN2),
  duckdb: ([x]) => `CASE WHEN ${x} > 0 THEN ln(${x}) / ln(2) END`,
});

/**
 * The first argument to the power of the second, as a double.
 *
 * @example
 * Dataset.from([{ x: 2 }]).select(($) => ({ n: pow($.x, 10) })) // [{ n: 1024 }]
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
