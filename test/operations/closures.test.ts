import { copy, Seq, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const Line = schema({ sku: t.string, qty: t.int, note: t.string.nullable() });
const lines = [
  { sku: "nut", qty: 2, note: null },
  { sku: "bolt", qty: 0, note: "none left" },
  { sku: "gear", qty: 3, note: "" },
];

describe.each(engines)("closures on $name", (engine) => {
  const cart = engine.from(lines, Line);

  it("map learns its columns, and keeps the types of those that fit", async () => {
    const mapped = cart.map((line) => ({ qty: line.qty + 1, half: line.qty / 2 }));
    await expectRows(engine, mapped, [
      { qty: 3, half: 1 },
      { qty: 1, half: 0 },
      { qty: 4, half: 1.5 },
    ]);
    expect(await mapped.schemaString()).toMatch(/qty: integer.*\n.*half: double/);
  });

  it("map with a schema checks and projects", async () => {
    const Short = schema({ sku: t.string, size: t.int.nullable() });
    await expectRows(
      engine,
      cart.map((line) => line, Short),
      lines.map(({ sku }) => ({ sku, size: null })),
    );
    await expectError(() => cart.map((line) => ({ sku: line.note }), Short).collect(), "NULL_VALUE", "sku");
    await expectError(
      () => cart.map((line) => ({ sku: "a", size: line.qty / 2 }), Short).count(),
      "INVALID_VALUE",
      "size",
      "1.5",
    );
  });

  it("filter keeps the rows for which it is truthy", async () => {
    await expectRows(
      engine,
      cart.filter((line) => line.note),
      [lines[1]],
    );
  });

  it("flatMap takes arrays, generators and sequences", async () => {
    await expectRows(
      engine,
      cart.flatMap((line) => (line.qty ? [line, line] : [])),
      [0, 0, 2, 2].map((i) => lines[i]),
    );
    const letters = cart.flatMap(function* (line) {
      yield line.sku[0];
      yield line.sku[1];
    });
    await expectRows(engine, letters, [..."nuboge"]);
    await expectRows(
      engine,
      cart.flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 }))),
      lines.flatMap((line) => Array(line.qty).fill({ ...line, qty: 1 })),
    );
    await expectRows(
      engine,
      cart.flatMap((line) => Seq.tabulate(line.qty)((i) => i * i)),
      [0, 1, 0, 1, 4],
    );
    await expectRows(
      engine,
      cart.flatMap((line) => Seq.range(1, line.qty)),
      [1, 1, 2],
    );
    await expectRows(
      engine,
      cart.flatMap((line) => Seq.fill(line.qty - 2)(line.sku)),
      ["gear"],
    );
  });

  it("flatMap refuses a result that is no list", async () => {
    await expectError(() => cart.flatMap((line) => line.sku).collect(), "INVALID_VALUE", "flatMap", "iterable");
    await expectError(() => cart.flatMap(() => null, Line).collect(), "INVALID_VALUE", "flatMap");
  });

  it("mapPartitions sees every row once", async () => {
    const skus = cart.mapPartitions(function* (rows) {
      for (const row of rows) yield { sku: row.sku };
    });
    await expectBag(
      skus,
      lines.map(({ sku }) => ({ sku })),
    );
  });

  it("explodeWith appends each result", async () => {
    await expectRows(
      engine,
      cart.explodeWith("qty", "unit", (qty) => Seq.range(0, qty)),
      lines.flatMap((line) => Array.from({ length: line.qty }, (_, unit) => ({ ...line, unit }))),
    );
    await expectError(() => cart.explodeWith("qty", "SKU", () => [1]).collect(), "DUPLICATE_COLUMN");
  });

  it("transform applies a function to the dataset", async () => {
    await expectRows(
      engine,
      cart.transform((all) => all.select("sku")),
      lines.map(({ sku }) => ({ sku })),
    );
  });

  it("scalars stay scalars until a step reshapes them", async () => {
    const numbers = engine.from([3, 1, 3, 2]);
    expect(await numbers.where("value > 1").replicate(2).distinct().orderBy("value").collect()).toEqual([2, 3]);
    await expectRows(
      engine,
      numbers.filter((n) => n < 3).map((n) => n * 2),
      [2, 4],
    );
    await expectRows(
      engine,
      numbers.where("value = 1").withColumn("next", ($) => $.value.plus(1)),
      [{ value: 1, next: 2 }],
    );
    await expectRows(engine, numbers.where("value = 1").replicate(1, { index: "i" }), [{ value: 1, i: 0 }]);
    await expectRows(engine, numbers.union(engine.from([7])), [3, 1, 3, 2, 7]);
  });

  it("a closure's own error reaches the caller", async () => {
    const failing = cart.map(() => {
      throw new Error("out of stock");
    }, Line);
    await expect(failing.collect()).rejects.toThrow("out of stock");
  });
});
