import type { Accumulator, AggregateDefinition, AggregateSql } from "../../expression/definition.js";
import { BOOLEAN, containsKind, LONG } from "../../schema/data-type.js";
import { define } from "../define.js";
import { mismatch, takes } from "../signature.js";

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
 * Dataset.range(3).agg(() => ({ n: expr("count(nullif(id, 0))") })) // [{ n: 2 }]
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
 * Dataset.range(5).agg(() => ({ n: expr("count_distinct(id % 2)") })) // [{ n: 2 }]
 */
export const countDistinct = define("count_distinct", {
  ...counting,
  distinct: true,
  arity: [1, Number.POSITIVE_INFINITY],
  type(args, site) {
    const opaque = args.find(({ type }) => containsKind(type, "opaque"));
    if (opaque) throw mismatch(site, "values that can be compared", opaque);
    return { returns: LONG };
  },
});

/**
 * The number of rows for which a condition is true.
 *
 * @example
 * Dataset.range(5).agg(() => ({ n: expr("count_if(id > 2)") })) // [{ n: 2 }]
 */
export const countIf = define("count_if", {
  kind: "aggregate",
  ...takes([BOOLEAN], LONG),
  js: () => counter((value: unknown) => value === true),
  duckdb: ([value], _, sql) => sql.aggregate("count", [`nullif(${value}, FALSE)`]),
  spark: ([value], _, sql) => sql.aggregate("count", [`nullif(${value}, FALSE)`]),
});
