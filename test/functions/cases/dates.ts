import type { Case } from "../oracle/case.js";
import { quote } from "../oracle/literals.js";
import * as p from "../oracle/pools.js";

const d = p.pool("DATE", [...p.dates.values.slice(0, -1), "-0044-03-15", "+12345-01-01"]);
const t = p.timestamps;
const units = p.texts(
  ..."YEAR yy Quarter MON mm week DD day hour minute second millisecond microsecond decade".split(" "),
);
const parts = ["year", "month", "day", "dayofweek", "hour", "minute", "second", "last_day", "to_date", "to_timestamp"];

const formats = [
  ...["yyyy-MM-dd HH:mm:ss.SSS", "yy M d H h a", "EEE EEEE E MMM MMMM DDD", "yyyyMMdd'T'hhmmss.SSSSSS'Z' '100%'", ""],
  ...[
    "y yyy yyyyy D DD F k kk K KK m s",
    "S SS SSSS SSSSSSSSS",
    "G GGGG yyyy",
    "Q QQ QQQ QQQQ q qqq qqqq L LL LLL LLLL",
  ],
  ...["VV z zzzz O OOOO X XXX x xx xxx xxxx xxxxx Z ZZZZ ZZZZZ", "'o''clock' '' [yyyy[MM]] 年😀"],
];

/** Patterns, each with text that it reads and text that nearly fits. */
const readings: Record<string, string[]> = {
  "yyyy-MM-dd": [
    "2024-02-29",
    "2023-02-29",
    "2024-2-9",
    "2024-02-29 ",
    "24-02-29",
    "0001-01-01",
    "+12345-01-01",
    "12345-01-01",
    "-0044-03-15",
    "",
  ],
  "d/M/yyyy H:mm": [
    "9/2/2024 7:05",
    "09/02/2024 23:59",
    "009/2/2024 7:05",
    "31/4/2024 7:05",
    "9/2/2024 24:00",
    "9/2/2024 7:5",
  ],
  yyyyMMddHHmmss: ["20240229235959", "2024022923595", "202402292359590", "20240229235960"],
  yyMMdd: ["991231", "000229", "9912"],
  "dd-MMM-yyyy": ["31-Jan-2024", "31-JAN-2024", "31-January-2024", "01-Foo-2024"],
  "MMMM d, y": ["March 5, 2024", "may 5, 24", "Mar 5, 2024"],
  "hh:mm a": ["12:30 AM", "12:30 pm", "01:00 PM", "13:00 PM", "00:30 AM"],
  "yyyy-MM-dd'T'HH:mm:ss.SSS": [
    "2024-01-31T09:05:07.123",
    "2024-01-31t09:05:07.1",
    "2024-01-31T09:05:07.1234",
    "2024-01-31T09:05:07",
  ],
  "yyyy-MM-dd[ HH:mm[:ss]][XXX]": [
    "2024-01-31",
    "2024-01-31 09:05",
    "2024-01-31 23:05:07-05:30",
    "2024-01-31Z",
    "2024-01-31 09",
  ],
  "yyyy-DDD": ["2024-366", "2023-366", "2024-1"],
  "yyyy MM": ["2024 02", "2024 13", "2024 00"],
  "k K": ["24 0", "13 1", "13 2", "0 0"],
  "HH a": ["13 PM", "13 AM"],
  "HH:mm Z": ["09:05 +0100", "09:05 -0000", "09:05 Z", "09:05 +01:00", "09:05 +1900"],
  "HH X": ["09 +01", "09 +0130", "09 Z", "09 +01:30"],
  "yyyy-MM-dd HH VV": ["2024-07-01 12 Europe/Paris", "2024-07-01 12 UTC", "2024-07-01 12 +02:00", "2024-07-01 12 Z"],
  "yyyy-MM-dd HH z": [
    "2024-07-01 12 UTC",
    "2024-07-01 12 GMT",
    "2024-07-01 12 PST",
    "2024-07-01 12 EST",
    "2024-07-01 12 CEST",
  ],
  Hmm: ["905", "1905"],
  "ss.SSSSSSSSS": ["07.123456789", "07.5"],
};

export const cases: Case[] = [
  { name: "parts of dates", with: { d }, sql: parts.map((name) => `${name}(d)`) },
  { name: "parts of timestamps", with: { t }, sql: parts.map((name) => `${name}(t)`) },
  {
    name: "parts of text",
    with: { s: p.texts("2024-02-29 23:59:58", "2024-2", "soon") },
    sql: ["year(s)", "second(s)", "date_add(s, 1)"],
  },
  {
    name: "shifts",
    with: { d, t, n: p.wholes(0, 1, -1, 12, -13, 365, 100000) },
    rows: 100,
    sql: [
      "date_add(d, n)",
      "date_sub(d, n)",
      "add_months(d, n)",
      "add_months(t, n)",
      "datediff(d, t)",
      "date_add(NULL, n)",
    ],
  },
  {
    name: "date_trunc",
    with: { t, d, units },
    sql: ["date_trunc($units, t)", "date_trunc(units, t)", "date_trunc('week', d)"],
    literals: 20,
  },
  {
    name: "date_format",
    with: { t, d, f: p.texts("yyyy", "d MMM") },
    sql: [
      ...formats.map((format) => `date_format(t, ${quote(format)})`),
      ...[
        "date_format(d, 'yyyy-MM-dd y yy')",
        "date_format(d, 'yyyy-MM-dd')",
        "date_format(d, 'y G')",
        "date_format(t, f)",
        "to_date(t, 'yyyy')",
      ],
    ],
  },
  {
    name: "patterns in a column",
    with: {
      r: p.pool(
        "STRUCT<s: STRING, f: STRING>",
        Object.entries(readings).flatMap(([f, texts]) => texts.map((s) => ({ s, f }))),
      ),
    },
    sql: ["to_timestamp(r.s, r.f)", "to_date(r.s, r.f)"],
    mayRefuse: true,
  },
  {
    name: "constant patterns",
    with: { s: p.texts(...Object.values(readings).slice(0, 8).flat(), "2024 02", "2024 13") },
    sql: [...Object.keys(readings).slice(0, 8), "yyyy MM"].map((format) => `to_timestamp(s, ${quote(format)})`),
  },
  { name: "dates from numbers", with: { n: p.wholes(20240229, 20230229) }, sql: ["to_date(n, 'yyyyMMdd')"] },
  {
    name: "rejected patterns",
    with: { t: p.notNull(t) },
    sql: [
      ...["YYYY", "ddd", "MMMMM", "aa", "'open", "#", "b"].map((f) => `date_format(t, ${quote(f)})`),
      "to_date('Mon', 'EEE')",
    ],
  },
];
