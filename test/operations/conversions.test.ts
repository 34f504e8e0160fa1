import { cast, countDistinct, expr, schema, t, tryCast, when } from "rowcast";
import { describe, expect, test } from "vitest";
import { datasetOf } from "../../src/dataset/dataset.js";
import { draftOf } from "../../src/dataset/planning/draft.js";
import { derive } from "../../src/dataset/planning/resolve.js";
import { columnRef } from "../../src/expression/expression.js";
import { convert } from "../../src/functions/operators/index.js";
import { fieldsOf } from "../../src/schema/declare.js";
import { engines, expectBag, expectError } from "../support/engines.js";

const money = t.decimal(10, 2);

/** Converts each column as the readers do, which covers what unions, joins and arguments need too. */
function converted(source: any, types: any): any {
  const fields = fieldsOf(schema(types));
  return datasetOf(
    derive([draftOf(source)], (input) => {
      const expressions = fields.map(({ name, type }, i) => ({
        kind: "call" as const,
        fn: convert.definition,
        args: [columnRef(input.fields[i])],
        type,
        label: name,
      }));
      return { kind: "project", input, fields, scalar: false, fresh: true, expressions };
    }),
  );
}

describe.each(engines)("on $name", (engine) => {
  const column = (type: any, values: unknown[]): any =>
    engine.from(
      values.map((v) => ({ v })),
      schema({ v: type }) as any,
    );
  const rows = (values: unknown[]) => values.map((v) => ({ v }));

  describe("a checked conversion", () => {
    test("keeps every value that fits", async () => {
      const pairs: Record<string, [from: any, given: unknown, to: any, expected: unknown]> = {
        whole: [t.number, 3, t.int, 3],
        zero: [t.number, -0, t.long, 0],
        wide: [t.long, 2 ** 53 - 1, t.bigint, 2n ** 53n - 1n],
        narrow: [t.bigint, -7n, t.int, -7],
        price: [t.number, 19.99, money, "19.99"],
        cents: [t.decimal(20, 4), "1.5000", money, "1.50"],
        units: [money, "12.00", t.long, 12],
        absent: [t.number.nullable(), null, t.int.nullable(), null],
        choice: [t.string, "b", t.enum(["a", "b"]), "b"],
        list: [t.array(t.number.nullable()), [1, 2], t.array(t.int), [1, 2]],
        lookup: [t.map(t.int, t.number), new Map([[1, 2]]), t.map(t.bigint, money), new Map([[1n, "2.00"]])],
        record: [
          t.struct({ extra: t.string, N: t.int }),
          { extra: "x", N: 1 },
          t.struct({ n: t.double, late: t.date.nullable() }),
          { n: 1, late: null },
        ],
      };
      const part = (i: number): any => Object.fromEntries(Object.entries(pairs).map(([name, pair]) => [name, pair[i]]));
      await expectBag(converted(engine.from([part(1)], schema(part(0))), part(2)), [part(3)]);
    });

    test.each([
      ["a fraction", t.number, 1.5, t.int, "INVALID_VALUE", "1.5"],
      ["NaN", t.double, NaN, t.long, "INVALID_VALUE", "long"],
      ["a decimal's fraction", money, "1.50", t.bigint, "INVALID_VALUE", "1.50"],
      ["a third decimal place", t.number, 0.125, money, "INVALID_VALUE", "0.125"],
      ["a narrower scale", t.decimal(10, 3), "0.125", money, "INVALID_VALUE", "0.125"],
      ["too many digits", t.long, 123456789, money, "OVERFLOW", "123456789"],
      ["a long in an int", t.long, 2 ** 31, t.int, "OVERFLOW", "2147483648"],
      ["a bigint past 2^53", t.bigint, 2n ** 53n, t.long, "OVERFLOW", "9007199254740992"],
      ["a number past 2^53", t.number, 1e300, t.long, "OVERFLOW", "2^53"],
      ["a null", t.int.nullable(), null, t.int, "NULL_VALUE", "nullable"],
      ["a null element", t.array(t.int.nullable()), [1, null], t.array(t.int), "NULL_VALUE", "nullable"],
      ["text outside an enum", t.string, "c", t.enum(["a", "b"]), "INVALID_VALUE", "a, b"],
    ])("refuses %s", (_, from, value, to, code, mention) =>
      expectError(() => converted(column(from, [value]), { v: to }).collect(), code, '"v"', mention),
    );
  });

  describe("a count of copies", () => {
    test.each([
      ["number", t.number, [2, 0, -1, null]],
      ["bigint", t.bigint, [2n, 0n, -1n, null]],
      ["decimal", money, ["2.00", "0.00", "-1.00", null]],
    ])("may be a %s", async (_, type, values) => {
      const counts = column(type.nullable(), values);
      await expectBag(counts.replicate("v", { invalid: "drop" }), rows([values[0], values[0]]));
      await expectError(() => counts.where("v < 0").replicate("v").collect(), "INVALID_COUNT", '"v"', "-1", "drop");
    });

    test.each([-0.5, NaN, Infinity])("is never %s", (value) =>
      expectError(
        () => column(t.number, [value]).replicate("v", { invalid: "drop" }).collect(),
        "INVALID_COUNT",
        "whole",
      ),
    );
  });

  describe("an inferred number", () => {
    test("becomes text as in JavaScript", async () => {
      const values = [0, -0, 2, -100, 0.1 + 0.2, 1e-6, 1.5e-7, 1e7, 123456789.125, 1e15, 2 ** 62, 1e21, 2e23, 5e-324];
      values.push(2 ** -44, 282879384806159000, Number.MAX_VALUE, NaN, -Infinity);
      await expectBag(
        column(t.number, values).selectExpr("cast(v AS STRING) AS s", "cast(map('k', array(v)) AS STRING) AS nested"),
        values.map((v) => ({ s: String(v), nested: `{k -> [${v}]}` })),
      );
    });

    test("stays a number through arithmetic", async () => {
      const cases = { "v + 1": 5, "v * 1.5": 6, "8L / v": 2, "-v": -4, "abs(v)": 4, "round(v / 3)": 1, "sqrt(v)": 2 };
      Object.assign(cases, { "ceil(v * 1e30)": 4e30, "floor(v / 3, 2)": 1.33, "coalesce(v, 0.5)": 4, "v div 3": 1 });
      const texts = Object.keys(cases).map((sql) => `cast(${sql} AS STRING)`);
      const source = column(t.number, [4]);
      await expectBag(source.selectExpr(`array(${texts}) AS v`), rows([Object.values(cases).map(String)]));
      await expectBag(
        source.agg(() => ({ v: expr("concat(sum(v), avg(v), median(v))") })),
        rows(["444"]),
      );
    });

    test("serves as an integer unless it has a fraction", async () => {
      const shifted = (days: number) => column(t.number, [days]).selectExpr("date_add('2024-01-31', v) AS v");
      await expectBag(shifted(1), rows(["2024-02-01"]));
      await expectError(() => shifted(1.5).collect(), "INVALID_VALUE", '"v"', "1.5");
    });
  });

  describe("where Spark would lose digits", () => {
    const nines = `0.${"9".repeat(38)}`;

    test("a long past 2^53 is an error", async () => {
      const longs = column(t.long, [2 ** 53 - 1, 1]);
      await expectError(() => longs.selectExpr("v + 1 AS v").collect(), "OVERFLOW", "2^53");
      await expectError(() => longs.selectExpr("-v - 1 AS v").collect(), "OVERFLOW", "2^53");
      await expectError(() => longs.agg(() => ({ v: expr("sum(v)") })).collect(), "OVERFLOW", "2^53");
    });

    test("an int's overflow is not blamed on 2^53", () =>
      expect(
        column(t.int, [2 ** 31 - 1])
          .selectExpr("v + 1 AS v")
          .collect(),
      ).rejects.toMatchObject({
        code: "OVERFLOW",
        message: expect.not.stringContaining("2^53"),
      }));

    test("wide decimals stay exact", () =>
      expectBag(column(t.decimal(38, 38), [`-${nines}`]).selectExpr("-v AS a", "abs(v) AS b", "cast(v AS INT) AS c"), [
        { a: nines, b: nines, c: 0 },
      ]));

    test("a quotient of decimals does not wrap around", () =>
      expectError(
        () =>
          column(t.decimal(38, 0), [`1${"0".repeat(30)}`])
            .selectExpr("v div 1 AS v")
            .collect(),
        "OVERFLOW",
      ));
  });

  test("a result that is not nullable fails rather than be null", async () => {
    const notFinite = column(t.double, [NaN, -Infinity]).selectExpr("cast(v AS DECIMAL(5,2)) AS v");
    expect(await notFinite.collect()).toEqual([{ v: null }, { v: null }]);
    const times = column(t.timestamp, [new Date(0)]);
    await expectError(() => times.selectExpr("date_trunc('decade', v) AS v").collect(), "INVALID_ARGUMENT", "quarter");
  });

  test("a year that no Date holds is not a date", () =>
    expectBag(column(t.string, ["300000"]).selectExpr("try_cast(v AS DATE) AS v"), rows([null])));

  test("functions have their Column forms", async () => {
    const source = engine.from([{ s: "1" }, { s: "x" }, { s: "1" }]);
    await expectBag(
      source.agg(($) => ({ n: countDistinct($.s) })),
      [{ n: 2 }],
    );
    await expectBag(
      source.distinct().select(($) => ({
        n: tryCast($.s, t.int),
        b: when($.s.eq("x"), 0).when($.s.eq("1"), cast($.s, "DOUBLE")).otherwise(-1),
      })),
      [
        { n: 1, b: 1 },
        { n: null, b: 0 },
      ],
    );
    const failure = await source
      .select(($) => ({ n: cast($.s, t.int) }))
      .collect()
      .catch((error) => error);
    expect(failure).toMatchObject({
      code: "INVALID_CAST",
      column: "s",
      message: 'Column "s" is "x", which cannot be cast to int. Correct it, or use tryCast.',
    });
  });
});
