import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const to = (...types: string[]) => types.flatMap((type) => [`CAST(a AS ${type})`, `TRY_CAST(a AS ${type})`]);
const numeric = ["INT", "BIGINT", "DOUBLE", "DECIMAL(5,2)", "DECIMAL(38,18)", "DECIMAL(3,3)", "BOOLEAN", "STRING"];

const doubles = p.pool("DOUBLE", [
  ...p.doubles.values.slice(0, -1),
  ...[1.005, -999.995, 999.994, 0.0005, 5e-5, 0.001, 9999999.5, 123456789.125, 1.5e-7, 1e21, 1 / 3],
  ...[2147483647.9, 2147483648, -2147483648.9, 2 ** 53, 2 ** 63, 1e19],
]);
const decimals = p.pool("DECIMAL(30,10)", [
  ...[
    "0",
    "0.0000000001",
    "-0.5",
    "0.9995",
    "999.995",
    "-2147483648.9",
    "2147483648",
    "12345678901234567890.0123456789",
  ],
]);
const numberTexts = p.texts(
  ...[
    "",
    " ",
    "0",
    "-0",
    "+7",
    " 12\t",
    "\u007f1",
    "007",
    "1.",
    ".5",
    ".",
    "-",
    "1.0",
    "1.005",
    "-999.995",
    "1e2",
    "5E-5",
    "1e",
  ],
  ...[
    "1e400",
    "1d",
    "2.5F",
    "1L",
    "1_0",
    "1,000",
    "0x10",
    "0x1.8p1",
    "١٢",
    "\u00a01",
    "2147483647",
    "2147483648",
    "-2147483648",
  ],
  ...[
    "9007199254740993",
    "9223372036854775808",
    "0.1234567890123456789",
    "NaN",
    "nan",
    "-NaN",
    "-nan",
    "inf",
    "-Infinity",
  ],
  ...["+INF", "true", " T ", "yes", "N", "no", "on", "FALSE", "1 2", "0000000000000000000000001", "-0.001"],
);
const timeTexts = p.texts(
  ...[
    "",
    "2024",
    "2024-2",
    "2024-2-9",
    "2024-02-29",
    "2023-02-29",
    "2024-13-01",
    " 2024-01-31 ",
    "2024-01-31T",
    "2024-01-31 x",
  ],
  ...[
    "24-01-31",
    "20240131",
    "2024/01/31",
    "2024-01-",
    "0000-01-01",
    "-0044-03-15",
    "+12345-01-01",
    "1582-10-10",
    "2024-01 1",
  ],
  ...[
    "2024-01-31 9",
    "2024-01-31T9:5",
    "2024-01-31 09:05:07",
    "2024-01-31 24:00:00",
    "2024-01-31 23:59:60",
    "2024-01-31  09:05",
  ],
  ...[
    "2024-01-31 09:05:07.",
    "2024-01-31 09:05:07.1234567",
    "1969-12-31T23:59:59.999999Z",
    "2024-01-31 09:05Z",
    "2024-01-31Z",
  ],
  ...["+01:00", "-1", "+0530", "+5:3", " -08:00", "+19:00", "+01:02:03", " UTC", " GMT+2", "z", " PM", ".5 +01"].map(
    (zone) => `2024-01-31 09:05:07${zone}`,
  ),
  ...["2024-07-01 12:00:00 Europe/Paris", "2024-03-31 02:30:00 Europe/Paris", "2024-10-27 02:30:00 Europe/Paris"],
  ...["2024-07-01 12:00:00 PST", "2024-07-01 12:00:00 EST", "2024-07-01 12:00:00 CET", "2024-07-01 12:00:00 No/Where"],
  ...["1800-07-01 12:00:00 America/New_York", "2024-07-01 12:00:00 europe/paris", "2024-07-01 12:00:00 Etc/GMT+5"],
);
const seconds = p.pool("DOUBLE", [0, -1.5, 1.0000005, 1700000000.123456, NaN, Infinity]);
const oddDates = p.pool("DATE", [...p.dates.values.slice(0, -1), "0000-02-29", "-0044-03-15", "+12345-01-01"]);

