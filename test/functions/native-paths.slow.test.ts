// DuckDB runs usual values in its own SQL, and the rest in JavaScript. The JavaScript is held to Spark's recorded answers;
// this holds the SQL to the JavaScript, on seeded values from both sides of each boundary.
import { Dataset, expr, RowcastError, schema, t } from "rowcast";
import { open } from "rowcast/duckdb";
import { afterAll, expect, test } from "vitest";
import { plain } from "./oracle/answer.js";
import { quote } from "./oracle/literals.js";
import { seeded } from "./oracle/pools.js";

const duckdb = await open({ threads: 1 });
afterAll(() => duckdb.close());

const next = seeded(process.env.ROWCAST_SEED ?? "native paths");
const pick = <Item>(items: ArrayLike<Item>): Item => items[next(items.length)];
const times = <Item>(count: number, make: () => Item): Item[] => Array.from({ length: count }, make);
const digits = (count: number): string => times(count, () => pick("0123456789000599")).join("");
const joined = (pieces: readonly string[], most: number): string => times(next(most + 1), () => pick(pieces)).join("");

/** Half of the texts get one slip of the hand. */
function smudged(text: string, marks: string): string {
  const characters = [...text];
  if (next(2)) characters.splice(next(characters.length + 1), next(2), ...times(next(3) && 1, () => pick([...marks])));
  return characters.join("");
}

function decimal(precision: number, scale: number): string {
  const fraction = digits(next(scale + 1)).padEnd(scale, pick("0009"));
  const text = `${BigInt(digits(next(precision - scale + 1)) || 0)}${scale ? `.${fraction}` : ""}`;
  return next(3) || !/[1-9]/.test(text) ? text : `-${text}`;
}

async function expectSame(types: Record<string, any>, make: () => object, count: number, calls: string[]) {
  const table = times(count, make);
  const shape = schema(Object.fromEntries(Object.entries(types).map(([name, type]) => [name, type.nullable()])));
  table.push(Object.fromEntries(Object.keys(types).map((name) => [name, null])));
  const differences: string[] = [];
  for (const call of calls) {
    const on = (engine: any, rows: object[]) => engine.from(rows, shape).select(() => ({ v: expr(call) }));
    // Rows that fail are found by halving, and a few of them must fail alike.
    const failing: [object, string][] = [];
    const sound = (rows: object[]): [object, unknown][] => {
      try {
        return on(Dataset, rows)
          .toArray()
          .map(({ v }: any, i: number) => [rows[i], v]);
      } catch (error) {
        if (!(error instanceof RowcastError) || rows.length === 0) throw error;
        if (rows.length > 1) return [...sound(rows.slice(0, rows.length >> 1)), ...sound(rows.slice(rows.length >> 1))];
        failing.push([rows[0], error.code]);
        return [];
      }
    };
    const expected = sound(table);
    expect(expected.length, call).toBeGreaterThan(count / 50);
    const differ = (row: object, ours: unknown, theirs: unknown) => {
      const [given, a, b] = [row, ours, theirs].map((value) => JSON.stringify(plain(value)));
      if (a !== b && differences.filter((line) => line.startsWith(call)).length < 2)
        differences.push(`${call} for ${given} gives ${a}, not ${b}`);
    };
    const rows = await on(
      duckdb,
      expected.map(([row]) => row),
    )
      .collect()
      .catch((error: Error) => {
        differences.push(`${call} fails: ${error.message} ${error.cause}`.slice(0, 400));
        return [];
      });
    for (const [i, { v }] of rows.entries()) differ(expected[i][0], v, expected[i][1]);
    for (const [row, code] of failing.slice(0, 2))
      differ(
        row,
        await on(duckdb, [row])
          .collect()
          .catch((error: RowcastError) => error.code),
        code,
      );
  }
  expect(differences.join("\n")).toBe("");
}

test("the case of every character", async () => {
  let code = 0;
  const make = () => ({ s: `a${String.fromCodePoint(++code >= 0xd800 ? code + 0x800 : code)} ` });
  await expectSame({ s: t.string }, make, 0x1e800, ["lower(s)", "upper(s)", "initcap(substring(s, 2))"]);
});

