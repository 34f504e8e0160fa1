// What the comparison with Spark cannot reach: the Column forms, inferred numbers, limits and refusals.
import {
  aggregate,
  arrayRepeat,
  Dataset,
  elementAt,
  filter,
  fromJson,
  lit,
  ltrim,
  schema,
  sequence,
  struct,
  substring,
  t,
  toJson,
  transform,
  zipWith,
} from "rowcast";
import { describe, expect, test } from "vitest";
import { engines, expectError } from "../support/engines.js";

describe.each(engines)("collection functions on $name", (engine) => {
  const row = () => engine.from([{ s: "xxabc", n: 2, xs: [1.5, 2], items: [{ qty: 2 }, { qty: 0.5 }] }]);

  test("may stand before a shift, or a sum of longs", async () => {
    const rows = engine
      .range(1)
      .selectExpr("size(array(id, id)) AS n", "(id + 9) >> 1 AS a", "-8 >>> 28 AS b", "id - 9007199254740990 - 1 AS c");
    expect(await rows.collect()).toEqual([{ n: 2, a: 4, b: 15, c: -Number.MAX_SAFE_INTEGER }]);
  });

  test("take lambdas, objects and schemas in their Column forms", async () => {
    const rows = row().select(($) => ({
      indexed: transform($.xs, (x, i) => x.plus(i)),
      nested: transform($.xs, (x) => filter($.xs, (y) => y.gt(x))),
      zipped: zipWith($.xs, $.items, (x, item) => x.multiply(item.field("qty"))),
      named: struct({ count: $.n, text: $.s }),
      bare: struct($.n, $.s),
      trimmed: ltrim($.s, "x"),
      parsed: fromJson(lit('{"d": "31/01/2024", "n": 1}'), schema({ d: t.date, n: t.int }), {
        dateFormat: "dd/MM/yyyy",
      }),
      written: toJson(struct({ b: lit(null), a: lit(1) }), { ignoreNullFields: false, sortKeys: true }),
    }));
    expect(await rows.collect()).toEqual([
      {
        indexed: [1.5, 3],
        nested: [[2], []],
        zipped: [3, 1],
        named: { count: 2, text: "xxabc" },
        bare: { n: 2, s: "xxabc" },
        trimmed: "abc",
        parsed: { d: "2024-01-31", n: 1 },
        written: '{"a":1,"b":null}',
      },
    ]);
  });

  test("take an inferred number as a count, a position and a start", async () => {
    const rows = row().select(($) => ({
      copies: arrayRepeat($.s, $.n),
      range: sequence(lit(1), $.n),
      element: elementAt($.xs, $.n),
      piece: substring($.s, $.n, $.n),
      sum: aggregate($.xs, lit(0), (sum, x) => sum.plus(x)),
      total: aggregate($.items, lit(0), (sum, item) => sum.plus(item.field("qty"))),
    }));
    expect(await rows.collect()).toEqual([
      { copies: ["xxabc", "xxabc"], range: [1, 2], element: 2, piece: "xa", sum: 3.5, total: 2.5 },
    ]);
  });

  test("write an inferred number without .0", async () => {
    const rows = row().selectExpr(
      "to_json(struct(n, xs, items, map(n, n) AS m, n * CAST('NaN' AS DOUBLE) AS nan)) AS json",
      "concat_ws('-', n, xs) AS joined",
    );
    expect(await rows.collect()).toEqual([
      { json: '{"n":2,"xs":[1.5,2],"items":[{"qty":2},{"qty":0.5}],"m":{"2":2},"nan":"NaN"}', joined: "2-1.5-2" },
    ]);
    expect(
      await engine
        .from([{ n: Number.NaN }])
        .selectExpr("to_json(array(n)) AS json")
        .collect(),
    ).toEqual([{ json: '["NaN"]' }]);
  });

  test("refuse a fraction as a count", async () => {
    await expectError(() => row().selectExpr("array_repeat(s, xs[0]) AS r").collect(), "INVALID_VALUE");
  });

  test.each(["array_repeat(s, n)", "sequence(1, n)", "sequence(n, 0, -2)", "repeat(s, n)", "lpad(s, n, 'x')"])(
    "refuse to build %s past the limit",
    async (sql) => {
      const huge = engine.from([{ s: "ab", n: 2e9 }]);
      await expectError(() => huge.selectExpr(`${sql} AS r`).collect(), "LIMIT_EXCEEDED", "past the limit");
    },
  );
});

describe("collection functions", () => {
  const row = Dataset.from([{ s: "ab", xs: [1, 2], m: new Map([["a", 1]]) }]);

  test.each([
    ["size(s)", "TYPE_MISMATCH", 'column "s" is string'],
    ["s.x", "TYPE_MISMATCH", "a struct"],
    ["array_contains(xs, 'a')", "TYPE_MISMATCH", "one type"],
    ["array_distinct(array(m))", "TYPE_MISMATCH", "an order"],
    ["transform(xs, 1)", "INVALID_ARGUMENT", "must be a lambda"],
    ["aggregate(xs, '', (a, x) -> x)", "TYPE_MISMATCH", "the type of its start"],
    ["struct(s, s)", "DUPLICATE_COLUMN", '"s"'],
    ["named_struct(s, 1)", "INVALID_ARGUMENT", "constant name"],
    ["map('a')", "INVALID_ARGUMENT", "a value for each key"],
    ["from_json(s, 'INT')", "INVALID_ARGUMENT", "schema"],
    ["to_json(xs, map('pretty', 'true'))", "UNSUPPORTED", "pretty"],
    ["from_json('{\"a\": 1, \"a\": 2}', 'MAP<STRING, INT>')", "UNSUPPORTED", "repeated key"],
    ["try_cast('today' AS DATE)", "UNSUPPORTED", "today"],
    ["regexp_extract(s, '(?:(a)|b)+')", "UNSUPPORTED", "group 1"],
    ["regexp_extract(s, 'a')", "INVALID_ARGUMENT", "no group 1"],
    ["flatten(array_repeat(array_repeat(1, 100000), 100000))", "LIMIT_EXCEEDED", "past the limit"],
    ["s RLIKE '\\\\p{Lx}'", "UNSUPPORTED", "p{Lx}"],
    ["TIMESTAMP_NTZ '2024-01-01 00:00:00+01:00'", "SYNTAX_ERROR", "Cannot parse"],
    ["xs[2]", "INVALID_INDEX", "Use get"],
  ])("explain what is wrong with %s", async (sql, code, mention) => {
    await expectError(() => row.selectExpr(`${sql} AS r`).toArray(), code, mention);
  });

  test("leave their arguments as they were", () => {
    const xs = Object.freeze([2, 1]) as number[];
    const rows = Dataset.from([{ xs }]).selectExpr(
      "sort_array(xs) AS a",
      "reverse(xs) AS b",
      "array_append(xs, 3) AS c",
    );
    expect(rows.toArray()).toEqual([{ a: [1, 2], b: [1, 2], c: [2, 1, 3] }]);
  });
});
