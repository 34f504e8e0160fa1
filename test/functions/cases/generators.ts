import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const explodes = ["explode", "explode_outer", "posexplode", "posexplode_outer"];

export const cases: Case[] = [
  {
    name: "of arrays",
    kind: "generator",
    with: { xs: p.arraysOf(p.doubles) },
    sql: explodes.map((name) => `${name}(xs)`),
  },
  {
    name: "of maps",
    kind: "generator",
    with: { m: p.mapsOf(p.texts("a", "", "😀"), p.ints) },
    sql: explodes.map((name) => `${name}(m)`),
  },
  {
    name: "of structs",
    kind: "generator",
    with: { rs: p.arraysOf(p.structsOf({ n: p.ints, s: p.strings })) },
    sql: ["inline(rs)", "inline_outer(rs)", "inline(input => rs)"],
  },
];
