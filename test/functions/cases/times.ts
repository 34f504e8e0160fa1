import { timestampOf } from "../../../src/schema/time.js";
import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const d = p.pool("DATE", [...p.dates.values.slice(0, -1), "2021-01-03", "2020-12-31", "2024-12-30", "-0044-03-15"]);
const t = p.timestamps;
const at = (...texts: string[]): Date[] => texts.map((text) => new Date(`${text}Z`));

/** Around each change, both as instants and as local times: the last moment before, inside, and the first after. */
const clockChanges: Record<string, Date[]> = {
  "America/New_York": [
    ...at("2024-03-10T01:59:59", "2024-03-10T02:00", "2024-03-10T02:30", "2024-03-10T03:00", "2024-03-10T07:00"),
    ...at("2024-11-03T00:59:59", "2024-11-03T01:00", "2024-11-03T01:30", "2024-11-03T02:00", "2024-11-03T06:00"),
    timestampOf(Date.parse("2024-03-10T06:59:59.999Z"), 999),
    timestampOf(Date.parse("2024-11-03T05:59:59.999Z"), 999),
    ...at("1883-11-18T12:01", "1969-10-26T01:30", "2039-12-31T23:00", "2050-03-13T02:30"),
  ],
  "Europe/Paris": at(
    "2024-03-31T00:59:59",
    "2024-03-31T01:00",
    "2024-03-31T02:30",
    "2024-10-27T01:00",
    "2024-10-27T02:30",
  ),
  "Australia/Lord_Howe": at("2024-04-06T15:00", "2024-04-07T01:45", "2024-10-05T15:30", "2024-10-06T02:15"),
  "Pacific/Apia": at("2011-12-29T23:59:59", "2011-12-30T09:59:59", "2011-12-30T10:00", "2011-12-31T00:00"),
  "America/Sao_Paulo": at("2018-02-17T23:30", "2018-02-18T02:00", "2018-11-04T00:00", "2018-11-04T03:00"),
};
const zones = p.texts(
  "UTC",
  "Z",
  "+05:30",
  "-8",
  "GMT+1",
  "+1:30",
  "Asia/Kathmandu",
  "Etc/GMT+5",
  "US/Pacific",
  "PST",
  "EST",
  "CET",
);
const units = "YEAR QUARTER MONTH WEEK DAY HOUR MINUTE SECOND MILLISECOND MICROSECOND".split(" ");
const intervals = [
  ...["90 MINUTES", "1 DAY", "-2 weeks", "1 MONTH", "1 YEAR -1 MONTH", "1 DAY 2 HOURS", "24 HOURS", "'1.5' SECOND"],
  ...[
    "'1' DAY",
    "-'-3' HOUR",
    "'1 day 2 hours'",
    "'3 days'",
    "'1-2' YEAR TO MONTH",
    "'-1 02:03:04.000005' DAY TO SECOND",
  ],
  ...["'02:30' HOUR TO MINUTE", "1 MICROSECOND", "200 YEARS"],
];
const written = p.texts(
  "2024-02-29 23:59:58",
  "2024-02-29",
  "2023-02-29",
  "29/02/2024",
  "1969-12-31 23:59:59",
  "soon",
  "",
);

