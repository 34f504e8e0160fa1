import type { Accumulator, Signature } from "../../expression/definition.js";
import { comparator } from "../../schema/compare.js";
import { DOUBLE, withNullable } from "../../schema/data-type.js";
import { define } from "../define.js";
import { floatingType } from "../numbers/operands.js";

const statistic: Signature = {
  arity: [1, 1],
  type(args, site) {
    const type = floatingType(args, site);
    return { params: [type], returns: withNullable(type) };
  },
};

/** Welford's method, with Spark's order of operations. */
function spread(finish: (variance: number) => number): () => Accumulator {
  return () => {
    let [count, mean, squares] = [0, 0, 0];
    return {
      add(value: number | null) {
        if (value === null) return;
        const delta = value - mean;
        const step = delta / ++count;
        mean += step;
        squares += delta * (delta - step);
      },
      result: () => (count > 1 ? finish(squares / (count - 1)) : null),
    };
  };
}

/**
 * The sample variance, or null for fewer than two values.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: variance($.id.multiply(2)) })) // [{ n: 4 }]
 */
export const variance = define("variance", {
  kind: "aggregate",
  ...statistic,
  js: () => spread((value) => value),
  // DuckDB's own variance fails where Spark's is NaN or infinite.
  duckdb: ([value], _, sql) => sql.aggregate("covar_samp", [value, value]),
  spark: (args, _, sql) => sql.aggregate("var_samp", args),
});

/**
 * The sample standard deviation, or null for fewer than two values.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: stddev($.id.multiply(2)) })) // [{ n: 2 }]
 */
export const stddev = define("stddev", {
  kind: "aggregate",
  ...statistic,
  js: () => spread(Math.sqrt),
  duckdb: ([value], _, sql) => `pow(${sql.aggregate("covar_samp", [value, value])}, 0.5)`,
  spark: (args, _, sql) => sql.aggregate("stddev_samp", args),
});

/**
 * The middle value, or the mean of the two in the middle, as a double.
 *
 * @example
 * Dataset.range(4).agg(($) => ({ n: median($.id) })) // [{ n: 1.5 }]
 */
export const median = define("median", {
  kind: "aggregate",
  ...statistic,
  filledByOneRow: true,
  js: () => () => {
    const values: number[] = [];
    return {
      add: (value: number | null) => value === null || values.push(value),
      result() {
        if (values.length === 0) return null;
        values.sort(comparator(DOUBLE));
        const [low, high] = [values[(values.length - 1) >> 1], values[values.length >> 1]];
        return low === high ? low : low / 2 + high / 2;
      },
    };
  },
  duckdb([value], _, sql) {
    // A negative quantile counts from the top.
    const [low, high] = ["0.5", "-0.5"].map((share) => sql.aggregate("quantile_disc", [value, share]));
    return `CASE WHEN ${low} = ${high} THEN ${low} ELSE ${low} / 2 + ${high} / 2 END`;
  },
  // Unlike `median`, `percentile` takes any window frame.
  spark: ([value], _, sql) => sql.aggregate("percentile", [value, "0.5D"]),
});
