import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const keys = {
  strings: p.texts("a", "A", "", "__proto__", "😀"),
  ints: p.wholes(0, 1, -1),
  doubles: p.pool("DOUBLE", [0, 1.5, NaN]),
  timestamps: p.timestamps,
  binaries: p.binaries,
  arrays: p.pool("ARRAY<INT>", [[], [null], [1]]),
};
const inner = p.structsOf({ x: p.smallInts, Name: p.texts("a", "") });

export const cases: Case[] = [
  ...Object.entries(keys).map(([name, k]) => ({
    name: `maps with keys of ${name}`,
    with: { k, v: p.smallInts, m: p.mapsOf(k, p.smallInts) },
    rows: 30,
    sql: [
      ...["m[k]", "element_at(m, k)", "try_element_at(m, k)", "map_contains_key(m, k)", "size(m)"],
      ...["map_keys(m)", "map_values(m)", "map_entries(m)", "map(k, v)", "map_from_arrays(map_keys(m), map_values(m))"],
    ],
  })),
  {
    name: "building maps",
    with: { v: p.smallInts, z: p.pool("DOUBLE", [0, -0, NaN]) },
    sql: [
      ...["map()", "map('a', v, 'b', 1.5)", "map('a', NULL)", "map('a', v, 'a', v)", "map(1, v, 2L, v)[1]"],
      ...[
        "map('a', map('b', v)).a.b",
        "map(1, v)[1L]",
        "element_at(map(1, v), 1.5)",
        "map_contains_key(map(1, v), 1.0)",
      ],
      ...["map(0.0, v)[z]", "map_from_arrays(array(), array())"],
    ],
  },
  {
    name: "null and repeated keys",
    with: { k: p.texts("a", "b"), z: p.pool("DOUBLE", [-0, NaN]), vs: p.pool("ARRAY<INT>", [[1], [1, null]]) },
    rows: 9,
    rowByRow: true,
    sql: [
      ...["map(k, 1, 'a', 2)", "size(map(z, 1, 0.0, 2))", "map(z, 1, CAST('NaN' AS DOUBLE), 2)"],
      ...["map(vs, 1, array(1, NULL), 2)", "map_from_arrays(array(k, 'a'), vs)", "map_from_arrays(vs, vs)"],
    ],
  },
  {
    name: "structs",
    with: { n: p.smallInts, r: p.structsOf({ a: p.smallInts, inner }), rs: p.arraysOf(inner) },
    sql: [
      ...["r.a", "r.inner.name", "r['inner']['x']", "rs.x", "rs['Name']", "get(rs, 0).x", "struct(n, r.a, 1, r.inner)"],
      ...["(n, NULL)", "struct(n + 1 AS m, r.a)", "named_struct('a b', n, 'é', r).`a b`", "named_struct('x', NULL)"],
    ],
  },
];
