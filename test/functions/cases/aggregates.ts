import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const picks = [
  "count(a)",
  "count(DISTINCT a)",
  "min(a)",
  "max(a)",
  "min_by(id, a) % 1",
  "max_by(a, id)",
  "min_by(a, id)",
];
const ordered = ["first(a)", "last(a)", "first(a, true)", "last(a) IGNORE NULLS", "collect_list(a)"];
const sums = ["sum(a)", "avg(a)", "median(a)", "sum(DISTINCT a)", "avg(DISTINCT a)"];
const wide = p.pool("DECIMAL(38,18)", ["0.000000000000000001", "-2.5", "1", "123456789012345.678901234567890123"]);
const numbers = {
  ints: p.ints,
  decimals: p.decimals,
  "wide decimals": wide,
  bigints: p.pool(p.bigints.type, [1n, -7n, 2n ** 53n + 1n]),
};
const others = {
  strings: p.strings,
  dates: p.dates,
  timestamps: p.timestamps,
  booleans: p.booleans,
  binaries: p.binaries,
  arrays: p.arraysOf(p.wholes(1, 2), 4),
  structs: p.structsOf({ x: p.wholes(1, 2), y: p.texts("a") }),
};
// A second column multiplies the rows, so that values repeat within a group.
const n = p.wholes(1, 2, 3, 4);
const grouped = (name: string, a: p.Pool, sql: string[], options: Partial<Case> = {}): Case => ({
  name,
  kind: "group",
  with: { a, n },
  sql: [...sql, "count(a, n)"],
  ...options,
});

export const cases: Case[] = [
  ...Object.entries(numbers).map(([name, a]) =>
    grouped(name, a, [...sums, "min(a)", "max(a)"], { approximate: name === "bigints" }),
  ),
  ...Object.entries(others).map(([name, a]) => grouped(name, a, picks)),
  // A DISTINCT in the same query would make Spark shuffle the rows.
  ...Object.entries({ ...others, doubles: p.doubles }).map(([name, a]) => grouped(`ordered ${name}`, a, ordered)),
  grouped("doubles", p.doubles, [...sums, ...picks], { unsignedZero: true, approximate: true }),
  grouped(
    "special doubles",
    p.pool("DOUBLE", [1, NaN, -0, Infinity]),
    ["sum(a)", "median(a)", "stddev(a)", "variance(a)"],
    { unsignedZero: true },
  ),
  grouped("spread", p.ints, ["stddev(a)", "variance(a)", "stddev(a / 7)", "variance(DISTINCT a)"], {
    approximate: true,
  }),
  ...Object.entries({ ints: p.smallInts, doubles: p.pool("DOUBLE", [0, -0, NaN, 1]), arrays: others.arrays }).map(
    ([name, a]) => grouped(`sets of ${name}`, a, ["collect_set(a)"], { unordered: true }),
  ),
  grouped("counts and filters", p.smallInts, [
    ...["count(*)", "count(1)", "count(NULL)", "count(DISTINCT a, n)", "count_if(a > n)", "sum(NULL)", "max(NULL)"],
    ...["sum(a) FILTER (WHERE n > 2)", "count(*) FILTER (WHERE a > 9)", "collect_list(a) FILTER (WHERE a > 9)"],
    ...["sum(n div a) FILTER (WHERE a != 0)", "max_by(id, array(a, id))", "min_by(id, named_struct('a', a, 'id', id))"],
  ]),
  grouped("overflow", p.bigints, ["sum(abs(a div 2))", "sum(CAST(a AS DECIMAL(38,0)) * 9000000000000000000L)"]),
  grouped("percentiles", p.pool("DOUBLE", [1, 2, 2.5, -7, 0.1, 1000]), [
    "percentile(a, 0)",
    "percentile(a, 0.3)",
    "percentile(a, 1)",
    "percentile(n, array(0.1, 0.9))",
    "percentile(a, 0.7) FILTER (WHERE n > 2)",
  ]),
  grouped("percentiles of special doubles", p.pool("DOUBLE", [1, NaN, -Infinity, Infinity, 1.7e308, -1.7e308]), [
    "percentile(a, array(0.1, 0.25, 0.5, 0.7, 1.0))",
  ]),
  grouped("percentiles of decimals", p.decimals, ["percentile(a, 0.4)"]),
  grouped("booleans together", p.booleans, [
    "bool_and(a)",
    "bool_or(a)",
    "every(a)",
    "any(a)",
    "some(n > 3)",
    "any_value(a)",
    "any_value(a, true)",
  ]),
  grouped("estimates", p.texts("a", "b", "c"), ["approx_count_distinct(a)", "approx_count_distinct(n, 0.01)"]),
];
