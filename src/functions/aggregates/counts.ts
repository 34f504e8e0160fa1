import { RowcastError } from "../../errors/error.js";
import type { Accumulator, AggregateDefinition, AggregateSql, Site, Typing } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { BOOLEAN, containsKind, LONG } from "../../schema/data-type.js";
import { define } from "../define.js";
import { constant, mismatch, takes } from "../signature.js";

export type Aggregate = Omit<AggregateDefinition, "name">;

function counter(counts: (value: unknown) => boolean): () => Accumulator {
  return () => {
    let total = 0;
    return { add: (value: unknown) => counts(value) && total++, result: () => total };
  };
}

function rowCounter(): Accumulator {
  let total = 0;
  return { add: (...values: unknown[]) => values.includes(null) || total++, result: () => total };
}

function countSql(args: readonly string[], sql: AggregateSql): string {
  if (args.length < 2) return sql.aggregate("count", [args[0] ?? "*"]);
  const where = args.map((arg) => `${arg} IS NOT NULL`).join(" AND ");
  return sql.aggregate("count", [`row(${args.join(", ")})`], { where });
}

function comparable(args: readonly Expression[], site: Site): Typing {
  const opaque = args.find(({ type }) => containsKind(type, "opaque"));
  if (opaque) throw mismatch(site, "values that can be compared", opaque);
  return { returns: LONG };
}

const counting: Omit<Aggregate, "arity" | "type"> = {
  kind: "aggregate",
  js: ({ args }) => (args.length < 2 ? counter((value) => value !== null) : rowCounter),
  duckdb: (args, _, sql) => countSql(args, sql),
  spark: (args, _, sql) => sql.aggregate("count", args.length > 0 ? args : ["1"]),
};

/**
 * The number of rows, or of those in which no argument is null. `count()` is SQL's `count(*)`.
 *
 * @example
 * Dataset.range(3).agg(($) => ({ n: count(nullif($.id, 0)) })) // [{ n: 2 }]
 */
export const count = define("count", {
  ...counting,
  arity: [0, Number.POSITIVE_INFINITY],
  type: () => ({ returns: LONG }),
});

/**
 * The number of distinct values, or combinations of values, that have no null.
 *
 * @example
 * Dataset.range(5).agg(($) => ({ n: countDistinct($.id.mod(2)) })) // [{ n: 2 }]
 */
export const countDistinct = define("count_distinct", {
  ...counting,
  distinct: true,
  arity: [1, Number.POSITIVE_INFINITY],
  type: comparable,
});

/**
 * `approx_count_distinct(value, error?)`: the number of distinct values. Where Spark estimates, this counts exactly,
 * so that every engine gives one result.
 *
 * @example
 * Dataset.range(5).agg(($) => ({ n: approxCountDistinct($.id.mod(2)) })) // [{ n: 2 }]
 */
export const approxCountDistinct = define("approx_count_distinct", {
  kind: "aggregate",
  distinct: true,
  arity: [1, 2],
  type(args, site) {
    if (args[1] && !(Number(constant(args[1], site, "relative error")) > 0))
      throw new RowcastError("INVALID_ARGUMENT", "The relative error of approx_count_distinct must be above 0.");
    return comparable(args, site);
  },
  js: () => counter((value) => value !== null),
  duckdb: ([value], _, sql) => sql.aggregate("count", [value]),
  spark: ([value], _, sql) => sql.aggregate("count", [value]),
});

/**
 * The number of rows for which a condition is true.
 *
 * @example
 * Dataset.range(5).agg(($) => ({ n: countIf($.id.gt(2)) })) // [{ n: 2 }]
 */
export const countIf = define("count_if", {
  kind: "aggregate",
  ...takes([BOOLEAN], LONG),
  js: () => counter((value: unknown) => value === true),
  duckdb: ([value], _, sql) => sql.aggregate("count", [`nullif(${value}, FALSE)`]),
  spark: ([value], _, sql) => sql.aggregate("count", [`nullif(${value}, FALSE)`]),
});