export const cases: Case[] = [
  { name: "from ints", with: { a: p.ints }, sql: to(...numeric, "TIMESTAMP") },
  { name: "from bigints", with: { a: p.bigints }, sql: to(...numeric) },
  {
    name: "from finite doubles",
    with: { a: p.pool("DOUBLE", doubles.values.filter(Number.isFinite)) },
    sql: to(...numeric),
  },
  { name: "from other doubles", with: { a: p.pool("DOUBLE", [NaN, Infinity, -Infinity]) }, sql: to(...numeric) },
  { name: "from decimals", with: { a: decimals }, sql: to(...numeric) },
  {
    name: "from fractions",
    with: { a: p.pool("DECIMAL(2,2)", ["0", "0.5", "-0.99"]) },
    sql: to(...numeric, "TIMESTAMP"),
  },
  { name: "from booleans", with: { a: p.booleans }, sql: to(...numeric) },
  { name: "text to numbers", with: { a: numberTexts }, sql: to(...numeric) },
  { name: "text to times", with: { a: timeTexts }, sql: [...to("DATE", "TIMESTAMP"), "to_date(a)", "to_timestamp(a)"] },
  { name: "from seconds", with: { a: seconds }, sql: [...to("TIMESTAMP"), "to_timestamp(a)"] },
  {
    name: "from dates",
    with: { a: oddDates },
    sql: [...to("STRING", "TIMESTAMP"), "CAST(CAST(a AS TIMESTAMP) AS STRING)"],
  },
  {
    name: "from timestamps",
    with: { a: p.timestamps },
    sql: to("STRING", "DATE", "INT", "BIGINT", "DOUBLE", "DECIMAL(20,3)"),
  },
  { name: "text and bytes", with: { a: p.strings }, sql: [...to("BINARY"), "CAST(CAST(a AS BINARY) AS STRING)"] },
  {
    name: "compared with constants",
    with: { a: decimals, b: p.bigints, s: p.texts("01", "1", "2024-1-31"), t: p.timestamps, d: p.dates },
    sql: [
      ...[
        "TRY_CAST(a AS INT) > 5",
        "TRY_CAST(b AS INT) > 5",
        "CAST(b AS INT) = 7",
        "TRY_CAST(s AS INT) = 1",
        "CAST(b AS STRING) < '2'",
      ],
      ...[
        "TRY_CAST(s AS DATE) = '2024-01-31'",
        "CAST(t AS DATE) <= '2024-02-29'",
        "CAST(d AS TIMESTAMP) >= '2024-02-29 01:00'",
      ],
      ...[
        "CAST(a AS DECIMAL(30,1)) = 1",
        "CAST(a AS DECIMAL(30,1)) IN (1, 0)",
        "CAST(t AS STRING) > '2024'",
        "CAST(b AS BOOLEAN) = true",
      ],
    ],
  },
  {
    name: "nested values",
    with: {
      a: p.arraysOf(p.texts("1", " 2", "x")),
      m: p.mapsOf(p.wholes(1, 2), p.pool("DOUBLE", [1.5, 1e10])),
      s: p.structsOf({ x: p.decimals, y: p.arraysOf(p.timestamps, 2) }),
    },
    sql: [
      ...to("ARRAY<INT>", "STRING"),
      ...["CAST(m AS STRING)", "CAST(m AS MAP<STRING, INT>)", "TRY_CAST(m AS MAP<BIGINT, INT>)", "CAST(s AS STRING)"],
      ...["CAST(s AS STRUCT<y: INT, z: ARRAY<DATE>>)", "TRY_CAST(s AS STRUCT<k: DECIMAL(3,1), z: STRING>)"],
      ...["CAST(NULL AS ARRAY<INT>)", "CAST(array() AS ARRAY<DATE>)", "CAST(array(NULL) AS STRING)"],
    ],
  },
  {
    name: "rejected casts",
    with: { d: p.dates },
    sql: [
      "CAST(d AS INT)",
      "CAST(1 AS BINARY)",
      "CAST(true AS TIMESTAMP)",
      "CAST('[]' AS ARRAY<INT>)",
      "TRY_CAST(1 AS DATE)",
    ],
  },
];