test("text", async () => {
  const pieces = [..."aAsSk .,:/|\n\r\v\t\x85\u2028ſKéΣΣΑΟςάİßǆ😀\u0301'0", "://", "  "];
  const patterns = ["^a.*s$", "(?i)sk?", "\\s+", "\\S\\W", "\\bs", "^ *", "0*$", "a*", "(?i)[^k]", "(.)\\.|,"].map(
    quote,
  );
  await expectSame({ s: t.string, n: t.int }, () => ({ s: joined(pieces, 7), n: next(8) - 2 }), 3000, [
    ...[
      "lower(trim(s))",
      "upper(rtrim(s))",
      "lower(ltrim('Σa', s))",
      "upper(s)",
      "initcap(s)",
      "reverse(s)",
      "s ILIKE '%éσ%'",
      "s ILIKE '_k%'",
      "instr(s, 'a', n)",
    ],
    ...[
      "substring_index(s, '://', n)",
      "substring_index(s, '  ', n)",
      "split(s, '')",
      "split(s, ',', 2)",
      "split(s, ' ', 1)",
    ],
    ...["split(s, r'\\.\\|')", "split(s, r'\\|', 3)"],
    ...patterns.flatMap((p) => [`s RLIKE ${p}`, `regexp_replace(s, ${p}, '')`, `regexp_extract(s, ${p}, 0)`]),
  ]);
});

test("decimals", async () => {
  const types = {
    a: t.decimal(10, 2),
    b: t.decimal(18, 4),
    c: t.decimal(38, 10),
    e: t.decimal(30, 20),
    n: t.int,
    m: t.long,
  };
  const make = () => ({
    ...{ a: decimal(10, 2), b: decimal(18, 4), c: decimal(pick([14, 38]), 10), e: decimal(30, 20) },
    ...{ n: pick([1, 2, 3, 4, 7, 8, -6, 2147483647, Number(decimal(9, 0)) || 5]), m: Number(decimal(15, 0)) },
  });
  await expectSame(types, make, 1000, [
    ...[
      "a / n",
      "b / n",
      "try_divide(a, b)",
      "try_divide(c, a)",
      "round(a / n, 2)",
      "round(b / n)",
      "cast(b / n AS DECIMAL(20,3))",
    ],
    ...[
      "try_cast(a / n AS DECIMAL(6,2))",
      "a div n",
      "round(a / (n % 3), 1)",
      "round(try_divide(c, b), 2)",
      "cast(a / b AS DECIMAL(8,4))",
      "b div 0.3",
      ...["a * b", "b * b", "b * n", "a * (1 - a) * b", "b * b * (n % 2)", "b * b * b", "a + n", "a - b"],
      "m << n",
      "n << 7",
      "m >>> 3",
    ],
    ...["a", "b", "c", "e", "n", "m"].flatMap((x) => [
      `round(${x}, 1)`,
      `round(${x}, -2)`,
      `ceil(${x}, 1)`,
      `floor(${x}, 3)`,
    ]),
    ...[
      "try_cast(c AS DECIMAL(12,2))",
      "try_cast(e AS DECIMAL(5,5))",
      "try_cast(b AS TIMESTAMP)",
      "to_json(struct(a, c, e))",
    ],
  ]);
});

test("doubles", async () => {
  const make = () => ({
    x: Number(`${decimal(pick([4, 17]), 3)}e${pick([0, 0, 0, -1, -4, -9, 3, 9, next(600) - 310])}`),
  });
  const calls = [
    "cast(x AS STRING)",
    "to_json(array(x))",
    "round(x, -2)",
    "format_number(x, 2)",
    "format_number(x, 0)",
  ];
  await expectSame({ x: t.double }, make, 5000, [
    ...calls,
    "try_cast(x AS DECIMAL(12,2))",
    "try_cast(x AS DECIMAL(30,0))",
  ]);
  await expectSame({ x: t.double }, () => ({ x: make().x % 1e14 }), 3000, ["ceil(x, 2)", "floor(x, 0)", "floor(x, 8)"]);
});

const instant = (): Date =>
  new Date((next(2 ** 16) * 2 ** 16 + next(2 ** 16) - 2 ** 30) * 1000 + pick([0, next(1000)]));

