import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const arithmetic = ["a + b", "a - b", "a * b", "a / b", "a % b", "pmod(a, b)", "try_divide(a, b)"];
const comparisons = [
  "a = b",
  "a != b",
  "a < b",
  "a <= b",
  "a > b",
  "a >= b",
  "a <=> b",
  "greatest(a, b)",
  "least(a, b)",
];
const bits = ["a & b", "a | b", "a ^ b", "~a", "a << n", "a >> n", "a >>> n"];
const n = p.wholes(0, 1, 31, 32, 63, 64, -1);

const wide = p.pool("DECIMAL(38,18)", [
  ...["0", "1", "-2.5", "3", "0.000000000000000005", "-0.000000000000000015", "1234.567890123456789012"],
  ...["99999999999999999999.999999999999999999", "-12345678901234567890.123456789012345675"],
]);
const huge = p.pool("DECIMAL(38,0)", ["0", "7", "-3", "9".repeat(38), `-${"9".repeat(31)}`]);
const tiny = p.pool("DECIMAL(38,38)", ["0", "0.5", `0.${"9".repeat(38)}`, `-0.${"1".padStart(38, "0")}`]);
const rates = p.pool("DECIMAL(18,6)", ["0", "0.333333", "-7", "1.000001", "999999999999.999999"]);
const decimalPairs = {
  money: [p.decimals, p.decimals],
  "money and rates": [p.decimals, rates],
  rates: [rates, rates],
  "wide decimals": [wide, wide],
  "huge and wide decimals": [huge, wide],
  "tiny and huge decimals": [tiny, huge],
  "tiny decimals": [tiny, tiny],
  "decimals and ints": [p.decimals, p.ints],
  "bigints and decimals": [p.bigints, wide],
};

const nested = p.arraysOf(p.wholes(1, 2), 6);
const records = p.structsOf({ x: p.pool("DOUBLE", [1, NaN]), y: p.arraysOf(p.texts("a"), 2) });
const ordered = {
  strings: p.strings,
  dates: p.dates,
  timestamps: p.timestamps,
  binaries: p.binaries,
  booleans: p.booleans,
};