export const cases: Case[] = [
  ...Object.entries(clockChanges).map(([zone, times]) => ({
    name: `clock changes in ${zone}`,
    with: { t: p.pool("TIMESTAMP", times), z: p.notNull(p.texts(zone)) },
    sql: ["from_utc_timestamp", "to_utc_timestamp"].flatMap((name) => [`${name}(t, '${zone}')`, `${name}(t, z)`]),
  })),
  {
    name: "names of zones",
    with: { t: p.pool("TIMESTAMP", at("2024-01-15T12:00", "2024-07-15T12:00")), zones },
    sql: ["from_utc_timestamp(t, $zones)", "to_utc_timestamp(t, zones)"],
    literals: 20,
  },
  {
    name: "unknown zones",
    with: { t: p.notNull(t), z: p.texts("Mars/Olympus", "europe/paris", "Europe/PARIS", "+19:00", "", "UTC") },
    sql: ["from_utc_timestamp(t, z)", "to_utc_timestamp(t, 'Mars/Olympus')"],
    rows: 12,
  },
  {
    name: "parts",
    with: { d },
    sql: ["quarter(d)", "weekofyear(d)", "dayofyear(d)", "make_date(year(d), month(d), day(d))"],
  },
  {
    name: "make_date",
    with: { y: p.wholes(2024, 1900, 2000, 0), m: p.wholes(0, 2, 4, 12, 13), n: p.wholes(0, 1, 29, 30, 31) },
    sql: ["make_date(y, m, n)"],
    rows: 180,
  },
  {
    name: "trunc",
    with: { d, u: p.texts("YEAR", "yy", "quarter", "MM", "mon", "week", "day", "decade") },
    sql: ["trunc(d, $u)", "trunc(d, u)"],
  },
  {
    name: "epochs",
    with: { t, d },
    sql: [
      "unix_timestamp(t)",
      "unix_timestamp(d)",
      "unix_timestamp(t, NULL)",
      "unix_millis(t)",
      "timestamp_millis(unix_millis(t))",
    ],
  },
  {
    name: "from epochs",
    with: {
      n: p.pool("BIGINT", [0, -1, 1706693400, 1706693400123, -62135596801]),
      x: p.pool("DOUBLE", [1.9, -1.9, NaN]),
    },
    sql: ["from_unixtime(n)", "from_unixtime(n, 'd MMM yyyy')", "from_unixtime(x, 'ss.SSS')", "timestamp_millis(n)"],
  },
  {
    name: "text that may not be a time",
    with: { s: written, f: p.texts("dd/MM/yyyy", "yyyy-MM-dd") },
    sql: [
      ...["unix_timestamp", "try_to_date", "try_to_timestamp"].flatMap((name) =>
        ["s", "s, 'dd/MM/yyyy'", "s, f"].map((args) => `${name}(${args})`),
      ),
    ],
  },
  {
    name: "other values to times",
    with: { t, d },
    sql: ["try_to_date(t)", "try_to_timestamp(d)", "try_to_timestamp(id)"],
  },
  {
    name: "timestampadd",
    with: { t, n: p.wholes(0, 1, -1, 13, -1500) },
    sql: [...units, "DAYOFYEAR"].map((unit) => `timestampadd(${unit}, n, t)`),
  },
  {
    name: "timestampadd that overflows",
    with: { t, n: p.wholes(1, 2147483647) },
    sql: ["timestampadd(YEAR, n, t)", "timestampadd(DAY, n, t)"],
  },
  {
    name: "differences",
    with: Object.fromEntries(
      ["a", "b"].map((name) => [
        name,
        p.pool("TIMESTAMP", [
          ...at("2024-02-29T12:00", "2024-03-31T11:59:59", "2023-01-31T12:00"),
          ...t.values.slice(0, -1),
        ]),
      ]),
    ),
    sql: [
      ...units.map((unit) => `timestampdiff(${unit}, a, b)`),
      "months_between(a, b)",
      "months_between(a, b, false)",
    ],
    rows: 121,
  },
  {
    name: "intervals on timestamps",
    with: { t },
    sql: intervals.flatMap((i) => [`t + INTERVAL ${i}`, `t - INTERVAL ${i}`]),
  },
  {
    name: "intervals on dates",
    with: { d },
    sql: intervals.flatMap((i) => [`INTERVAL ${i} + d`, `d - INTERVAL ${i}`]),
  },
  {
    name: "intervals on text and in chains",
    with: { s: written, t },
    sql: ["s + INTERVAL 1 DAY", "t + INTERVAL 1 MONTH - INTERVAL 1 DAY", "t - INTERVAL 1 HOUR < t"],
  },
  {
    name: "rejected intervals",
    with: { t: p.notNull(t) },
    sql: [
      "t + INTERVAL 1 MONTH 1 DAY",
      "t + INTERVAL 1.5 DAYS",
      "t + INTERVAL 'soon'",
      "INTERVAL 1 DAY - t",
      "id + INTERVAL 1 MONTH",
    ],
  },
  {
    name: "the clock",
    with: {},
    sql: [
      "current_date() = to_date(current_timestamp())",
      "current_timestamp = now()",
      "unix_timestamp() = unix_timestamp(now())",
      "current_date > DATE '2024-01-01'",
    ],
  },
];