test("text that is cast", async () => {
  const make = () => {
    const iso = instant().toISOString();
    const usual = [
      decimal(8, 2),
      decimal(12, 0),
      "1.5E-3",
      "Y",
      "false",
      "N/A",
      "-Inf",
      "NaN",
      "0x1p3",
      "٣",
      "T10",
      "9:30",
    ];
    return { s: smudged(pick([...usual, iso, iso.slice(0, 10), iso.slice(0, 16)]), " \t\x7f\u00a0+-.,_eEdT09\n") };
  };
  const types = ["INT", "BIGINT", "DOUBLE", "DECIMAL(9,1)", "BOOLEAN", "DATE", "TIMESTAMP"];
  await expectSame(
    { s: t.string },
    make,
    5000,
    types.map((type) => `try_cast(s AS ${type})`),
  );
  const bytes = () => ({
    b: Uint8Array.from(times(next(5), () => pick([0, 97, 0xc3, 0xa9, 0xed, 0xa0, 0x80, 0xef, 0xbb, 0xbf]))),
  });
  await expectSame({ b: t.binary }, bytes, 500, ["cast(b AS STRING)", "cast(unbase64(base64(b)) AS STRING)"]);
});

test("date patterns", async () => {
  const patterns = [
    "MMMM d, yyyy",
    "M/d/yy h:mm a",
    "ddMMMyyyy hh:mma",
    "yyyy-MM-dd'T'HH:mm:ssXXX",
    "dd.MM.yyyy HH:mm Z",
    "yyMMddHHXX",
    "yyyy-M-d'T'HH:mm:ss.SSSXXX",
    "yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'",
    "d MMM'at'H'h'mm yyyy",
    "yyyy Mdd SSSmm",
  ];
  for (const pattern of patterns.map(quote)) {
    const written = Dataset.from(times(600, () => ({ at: instant() })))
      .selectExpr(`date_format(at, ${pattern}) AS s`)
      .toArray() as any[];
    const zone = (found: string): string => pick([found, "+05:30", "-0800", "+02:00", "+1800"]);
    const make = () => ({ s: smudged(written.pop().s.replace(/Z$|\+0000/, zone), " 0123+aM") });
    await expectSame({ s: t.string }, make, 600, [`try_to_timestamp(s, ${pattern})`, `to_date(s, ${pattern})`]);
  }
});

test("times", async () => {
  const make = () => {
    const a = instant();
    const b = new Date(a.getTime() + pick([0, 1, 864e5, 36e5, 31 * 864e5]) * (next(30) - 3));
    return { a, b, d: a.toISOString().slice(0, 10), e: b.toISOString().slice(0, 10), n: next(12) - 2 };
  };
  await expectSame({ a: t.timestamp, b: t.timestamp, d: t.date, e: t.date, n: t.int }, make, 400, [
    ...[
      "sequence(d, e)",
      "sequence(d, e, n)",
      "sequence(d, e, '2 weeks')",
      "sequence(d, e, '1 month')",
      "sequence(e, d, '-2 months')",
    ],
    ...["sequence(a, b)", "sequence(a, b, n)", "sequence(a, b, '100 hours')", "sequence(a, b, '1 month')"],
    ...[
      "date_format(a, 'y-QQQ QQ Q D m s EE[ X]')",
      "cast(a AS DECIMAL(16,2))",
      "to_json(struct(a, d))",
      "months_between(a, b)",
    ],
    "timestampdiff(MONTH, a, b)",
  ]);
  // Clocks change on the hour or the half hour, mostly in spring and autumn.
  const nearChange = () => ({
    a: new Date(Date.UTC(1968 + next(75), pick([2, 3, 9, 10]), 1 + next(31), 0, 30 * next(20)) - next(2)),
  });
  const zones = ["America/New_York", "Europe/London", "Australia/Lord_Howe", "Africa/Casablanca", "+05:45"].map(quote);
  await expectSame(
    { a: t.timestamp },
    nearChange,
    8000,
    zones.flatMap((z) => [`from_utc_timestamp(a, ${z})`, `to_utc_timestamp(a, ${z})`]),
  );
});

