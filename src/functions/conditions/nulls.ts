import type { Site, Typing } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { BOOLEAN, type DataType, DOUBLE, loosened, withNullable } from "../../schema/data-type.js";
import { type Conversion, conversionOf } from "../casts/conversion.js";
import { duckdbCasts } from "../casts/duckdb.js";
import { converter } from "../casts/js.js";
import { sparkCasts } from "../casts/spark.js";
import { conversionSql } from "../casts/sql.js";
import { define, native } from "../define.js";
import type { Operator } from "../operators/arithmetic.js";
import { comparedType, equality } from "../operators/comparison.js";
import { takes, unify } from "../signature.js";

/** All arguments in one type, and a result that is null only if they all are. */
export function skippingNulls(args: readonly Expression[], type: DataType): Typing {
  return {
    params: args.map(() => type),
    returns: withNullable(
      type,
      args.every((arg) => arg.type.nullable),
    ),
  };
}

const firstPresent: Omit<Operator, "arity"> = {
  receives: "lazy",
  total: true,
  type: (args: readonly Expression[], site: Site) => skippingNulls(args, unify(args, site)),
  js:
    () =>
    (...args: (() => unknown)[]) => {
      for (const arg of args) {
        const value = arg();
        if (value !== null) return value;
      }
      return null;
    },
  duckdb: native("coalesce"),
  spark: native("coalesce"),
};

/**
 * The first argument that is not null. The later ones are not evaluated.
 *
 * @example
 * Dataset.from([{ a: null, b: 2 }]).select(($) => ({ n: coalesce($.a, $.b, 3) })) // [{ n: 2 }]
 */
export const coalesce = define("coalesce", { ...firstPresent, arity: [1, Number.POSITIVE_INFINITY] });

/**
 * The first argument, or the second if that is null.
 *
 * @example
 * Dataset.from([{ note: null }]).select(($) => ({ s: nvl($.note, lit("none")) })) // [{ s: "none" }]
 */
export const nvl = define("nvl", { ...firstPresent, arity: [2, 2] });

function nullTest(words: string, test: (value: unknown) => boolean): Operator {
  return {
    arity: [1, 1],
    receives: "nulls",
    total: true,
    type: () => ({ returns: BOOLEAN }),
    js: () => test,
    duckdb: ([value]) => `${value} ${words}`,
    spark: ([value]) => `${value} ${words}`,
  };
}

/**
 * Whether the value is null.
 *
 * @example
 * Dataset.from([{ note: "gift" }]).select(($) => ({ b: isnull($.note) })) // [{ b: false }]
 */
export const isnull = define(
  "isnull",
  nullTest("IS NULL", (value) => value === null),
);

/**
 * Whether the value is not null.
 *
 * @example
 * Dataset.from([{ note: "gift" }]).select(($) => ({ b: isnotnull($.note) })) // [{ b: true }]
 */
export const isnotnull = define(
  "isnotnull",
  nullTest("IS NOT NULL", (value) => value !== null),
);

/**
 * Whether a number is NaN. Null is not.
 *
 * @example
 * Dataset.from([{ x: -1 }]).select(($) => ({ b: isnan(sqrt($.x)) })) // [{ b: true }]
 */
export const isnan = define("isnan", {
  ...takes([DOUBLE], BOOLEAN),
  receives: "nulls",
  total: true,
  js: () => Number.isNaN,
  duckdb: ([value]) => `coalesce(isnan(${value}), FALSE)`,
  spark: native("isnan"),
});

/**
 * Null if both arguments are equal, else the first.
 *
 * @example
 * Dataset.from([{ qty: 0 }, { qty: 1 }]).select(($) => ({ n: nullif($.qty, 0) })) // [{ n: null }, { n: 1 }]
 */
export const nullif = define("nullif", {
  arity: [2, 2],
  receives: "nulls",
  // The result keeps the first argument's type, so that one is converted here and not by the binder.
  type: (args, site) => ({ params: [undefined, comparedType(args, site)], returns: withNullable(args[0].type) }),
  js(use) {
    const widen = converter(widening(use));
    const equals = equality(use.args[1].type);
    return (a, b) => (a === null || (b !== null && equals(widen(a) as never, b)) ? null : a);
  },
  duckdb: ([a, b], use, sql) =>
    `CASE WHEN ${conversionSql(a, widening(use), duckdbCasts, sql)} = ${b} THEN NULL ELSE ${a} END`,
  spark: ([a, b], use, sql) =>
    `CASE WHEN ${conversionSql(a, widening(use), sparkCasts, sql)} = ${b} THEN NULL ELSE ${a} END`,
});

function widening({ args }: Use): Conversion {
  return conversionOf({ args, type: loosened(args[1].type) }, "convert");
}
