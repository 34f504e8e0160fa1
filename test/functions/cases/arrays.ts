import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const letters = p.texts("a", "A", "", "😀", "ｚ");
const elements = {
  ints: p.smallInts,
  "non-null ints": p.notNull(p.wholes(1, 2, 3)),
  bigints: p.bigints,
  doubles: p.pool("DOUBLE", [0, -0, 1.5, NaN, Infinity, -Infinity]),
  decimals: p.pool("DECIMAL(10,2)", ["9.00", "10.00", "-1.50"]),
  strings: letters,
  booleans: p.booleans,
  binaries: p.binaries,
  dates: p.dates,
  timestamps: p.timestamps,
  arrays: p.pool("ARRAY<INT>", [[], [null], [1], [1, null], [1, 2]]),
  structs: p.structsOf({ a: p.wholes(1), b: p.texts("x", "y") }),
};
const xs = p.arraysOf(p.smallInts);
const ends = p.wholes(0, 1, 3, -2, 7);
const days = p.pool("DATE", ["2024-01-31", "2024-03-31", "2023-11-30", "2024-02-29"]);
const times = p.pool(
  "TIMESTAMP",
  ["1969-12-31T23:00:00.5Z", "1970-01-02T23:00:00Z", "1970-01-01T00:00:00Z"].map((text) => new Date(text)),
);

export const cases: Case[] = [
  ...Object.entries(elements).map(([name, x]) => ({
    name: `arrays of ${name}`,
    with: { x, a: p.arraysOf(x), b: p.arraysOf(x, 7) },
    rows: 24,
    unsignedZero: name === "doubles",
    sql: [
      ...["array(x, NULL, x)", "array_repeat(x, 2)", "array_append(a, x)", "array_compact(a)", "concat(a, b)"],
      ...["array_contains(a, x)", "array_position(a, x)", "array_remove(a, x)", "array_max(a)", "array_min(a)"],
      ...["array_distinct(a)", "array_union(a, b)", "array_intersect(a, b)", "array_except(a, b)"],
      ...["sort_array(a)", "sort_array(a, false)", "reverse(a)", "size(a)"],
    ],
  })),
  {
    name: "positions",
    with: { xs, i: p.ints, n: p.longs },
    rows: 80,
    sql: [
      "xs[i]",
      "get(xs, i)",
      "element_at(xs, i)",
      "try_element_at(xs, i)",
      "xs[0]",
      "element_at(xs, -1)",
      "get(xs, 1L)",
    ],
  },
  {
    name: "slice",
    with: { xs, i: p.ints, n: p.wholes(0, 1, 2, 9, -1) },
    rows: 100,
    sql: ["slice(xs, i, n)", "slice(xs, $i, 2)"],
  },
  {
    name: "array_repeat",
    with: { s: letters, xs, n: p.smallInts },
    sql: [
      "array_repeat(s, n)",
      "array_repeat(xs, n)",
      "array_repeat(NULL, n)",
      "array_repeat(s, $n)",
      "array_repeat(1, $n)",
    ],
  },
  {
    name: "flatten and arrays_zip",
    with: { xs, ss: p.arraysOf(letters), xss: p.arraysOf(xs), r: p.structsOf({ ys: xs }) },
    sql: [
      "flatten(xss)",
      "flatten(array(xs, xs))",
      "arrays_zip(xs, ss)",
      "arrays_zip(xs)",
      "arrays_zip(r.ys, array(1), xss)",
    ],
  },
  {
    name: "array_join",
    with: { ss: p.arraysOf(letters), xs, d: p.texts("", ",", "😀-"), r: p.texts("", "?") },
    sql: [
      "array_join(ss, d)",
      "array_join(ss, d, r)",
      "array_join(ss, $d)",
      "array_join(ss, ',', $r)",
      "array_join(xs, '-')",
    ],
  },
  {
    name: "mixed element types",
    with: { xs, ds: p.arraysOf(p.pool("DOUBLE", [1, 1.5])), n: p.longs, m: p.decimals, days: p.arraysOf(days) },
    sql: [
      ...[
        "array(1, n)",
        "array(n, 1.5)",
        "array(m, 1)",
        "array()",
        "array(NULL)",
        "array(array(), xs)",
        "concat(xs, ds)",
      ],
      ...["array_append(xs, 1.5)", "array_append(xs, NULL)", "array_append(array(), n)", "array_contains(xs, n)"],
      ...["array_contains(xs, 1.5)", "array_position(ds, 1)", "array_remove(xs, 1L)", "array_union(xs, ds)"],
      ...["array_except(xs, array())", "array_intersect(array(NULL), xs)", "array_contains(days, DATE '2024-02-29')"],
      ...["size(array())", "array_max(array())", "sort_array(array(NULL))", "array_distinct(array(NULL, NULL))"],
    ],
  },
  {
    name: "long arrays",
    with: { n: p.wholes(150, 400) },
    sql: [
      "size(array_distinct(transform(sequence(1, n), x -> x % 97)))",
      "array_except(sequence(1, n), sequence(3, n))",
      "array_intersect(sequence(n, 1), array(2, 5))",
      "size(array_union(sequence(1, n), sequence(n, 2 * n)))",
    ],
  },
  {
    name: "sequence",
    with: { a: ends, b: ends, step: p.wholes(0, 1, 2, -1, -3, 2147483647) },
    rows: 100,
    sql: ["sequence(a, b)", "sequence(a, b, step)", "sequence(a, b, $step)", "sequence(a, 5L)", "sequence(1, 0)"],
  },
  {
    name: "sequence at the limits",
    with: { step: p.wholes(1, 2, 5) },
    sql: [
      "sequence(2147483645, 2147483647, step)",
      "sequence(-2147483646, -2147483648, -step)",
      "sequence(9223372036854775805, 9223372036854775807, step)",
      "sequence(-2147483648, 2147483647, 2000000000)",
    ],
  },
  {
    name: "sequence of dates and timestamps",
    with: { a: days, b: days, s: times, u: times },
    sql: [
      ...["size(sequence(a, b))", "slice(sequence(a, b), 1, 3)", "sequence(s, u)", "sequence(a, b, INTERVAL 1 MONTH)"],
      ...["sequence(a, b, INTERVAL -1 MONTH)", "sequence(a, b, INTERVAL 4 WEEKS)", "sequence(a, b, INTERVAL '30' DAY)"],
      ...["sequence(a, b, INTERVAL 1 YEAR)", "sequence(s, u, INTERVAL 23 HOURS)", "sequence(s, u, INTERVAL 1 MONTH)"],
      "sequence(a, DATE '2027-01-01', INTERVAL '1-1' YEAR TO MONTH)",
      "sequence(s, TIMESTAMP '1970-03-31 23:00:00', INTERVAL 1 MONTH)",
    ],
  },
  ...Object.entries({
    doubles: p.pool("DOUBLE", [1, -2.5, NaN, Infinity]),
    strings: p.strings,
    structs: p.structsOf({ a: p.wholes(1, 2), b: p.texts("x") }),
  }).map(([name, element]) => ({
    name: `array_sort of ${name}`,
    with: { xs: p.arraysOf(element) },
    sql: ["array_sort(xs)"],
  })),
  {
    name: "array_sort with a comparator",
    with: { xs: p.arraysOf(p.smallInts, 20) },
    sql: ["array_sort(xs, (a, b) -> b - a)", "array_sort(xs, (a, b) -> coalesce(abs(a), 9) - coalesce(abs(b), 9))"],
  },
];