test("arrays of structs", async () => {
  const item = (n: any, x: any) => t.struct(schema({ s: t.string, n, x })).nullable();
  const types = {
    a: t.array(item(t.int.nullable(), t.double.nullable())),
    b: t.array(item(t.int, t.array(t.int))),
  };
  const some = (n: unknown[], x: unknown[]) =>
    times(next(7), () => (next(8) ? { s: pick(["", "ｚ", "😀"]), n: pick(n), x: pick(x) } : null));
  const make = () => ({ a: some([1, null], [0, -0, Number.NaN, -1, null]), b: some([1, -1], [[], [0], [0, -1]]) });
  const calls = ["sort_array(#)", "sort_array(#, false)", "array_sort(#)", "array_min(#)", "array_max(#)"];
  const sets = ["array_distinct(#)", "array_except(#, slice(#, 2, 1))", "array_intersect(#, slice(#, 2, 3))"];
  const both = [...calls, ...sets].flatMap((call) => ["a", "b"].map((name) => call.replaceAll("#", name)));
  await expectSame(types, make, 500, both);
});

test("JSON", async () => {
  const text = () =>
    `"${joined(["a", "é", "😀", "\\n", "\\/", '\\"', "\\u001f", "\\u00e9", "\\ud83d\\ude00", "}", "\\u2028", "\x7f"], 3)}"`;
  const number = () =>
    pick([decimal(4, 0), decimal(6, 2), decimal(20, 0), decimal(22, 12), "1e2", "-0", "-0.0", "0.00", "1.5E-7"]);
  const time = () =>
    `"${instant()
      .toISOString()
      .replace("Z", pick(["Z", "", "+02:00"]))}"`;
  const list = (open: string, items: string[], close: string) => open + items.join(pick([",", ", "])) + close;
  const any = (depth: number): string =>
    pick([
      text,
      number,
      number,
      () => pick(["null", "true"]),
      () => (depth ? object(depth - 1) : "{}"),
      () =>
        list(
          "[",
          times(depth && next(3), () => any(depth - 1)),
          "]",
        ),
    ])();
  const object = (depth: number): string => {
    const usual: Record<string, () => string> = {
      a: () => decimal(4, 0),
      ab: text,
      x: number,
      t: time,
      d: () => `${time().slice(0, 11)}"`,
      xs: () =>
        list(
          "[",
          times(depth && next(3), () => object(depth - 1)),
          "]",
        ),
    };
    const keys = next(2) ? ["a", "ab"] : times(next(4), () => pick([...Object.keys(usual), "A", "abc", "", "\\u0061"]));
    return list(
      "{",
      keys.map((key) => `"${key}":${pick(["", " "])}${usual[key] && next(5) ? usual[key]() : any(depth)}`),
      "}",
    );
  };
  const make = () => {
    const whole = next(6)
      ? object(2)
      : list(
          "[",
          times(next(3), () => object(1)),
          "]",
        );
    return { j: next(3) ? whole : smudged(whole, ",\"'{}[]:\\ 0.\n") };
  };
  const line = "STRUCT<a: INT, ab: STRING>";
  const schemas = [
    line,
    `ARRAY<${line}>`,
    `x DOUBLE, xs ARRAY<${line}>`,
    "x DECIMAL(6,2), t TIMESTAMP, d DATE",
    "x STRING, a BOOLEAN",
    "x BIGINT",
  ];
  const paths = [
    "$",
    "$.a",
    "$.ab",
    "$.x",
    "$.xs[0]",
    "$.xs[1].a",
    "$.xs[*].ab",
    "$[*].a",
    "$.xs[*]",
    "$[0][*]",
    "$.x.a",
  ];
  await expectSame({ j: t.string }, make, 2500, [
    ...[...schemas, "MAP<STRING, STRING>"].map((shape) => `from_json(j, '${shape}')`),
    `from_json(j, '${line}', map('mode', 'FAILFAST'))`,
    "from_json(j, 'a INT, _corrupt_record STRING')",
    ...paths.map((path) => `get_json_object(j, '${path}')`),
    ...schemas.slice(0, 4).map((shape) => `to_json(from_json(j, '${shape}'))`),
    `to_json(map(j, array(j, NULL)))`,
    `to_json(map(length(j), from_json(j, '${line}')), map('ignoreNullFields', 'false'))`,
  ]);
});
