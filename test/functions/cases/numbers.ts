import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const x = p.pool("DOUBLE", [
  ...p.doubles.values.slice(0, -1),
  ...[
    1.005, -1.005, 2.675, 0.49999999999999994, -0.4, 1.45, 15, 1234.5678, 0.285, 4503599627370495.5, 123456789012.345,
  ],
]);
const finite = p.pool("DOUBLE", [0, 1.005, -2.675, 15, 0.1, 1 / 3, 0.1 + 0.2, 1e14, 1e15]);
const exact = { ints: p.ints, longs: p.longs, bigints: p.bigints, decimals: p.decimals };
const rounding = ["round(a)", "round(a, $k)", "ceil(a)", "floor(a)", "abs(a)", "sign(a)"];
const scaled = ["ceil(a, 1)", "floor(a, 1)", "ceil(a, -1)", "floor(a, -2)"];
const wide = p.pool("DECIMAL(38,18)", ["0.5", "-15.05", "99999999999999999999.999999999999999999"]);

export const cases: Case[] = [
  {
    name: "rounding doubles",
    with: { a: x, k: p.notNull(p.wholes(1, 2, 10, 17, 30, -1, -300)) },
    sql: [...rounding, "sqrt(a)"],
  },
  { name: "doubles to a scale", with: { a: finite }, sql: scaled },
  ...Object.entries({ ...exact, "wide decimals": wide }).map(([name, a]) => ({
    name: `rounding ${name}`,
    with: { a, k: p.notNull(p.wholes(1, 5, -1, -9)) },
    sql: [...rounding, ...scaled, "sqrt(a)"],
  })),
  {
    name: "powers",
    with: { a: p.doubles, b: p.doubles },
    rows: 256,
    approximate: true,
    sql: ["pow(a, b)", "exp(a)", "ln(a)"],
  },
  { name: "whole powers", with: { a: p.wholes(0, 2, 10, -3), b: p.wholes(0, 1, 2, 5, 15) }, sql: ["pow(a, b)"] },
  {
    name: "bare nulls",
    with: {},
    sql: [
      "abs(NULL)",
      "round(NULL)",
      "round(1.5, NULL)",
      "ceil(NULL)",
      "sqrt(NULL)",
      "pmod(NULL, 2)",
      "greatest(NULL, NULL)",
    ],
  },
  {
    name: "logarithms",
    with: { x: p.doubles, y: p.pool("DOUBLE", [2, 10, 8, 1000, 1, 0, 2 ** 29, NaN]) },
    approximate: true,
    sql: ["log(x)", "log(y, x)", "log10(x)", "log10(y)", "log2(x)", "log2(y)"],
  },
  {
    name: "format_number of doubles",
    with: {
      x: p.pool("DOUBLE", [
        ...p.doubles.values.slice(0, -1),
        1.005,
        0.125,
        0.375,
        -0.001,
        1234567.891,
        999.9999,
        1e15 / 7,
      ]),
      n: p.wholes(0, 2, 20, -1),
    },
    sql: ["format_number(x, $n)", "format_number(x, n)"],
  },
  {
    name: "format_number of exact numbers",
    with: {
      m: p.pool("DECIMAL(30,3)", ["0.125", "-0.004", "2.500", "1234.567", "123456789012345678901234.135"]),
      n: p.bigints,
    },
    sql: [
      "format_number(m, 0)",
      "format_number(m, 2)",
      "format_number(m, 5)",
      "format_number(n, 0)",
      "format_number(n, 2)",
    ],
  },
];
