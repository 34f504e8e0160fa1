import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const xs = p.arraysOf(p.smallInts, 14);
const ss = p.arraysOf(p.texts("a", "", "😀b"));
const columns = { xs, ys: p.arraysOf(p.smallInts), ss, n: p.smallInts, xss: p.arraysOf(xs) };

export const cases: Case[] = [
  {
    name: "transform and filter",
    with: columns,
    sql: [
      ...["transform(xs, x -> x + n)", "transform(ss, (s, i) -> concat(s, i))", "transform(xs, (x, i) -> i)"],
      ...[
        "transform(xs, x -> 6 / x)",
        "transform(xs, x -> NULL)",
        "transform(xs, n -> n + 1)",
        "transform(xs, x -> ys)",
      ],
      ...[
        "transform(xss, x -> transform(x, x -> x * n))",
        "transform(xs, (x, i) -> transform(ys, (y, j) -> x * i + y * j))",
      ],
      ...[
        "transform(xs, x -> struct(x, n))",
        "transform(xs, x -> if(x = 0, NULL, 6 div x))",
        "transform(ss, s -> upper(s))",
      ],
      ...["filter(xs, x -> x > n)", "filter(ss, (s, i) -> i % 2 = 0)", "filter(xs, x -> x IS NULL)"],
      ...["filter(xss, x -> size(filter(x, y -> y > n)) > 0)", "filter(xs, x -> array_contains(ys, x))"],
    ],
  },
  {
    name: "exists and forall",
    with: columns,
    sql: [
      ...["exists(xs, x -> x > n)", "exists(xs, x -> x IS NULL)", "exists(xs, x -> 6 / x > 1)"],
      ...["forall(xs, x -> x > n)", "forall(xs, x -> x IS NOT NULL)", "forall(xs, x -> 6 / x > 1)"],
      ...["exists(xss, x -> forall(x, y -> y + n > 0))", "forall(xs, x -> exists(ys, y -> x + y = 0))"],
    ],
  },
  {
    name: "aggregate",
    with: columns,
    sql: [
      ...["aggregate(xs, 0, (a, x) -> a + x)", "aggregate(xs, n, (a, x) -> coalesce(a, 0) * 2 + coalesce(x, n))"],
      ...["aggregate(ss, 0, (a, s) -> a + length(s), a -> a / 2)", "aggregate(xs, '', (a, x) -> concat_ws('-', a, x))"],
      ...["aggregate(xs, 2147483640, (a, x) -> a + x)", "aggregate(xs, 0.5, (a, x) -> a + x, a -> a IS NULL)"],
      ...["aggregate(xs, array(0), (a, x) -> array_append(a, x))", "aggregate(xss, ys, (a, x) -> concat(a, x))"],
      "aggregate(xs, named_struct('s', 0, 'c', 0), (a, x) -> named_struct('s', a.s + x, 'c', a.c + 1), a -> a.s + a.c)",
      "aggregate(xss, 0, (a, x) -> a + aggregate(x, n, (b, y) -> b + y + a))",
      "transform(xs, x -> aggregate(ys, x, (a, y) -> a + y * x))",
    ],
  },
  {
    name: "zip_with",
    with: columns,
    sql: [
      ...["zip_with(xs, ys, (x, y) -> x + y + n)", "zip_with(xs, ss, (x, s) -> (s, x))"],
      ...["zip_with(xs, ys, (x, y) -> coalesce(x, y))", "zip_with(xss, xs, (a, i) -> get(a, i))"],
    ],
  },
];
