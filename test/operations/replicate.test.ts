import { expr, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const Order = schema({ id: t.string, qty: t.long.nullable() });

describe.each(engines)("replicate on $name", (engine) => {
  const orders = (...quantities: (number | null)[]) =>
    engine.from(
      quantities.map((qty, i) => ({ id: "abcd"[i], qty })),
      Order,
    );

  it("takes a number, a column or an expression", async () => {
    const ids = (dataset, expected: string) =>
      expectRows(
        engine,
        dataset.select("id"),
        [...expected].map((id) => ({ id })),
      );
    await ids(orders(2, 0, 1).replicate(2), "aabbcc");
    await ids(orders(2, 0, 1).replicate(0), "");
    await ids(orders(2, 0, 1).replicate("qty"), "aac");
    await ids(
      orders(2, 0, 1).replicate(($) => $.qty.plus(1)),
      "aaabcc",
    );
    await ids(orders(2, 0, 1).replicate(expr("qty * 2")), "aaaacc");
  });

  it("counts the copies in `index`", async () => {
    await expectRows(engine, orders(2, 0, 1).explodeQuantity("qty", { index: "unit" }), [
      { id: "a", qty: 1, unit: 0 },
      { id: "a", qty: 1, unit: 1 },
      { id: "c", qty: 1, unit: 0 },
    ]);
  });

  it.each([null, -2])("refuses a count of %s, unless told to drop it", async (bad) => {
    await expectError(() => orders(1, bad).explodeQuantity("qty").collect(), "INVALID_COUNT", "qty", "drop");
    await expectError(() => orders(1, bad).replicate("qty").select("id").count(), "INVALID_COUNT", "qty");
    await expectRows(engine, orders(1, bad).explodeQuantity("qty", { invalid: "drop" }), [{ id: "a", qty: 1 }]);
  });

  it.each([1.5, Number.NaN, Number.POSITIVE_INFINITY])("always refuses a count of %s", async (qty) => {
    await expectError(
      () => engine.from([{ qty }]).explodeQuantity("qty", { invalid: "drop" }).collect(),
      "INVALID_COUNT",
      "qty",
    );
  });

  it("refuses bad arguments", async () => {
    await expectError(() => orders(1).replicate(-1).collect(), "INVALID_COUNT");
    await expectError(() => orders(1).replicate(0.5).collect(), "INVALID_COUNT");
    await expectError(() => orders(1).explodeQuantity("id").collect(), "TYPE_MISMATCH", "id");
    await expectError(() => orders(1).replicate(2, { index: "ID" }).collect(), "DUPLICATE_COLUMN");
  });

  it("takes from and counts two billion copies without making them", async () => {
    const units = orders(2e9, 5).explodeQuantity("qty", { index: "unit" });
    expect((await units.take(3)).map(({ qty }) => qty)).toEqual([1, 1, 1]);
    expect(await units.count()).toBe(2e9 + 5);
    expect(await units.where("id = 'a'").replicate(3).union(units).count()).toBe(8e9 + 5);
    const repeated = orders(2e9).withColumn("x", expr("explode(array_repeat(id, qty))"));
    expect(await repeated.take(2)).toEqual(Array(2).fill({ id: "a", qty: 2e9, x: "a" }));
    expect(await repeated.count()).toBe(2e9);
  });

  it("oversamples each class evenly, in order, null being a class", async () => {
    const rows = ["a", "a", "b", null, "a", "b", "a", "a"].map((label, i) => ({ label, i }));
    const expected = [0, 1, 2, 2, 2, 3, 3, 3, 3, 3, 4, 5, 5, 6, 7].map((i) => rows[i]);
    await expectRows(engine, engine.from(rows).orderBy("i").oversample("label"), expected);
    await expectBag(engine.from(rows).where("i < 0").oversample("label"), []);
  });
});
