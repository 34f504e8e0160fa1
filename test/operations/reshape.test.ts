import { count, schema, sum } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

describe.each(engines)("reshaping on $name", (engine) => {
  const sales = engine.from(
    [
      ["a", "jan", 1],
      ["a", "jan", 2],
      ["a", null, 4],
      ["b", "fév", 8],
    ].map(([shop, month, n]) => ({ shop, month, n })),
    schema("shop STRING, month STRING, n INT"),
  );

  it("explodes arrays in step", async () => {
    const baskets = engine.from(
      [
        { id: 1, sku: ["a", "b"], qty: [2] },
        { id: 2, sku: null, qty: [3] },
        { id: 3, sku: [], qty: null },
      ],
      schema("id INT, sku ARRAY<STRING>, qty ARRAY<INT>"),
    );
    const rows = [
      [1, 0, "a", 2],
      [1, 1, "b", null],
      [2, 0, null, 3],
      [3, null, null, null],
    ].map(([id, pos, sku, qty]) => ({ id, pos, sku, qty }));
    await expectRows(engine, baskets.posexplodeOuter(["qty", "sku"]), rows);
    await expectRows(
      engine,
      baskets.explode(["sku", "qty"]),
      rows.slice(0, 3).map(({ pos, ...row }) => row),
    );
    await expectError(() => baskets.explode(["sku", "id"]), "TYPE_MISMATCH", "id");
  });

  it("pivots to null where a group lacks the value", async () => {
    await expectBag(
      sales
        .groupBy("shop")
        .pivot("month", ["jan", "fév", null])
        .agg(($) => sum($.n).divide(count())),
      [
        { shop: "a", jan: 1.5, fév: null, null: 4 },
        { shop: "b", jan: null, fév: 8, null: null },
      ],
    );
    await expectBag(
      sales
        .groupBy()
        .pivot("n", [2, 3])
        .agg(() => count()),
      [{ 2: 1, 3: null }],
    );
    await expectError(
      () =>
        sales
          .groupBy("shop")
          .pivot("month", ["Shop"])
          .agg(() => count()),
      "DUPLICATE_COLUMN",
      "pivot",
    );
  });

  it("pivots on a decimal's text", async () => {
    const rates = sales.selectExpr("CAST(n / 2 AS DECIMAL(4,2)) AS rate");
    await expectBag(
      rates
        .groupBy()
        .pivot("rate", ["1.00", "1.50"])
        .agg(() => count()),
      [{ "1.00": 1, "1.50": null }],
    );
  });

  it("unpivots to the columns' common type", async () => {
    const wide = engine.from([{ a: 1, id: 7, b: null }], schema("a INT, id INT, b DECIMAL(3,1)"));
    await expectRows(engine, wide.unpivot(["b", "a"], { name: "a", value: "v" }), [
      { id: 7, a: "b", v: null },
      { id: 7, a: "a", v: "1.0" },
    ]);
    await expectError(() => sales.unpivot(["n", "shop"], { name: "k", value: "v" }), "TYPE_MISMATCH", '"shop"');
  });

  it("spreads a struct in its place", async () => {
    const rows = [
      { who: { a: 1, b: "x" }, z: 1 },
      { who: null, z: 2 },
    ];
    const users = engine.from(rows, schema("who STRUCT<a: INT, b: STRING>, z INT"));
    for (const flat of [users.unnest("who"), users.selectExpr("who.*", "z")]) {
      await expectRows(engine, flat, [
        { a: 1, b: "x", z: 1 },
        { a: null, b: null, z: 2 },
      ]);
      expect(Object.keys(await flat.first())).toEqual(["a", "b", "z"]);
    }
    await expectError(() => users.withColumnRenamed("z", "a").unnest("who"), "DUPLICATE_COLUMN", '"a"');
  });

  it("swaps names, and pads a union", async () => {
    const last = sales.where("n = 8");
    const swapped = last.withColumnsRenamed({ shop: "month", month: "shop" }).select("shop");
    await expectRows(engine, swapped.union(last.select("n"), { allowMissingColumns: true }), [
      { shop: "fév", n: null },
      { shop: null, n: 8 },
    ]);
  });

  it("describes numbers and text", async () => {
    const summary = await sales.where("n < 8 AND n != 2").drop("shop").describe().collect();
    expect(summary.map(Object.values)).toEqual([
      ["count", "1", "2"],
      ["mean", null, "2.5"],
      ["stddev", null, String(Math.sqrt(4.5))],
      ["min", "jan", "1"],
      ["max", "jan", "4"],
    ]);
  });
});
