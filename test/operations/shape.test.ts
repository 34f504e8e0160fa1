import { expr, lit, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectError, expectRows } from "../support/engines.js";

const rows = [
  { a: 1, b: "x", c: null },
  { a: 0, b: null, c: 2.5 },
  { a: 3, b: "z", c: 1 },
];

describe.each(engines)("shaping on $name", (engine) => {
  const data = engine.from(rows, schema({ a: t.int, b: t.string.nullable(), c: t.double.nullable() }));
  const names = async (dataset) => Object.keys(await dataset.first());

  it("selects by name, by callback and by SQL", async () => {
    await expectRows(
      engine,
      data.select("b", "a"),
      rows.map(({ a, b }) => ({ b, a })),
    );
    await expectRows(
      engine,
      data.select(($) => ({ twice: $.a.multiply(2) })),
      rows.map(({ a }) => ({ twice: a * 2 })),
    );
    await expectRows(
      engine,
      data.selectExpr("b", "a + c AS sum"),
      rows.map(({ a, b, c }) => ({ b, sum: c && a + c })),
    );
  });

  it("adds a column last, and replaces or renames one in place", async () => {
    expect(await names(data.withColumn("d", lit(1)).withColumn("a", lit("new")).withColumnRenamed("b", "e"))).toEqual([
      "a",
      "e",
      "c",
      "d",
    ]);
    expect(await names(data.drop("a", "c"))).toEqual(["b"]);
  });

  it("computes all of withColumns from the old row", async () => {
    await expectRows(
      engine,
      data.withColumns(($) => ({ a: $.b, b: $.a })),
      rows.map(({ a, b, c }) => ({ a: b, b: a, c })),
    );
  });

  it("drops and fills nulls", async () => {
    await expectRows(engine, data.dropNulls(), [rows[2]]);
    await expectRows(engine, data.dropNulls(["b"]), [rows[0], rows[2]]);
    await expectRows(
      engine,
      data.fillNulls({ b: "?", c: 0 }),
      rows.map(({ a, b, c }) => ({ a, b: b ?? "?", c: c ?? 0 })),
    );
  });

  it("does not evaluate a column that nothing uses", async () => {
    const risky = data.withColumn("ratio", expr("1 / a"));
    await expectError(() => risky.collect(), "DIVIDE_BY_ZERO");
    await expectRows(engine, risky.drop("ratio"), rows);
    expect(await risky.orderBy("a").dropDuplicates(["a"]).select("a").collect()).toEqual([
      { a: 0 },
      { a: 1 },
      { a: 3 },
    ]);
    expect(await risky.count()).toBe(3);
  });

  it("checks source rows, also in columns that nothing uses", async () => {
    const Strict = schema({ a: t.int, b: t.string });
    await expectError(() => engine.from(rows, Strict).select("a").count(), "NULL_VALUE", '"b"', "row 2");
    await expectError(
      () => engine.from([{ a: 2 ** 31, b: "" }], Strict).collect(),
      "INVALID_VALUE",
      '"a"',
      "2147483648",
    );
  });

  it("reads undefined and absent keys as null, and leaves out undeclared ones", async () => {
    const loose = engine.from(
      [
        { b: undefined, a: 1, extra: 1 },
        { a: 1, extra: 2 },
      ],
      schema("a INT, b STRING"),
    );
    expect(await loose.distinct().collect()).toStrictEqual([{ a: 1, b: null }]);
  });

  it("refuses bad names", async () => {
    await expectError(() => data.select("aa").collect(), "UNKNOWN_COLUMN", "aa");
    await expectError(() => data.select("a", "a").collect(), "DUPLICATE_COLUMN");
    await expectError(() => data.withColumnRenamed("a", "B").collect(), "DUPLICATE_COLUMN", "case");
    await expectError(() => data.withColumn("d", expr("a +")).collect(), "SYNTAX_ERROR");
    await expectError(() => data.withColumn("d", expr("uper(b)")).collect(), "UNKNOWN_FUNCTION", "upper");
  });
});
