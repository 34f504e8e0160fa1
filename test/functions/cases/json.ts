import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const r = String.raw;
const values = [
  ...[
    "1",
    "-0",
    "-0.0",
    "1.005",
    "1e2",
    "2147483648",
    "9223372036854775808",
    "1e400",
    "01",
    "1.",
    "NaN",
    "-INF",
    "+Infinity",
  ],
  ...[
    "true",
    "null",
    "nul",
    '""',
    '"1"',
    '"1,0.5"',
    '"NaN"',
    '"+INF"',
    "'a\\'b'",
    r`"\u00e9\n\/\ud83d\ude00"`,
    r`"\ud800"`,
    r`"\q"`,
  ],
  ...['"a\tb"', '"2020-1-2"', '"2020-02-30"', '"2020-01-02T03:04:05.123456789+01:00"', '"2020-01-02GMT"'],
  ...["[]", "[1, null]", '[1, "a", 2]', "[1,]", "[[1], [2.50]]", "{}", '{"x": "a", "y": 2}', '{"X": 1, "z": 5}'],
  ...[
    '[{"x": "a", "y": 2}, {"x": 1}]',
    '[1, {"x": 1}]',
    '{"x": {"x": true, "y": 1}}',
    '{"__proto__": 1}',
    "truex",
    "1x",
    '{"😀": ["😀"]}',
  ],
];
const types = [
  ...["INT", "BIGINT", "DOUBLE", "DECIMAL(5,2)", "STRING", "BOOLEAN", "DATE", "TIMESTAMP", "ARRAY<INT>"],
  ...["ARRAY<ARRAY<DOUBLE>>", "STRUCT<x: INT, y: INT>", "ARRAY<STRUCT<x: INT, y: INT>>", "MAP<STRING, INT>"],
  "MAP<STRING, STRUCT<x: INT, y: INT>>",
];
const documents = p.texts(
  ...[
    "",
    " \n",
    "null",
    "1",
    '"a"',
    "[]",
    "{}",
    "[null]",
    "[1]",
    '[{"a": 1}]',
    '{"a": 1} x',
    '{"a": 1}{"a": 2}',
    '{"a": 1, "b":',
  ],
  ...[
    '{"a": 1,}',
    "{a: 1}",
    "{'a': 1}",
    '{"a": "x", "b": 2}',
    '{"a": 1 "b": 2}',
    '\ufeff{"a": 1}',
    '{"a": 9007199254740993}',
  ],
);
const record = p.structsOf({
  n: p.ints,
  s: p.strings,
  z: p.arraysOf(p.booleans),
  m: p.mapsOf(p.texts("b", "a"), p.smallInts),
});

export const cases: Case[] = [
  {
    name: "from_json of each type",
    with: { j: p.texts(...values.map((value) => `{"a": ${value}, "z": 1}`)) },
    rows: 100,
    sql: types.map((type) => `from_json(j, 'a ${type}, z INT')`),
  },
  {
    name: "from_json of binary values",
    with: {
      j: p.texts(...['"YQ=="', '"YQ"', '" YWJj YQ== "', '""', '"!"', '"/+8="', "1"].map((v) => `{"a": ${v}, "z": 1}`)),
    },
    sql: ["from_json(j, 'a BINARY, z INT')"],
  },
  {
    name: "from_json of whole documents",
    with: { j: documents },
    sql: [
      ...[
        "a INT, b INT",
        "a BIGINT",
        "ARRAY<INT>",
        "ARRAY<STRUCT<a: INT>>",
        "MAP<STRING, STRING>",
        "a INT, _corrupt_record STRING",
      ].map((type) => `from_json(j, '${type}')`),
      "from_json(j, 'a INT', map('mode', 'FAILFAST'))",
    ],
  },
  {
    name: "from_json with repeated keys",
    with: { j: p.texts('{"a": 1, "a": 2}', '{"a": 1, "a": "x"}', '{"a": 1, "a": null}') },
    sql: ["from_json(j, 'a INT')"],
  },
  {
    name: "from_json with patterns",
    with: { j: p.texts('{"t": "26/08/2015"}', '{"t": "2015-08-26"}', '{"t": "31/02/2015"}', '{"t": 5}') },
    sql: [
      "from_json(j, 't TIMESTAMP', map('timestampFormat', 'dd/MM/yyyy'))",
      "from_json(j, 't DATE', map('dateFormat', 'dd/MM/yyyy'))",
    ],
  },
  {
    name: "to_json",
    with: {
      s: p.texts(...(p.notNull(p.strings).values as string[]), '"/\x1f\x7f\b\f\u2028'),
      x: p.doubles,
      n: p.bigints,
      m: p.pool("DECIMAL(20,10)", ["0.0000000000", "0.0000000120", "-0.0000001000", "0.0000010000", "12.5000000000"]),
      d: p.dates,
      u: p.timestamps,
      b: p.binaries,
      record,
    },
    sql: [
      ...[
        "to_json(struct(s, x))",
        "to_json(array(n))",
        "to_json(array(m))",
        "to_json(struct(d, u, b))",
        "to_json(record)",
      ],
      ...[
        "to_json(array(record, NULL))",
        "to_json(map(coalesce(s, ''), NULL))",
        "to_json(map(d, 1))",
        "to_json(map(m, u))",
      ],
      ...["to_json(map(x, true))", "to_json(record, map('ignoreNullFields', 'false', 'sortKeys', 'true'))"],
      "to_json(struct(d, u), map('dateFormat', 'd MMM yy', 'timestampFormat', 'HH:mm:ss.SSSSSS'))",
    ],
  },
  {
    name: "get_json_object of each value",
    with: {
      j: p.texts(
        ...[...values, "1.10", "19.99", "12345678.5", "0.0001", r`["\u001f"]`].map(
          (value) => `{"a": ${value}, "z": 1}`,
        ),
      ),
    },
    rows: 100,
    sql: ["$", "$.a", "$.z", "$.a[0]", "$.a[*]", "$.a.x", "$.a[*].x", "$.a[*][*]"].map(
      (path) => `get_json_object(j, '${path}')`,
    ),
  },
  {
    name: "get_json_object of whole documents",
    with: {
      j: p.texts(...(p.notNull(documents).values as string[]), '{"a": null, "a": 2}', '{"a": 1, "a": {"b": 2}}'),
    },
    sql: ["$", "$.a", "$[0]", "$.a.b"].map((path) => `get_json_object(j, '${path}')`),
  },
  {
    name: "get_json_object paths",
    with: {
      j: p.notNull(
        p.texts(
          '{"a b": 1, "a.b": 2, "*": 3, "a": [{"b": ["x", "y"]}, {"b": ["z"]}, {"b": []}, {"c": [[1], [2, [3]]]}]}',
        ),
      ),
      path: p.texts(
        ...[
          "",
          "a",
          "$.",
          "$a",
          "$.a b",
          "$['a.b']",
          '$["a.b"]',
          "$.*",
          "$['*']",
          "$..a",
          "$.a[-1]",
          "$.a[9]",
          "$.A",
          " $.a[1]",
          "$. a[1]",
          "$.a[ 1]",
          "$.a[1] ",
        ],
        ...["$.a[*].b", "$.a[*].b[*]", "$.a[*].b[0]", "$.a[1].b[*]", "$.a[3].c[1][*]", "$.a[*].c[*][*]", "$.a[*].c"],
      ),
    },
    sql: ["get_json_object(j, path)", "get_json_object(j, $path)"],
    literals: 30,
  },
];
