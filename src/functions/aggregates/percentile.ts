import { RowcastError } from "../../errors/error.js";
import type { Expression } from "../../expression/expression.js";
import { arrayType, DOUBLE, isNumeric, withNullable } from "../../schema/data-type.js";
import { elementOf } from "../collection.js";
import { define } from "../define.js";
import { floatingType } from "../numbers/operands.js";
import { literalValue } from "../signature.js";

/** The requested fractions, whether given as one number or as an array. */
function fractionsOf([, arg]: readonly Expression[]): number[] {
  const given =
    arg.kind === "call" && arg.fn.name === "array" ? arg.args.map(literalValue) : [literalValue(arg)].flat();
  const numeric = isNumeric(arg.type.kind === "array" ? elementOf(arg.type) : arg.type);
  const fractions = given.map((value) => Number(value ?? Number.NaN));
  if (numeric && fractions.every((fraction) => fraction >= 0 && fraction <= 1)) return fractions;
  throw new RowcastError("INVALID_ARGUMENT", "percentile needs a constant from 0 to 1, or an array of them.");
}

function interpolated(sorted: Float64Array, fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  if (sorted[below] === sorted[above]) return sorted[below];
  return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
}

/**
 * `percentile(value, fraction)`: the exact percentile as a double, interpolated between the two nearest values.
 * The fraction is a constant from 0 to 1. An array of them gives an array.
 *
 * @example
 * Dataset.range(11).agg(($) => ({ p95: percentile($.id, 0.95) })) // [{ p95: 9.5 }]
 */
export const percentile = define("percentile", {
  kind: "aggregate",
  arity: [2, 2],
  filledByOneRow: true,
  type(args, site) {
    fractionsOf(args);
    const type = floatingType([args[0]], site);
    return { params: [type], returns: withNullable(args[1].type.kind === "array" ? arrayType(type) : type) };
  },
  js({ args, type }) {
    const fractions = fractionsOf(args);
    return () => {
      const values: number[] = [];
      return {
        add: (value: number | null) => value === null || values.push(value),
        result() {
          if (values.length === 0) return null;
          const sorted = Float64Array.from(values).sort();
          const results = fractions.map((fraction) => interpolated(sorted, fraction));
          return type.kind === "array" ? results : results[0];
        },
      };
    };
  },
  // DuckDB's own quantile interpolates by another formula, which differs in the last digit.
  duckdb([value], { args, type }, sql) {
    const results = sql.lambda(1, (sorted) => {
      const each = fractionsOf(args).map((fraction) => {
        const position = `((len(${sorted}) - 1) * ${sql.literal(fraction, DOUBLE)})`;
        const [low, high] = ["floor", "ceil"].map((name) => `${sorted}[CAST(${name}(${position}) AS BIGINT) + 1]`);
        const between = `${low} + (${position} - floor(${position})) * (${high} - ${low})`;
        return `CASE WHEN ${low} = ${high} THEN ${low} ELSE ${between} END`;
      });
      return type.kind === "array" ? `CASE WHEN len(${sorted}) > 0 THEN CAST([${each}] AS DOUBLE[]) END` : each[0];
    });
    const values = sql.aggregate("list", [value], { where: `${value} IS NOT NULL` });
    return `list_transform([list_sort(${values})], ${results})[1]`;
  },
  spark([value], { args, type }, sql) {
    const fractions = fractionsOf(args).map((fraction) => sql.literal(fraction, DOUBLE));
    return sql.aggregate("percentile", [value, type.kind === "array" ? `array(${fractions})` : fractions[0]]);
  },
});
