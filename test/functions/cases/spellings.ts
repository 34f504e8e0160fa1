import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

export const cases: Case[] = [
  {
    name: "aliases",
    with: { s: p.texts("", "a😀B"), xs: p.arraysOf(p.smallInts, 2) },
    sql: ["substr(s, 2)", "ucase(s)", "lcase(s)", "char_length(s)", "character_length(s)", "cardinality(xs)"],
  },
  {
    name: "count_distinct",
    kind: "group",
    with: { x: p.doubles, s: p.texts("a", "A") },
    sql: ["count_distinct(x)", "count_distinct(x, s)"],
  },
];