export const cases: Case[] = [
  { name: "ints", with: { a: p.ints, b: p.ints, n }, rows: 200, sql: [...arithmetic, "a div b", "-a", "+a", ...bits] },
  { name: "longs", with: { a: p.longs, b: p.longs, n }, rows: 90, sql: [...arithmetic, "a div b", "-a", ...bits] },
  {
    name: "chains of longs",
    with: { a: p.longs, b: p.longs },
    rows: 90,
    sql: ["(a + 0) + b", "(a - 0) * b", "(a + 0) - b"],
  },
  {
    name: "bigints",
    with: { a: p.bigints, b: p.bigints, n },
    rows: 90,
    sql: [...arithmetic, "a div b", "-a", ...bits],
  },
  {
    name: "doubles",
    with: { a: p.doubles, b: p.doubles },
    rows: 256,
    sql: [...arithmetic, "-a", ...comparisons.slice(0, 7)],
  },
  { name: "ints and longs", with: { a: p.ints, b: p.longs }, sql: [...arithmetic, "a div b", "a & b", ...comparisons] },
  { name: "bigints and doubles", with: { a: p.bigints, b: p.doubles }, sql: [...arithmetic, "a < b", "a = b"] },
  { name: "decimals and doubles", with: { a: wide, b: p.doubles }, sql: [...arithmetic, "a < b", "a = b"] },
  ...Object.entries(decimalPairs).map(([name, [a, b]]) => ({
    name,
    with: { a, b },
    rows: 100,
    sql: [...arithmetic, "a < b", "a = b", "coalesce(a, b)"],
  })),
  {
    name: "whole quotients",
    with: { a: p.decimals, b: rates, c: wide },
    sql: ["a div b", "b div a", "a div 2", "c div c", "-a"],
  },
  {
    name: "literals beside decimals",
    with: { a: p.decimals, b: tiny },
    verbatim: true,
    sql: [
      "a * 1.10",
      "a + 0.005",
      "a / 3",
      "100 - a",
      "a * 2L",
      "a % 0.7",
      "a > 2.5",
      "b > 0",
      "if(a > 0, a, 0)",
      "a + NULL",
    ],
  },
  {
    name: "literal operands",
    with: { a: p.ints, k: p.wholes(0, -1, 3) },
    sql: [
      "a / $k",
      "a % $k",
      "a div $k",
      "pmod(a, $k)",
      "a * 1.5",
      "a + NULL",
      "NULL + NULL",
      "NULL / 0",
      "-NULL",
      "- -a",
    ],
  },
  ...Object.entries({ ...ordered, arrays: nested, structs: records }).map(([name, pool]) => ({
    name: `compared ${name}`,
    with: { a: pool, b: pool },
    rows: 100,
    sql: [...comparisons, "a IN (b)", "nullif(a, b)"],
  })),
  {
    name: "dates beside other types",
    with: { d: p.dates, t: p.timestamps, k: p.smallInts },
    sql: [
      "d < t",
      "d = '2024-02-29'",
      "t >= '2024-01-31 12:00'",
      "d + k",
      "k + d",
      "d - k",
      "d BETWEEN '2000-01-01' AND '2024-01-31'",
    ],
  },
  {
    name: "in",
    with: { a: p.smallInts, b: p.smallInts, x: p.doubles },
    sql: [
      ...["a IN (1, 2)", "a IN (1, NULL)", "a NOT IN (1, NULL)", "a IN (b, 7)", "a IN (1, 2.5)", "a BETWEEN b AND 2"],
      ...[
        "x IN (0.0, CAST('NaN' AS DOUBLE))",
        "x IN (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0)",
        "NULL IN (1)",
        "NULL = NULL",
      ],
    ],
  },
  {
    name: "logic",
    with: { a: p.booleans, b: p.booleans },
    sql: ["a AND b", "a OR b", "NOT a", "a AND NULL", "NULL OR b"],
  },
  {
    name: "guards",
    with: { a: p.smallInts, b: p.smallInts },
    rows: 64,
    sql: [
      ...[
        "b != 0 AND a / b > 1",
        "b = 0 OR a % b = 1",
        "CASE WHEN b != 0 THEN a / b END",
        "if(b = 0, 0, a div b + a div b)",
      ],
      ...[
        "CASE WHEN b = 0 THEN 0 WHEN a / b > 1 THEN a / b ELSE -(a / b) END",
        "coalesce(a, 1 div b)",
        "if(a > 9, 1 div 0, 2)",
      ],
      ...["if(b = 0, 1, 2147483647 + b * -b)", "if(a > 9, 2147483647 + 1, 2)", "a > 9 AND CAST('x' AS INT) > 0"],
    ],
  },
  {
    name: "nulls and conditions",
    with: { a: p.smallInts, x: p.doubles, c: p.booleans, s: p.texts("a", "") },
    sql: [
      ...[
        "coalesce(a, x)",
        "coalesce(NULL, a, 1L)",
        "coalesce(NULL)",
        "nvl(s, 'none')",
        "nullif(a, x)",
        "nullif(x, 0)",
      ],
      ...[
        "isnan(x)",
        "isnan(a)",
        "isnull(s)",
        "isnotnull(a)",
        "s IS NULL",
        "if(c, a, x)",
        "if(NULL, 1, 2)",
        "if(c, NULL, s)",
      ],
      ...[
        "CASE WHEN c THEN s END",
        "CASE a WHEN 1 THEN 'one' WHEN 2 THEN s ELSE 'many' END",
        "if(c, array(a), array(x))",
      ],
      ...["greatest(a, x, 1)", "least(a, NULL, 1)", "isnull(named_struct('k', a))"],
    ],
    unsignedZero: true,
  },
  {
    name: "rejected operands",
    with: { a: p.smallInts, c: p.booleans, x: p.doubles },
    sql: ["a + c", "x div 2", "x & 1", "NOT a", "if(a, 1, 2)", "map(1, 1) = map(1, 1)", "coalesce(a, c)"],
  },
];
