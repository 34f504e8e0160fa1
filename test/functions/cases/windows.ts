import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const over = (window: string, ...calls: string[]) => calls.map((call) => `${call} OVER (${window})`);
const aggregates = [
  ...[
    "count(a)",
    "count(*)",
    "count_if(a > 1)",
    "sum(a)",
    "avg(a)",
    "min(a)",
    "max(a)",
    "max_by(a, id)",
    "sum(m)",
    "avg(m)",
  ],
];
const ordered = ["first(a)", "last(a)", "first(a, true)", "last(a, true)", "collect_list(a)"];
const pools = { a: p.smallInts, k: p.wholes(1, 2, 5), m: p.decimals };

export const cases: Case[] = [
  {
    name: "ranks",
    kind: "window",
    with: { ...pools, x: p.doubles },
    sql: [
      ...["PARTITION BY g ORDER BY k", "ORDER BY x DESC"].flatMap((window) =>
        over(window, "rank()", "dense_rank()", "percent_rank()", "cume_dist()"),
      ),
      ...over("PARTITION BY g ORDER BY k NULLS LAST, id", "row_number()", "ntile(1)", "ntile(3)", "ntile(100)"),
    ],
  },
  {
    name: "offsets",
    kind: "window",
    with: pools,
    sql: over(
      "PARTITION BY g ORDER BY id",
      ...[
        "lag(a)",
        "lead(a)",
        "lag(a, 2, -9)",
        "lead(a, 0)",
        "lag(a, -1)",
        "lead(a, 3, k)",
        "lag(m, 1, 0)",
        "lag(a, 1, NULL)",
      ],
      ...["lag(k) IGNORE NULLS", "lead(k, 2, id) IGNORE NULLS", "lead(k, -1) IGNORE NULLS", "lag(array(a))"],
    ),
  },
  {
    name: "row frames",
    kind: "window",
    with: pools,
    sql: ["", "ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING", "ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING"].flatMap(
      (frame) => over(`PARTITION BY g ORDER BY id ${frame}`, ...aggregates, ...ordered),
    ),
  },
  {
    name: "ranges and whole partitions",
    kind: "window",
    with: pools,
    sql: [
      ...["PARTITION BY g", "ORDER BY k DESC RANGE BETWEEN 1 PRECEDING AND 3 FOLLOWING"].flatMap((w) =>
        over(w, ...aggregates),
      ),
      ...over("PARTITION BY g", "median(a)"),
      ...over("ORDER BY id", "first(a) FILTER (WHERE k > 1)", "last(a, true) FILTER (WHERE k > 1)"),
    ],
  },
  {
    name: "spread and sets",
    kind: "window",
    with: pools,
    approximate: true,
    unordered: true,
    sql: over("PARTITION BY g ORDER BY id", "stddev(a)", "variance(a)", "collect_set(a)"),
  },
  {
    name: "rejected windows",
    kind: "window",
    with: pools,
    sql: over("ORDER BY id", "ntile(0)", "ntile(a)", "lag(a, k)"),
  },
  {
    name: "percentiles and booleans",
    kind: "window",
    with: { a: p.smallInts, b: p.booleans },
    sql: ["percentile(a, 0.3)", "bool_and(b)", "bool_or(b)", "any_value(a, true)"].map(
      (call) => `${call} OVER (PARTITION BY g ORDER BY id ROWS 2 PRECEDING)`,
    ),
  },
];
