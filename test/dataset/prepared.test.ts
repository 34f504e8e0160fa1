import { Dataset } from "rowcast";
import { describe, expect, test } from "vitest";
import { expectError } from "../support/engines.js";

describe.each<[string, (rows: any[]) => any]>([
  ["from", Dataset.from],
  ["of", Dataset.of],
])("a pipeline that is built again over Dataset.%s", (name, source) => {
  test("gives the rows of each call's own array and arguments", () => {
    for (const qty of [2, 3, 2]) {
      for (const size of [1, 2]) {
        const packs = source([{ sku: "a", qty }])
          .explodeQuantity("qty", { size })
          .where(`qty = ${size}`);
        expect(packs.toArray()).toEqual(Array(Math.floor(qty / size)).fill({ sku: "a", qty: size }));
      }
    }
    const rows = [{ 2: 1 }];
    expect([source(rows).replicate(2).toArray().length, source(rows).replicate("2").toArray().length]).toEqual([2, 1]);
  });

  test("follows an array that changes after the step is built", () => {
    const rows: any[] = [{ sku: "a", qty: 1 }];
    const units = source(rows).explodeQuantity("qty");
    expect(units.toArray()).toEqual(rows);
    rows.push({ sku: "b", qty: 1, note: "gift" });
    expect(units.toArray()).toStrictEqual([name === "of" ? rows[0] : { ...rows[0], note: null }, rows[1]]);
  });

  test("still checks each row, and refuses too many", async () => {
    const units = (qty: number) =>
      source([{ sku: "a", qty }])
        .explodeQuantity("qty")
        .toArray();
    expect(units(1)).toHaveLength(1);
    await expectError(() => units(-1), "INVALID_COUNT", "qty");
    await expectError(() => units(2e9), "TOO_MANY_ROWS");
  });

  test("has new random values each time", () => {
    const draw = () =>
      source([{ sku: "a" }])
        .selectExpr("uuid() AS id", "rand() AS r")
        .toArray()[0];
    const [first, second] = [draw(), draw()];
    expect([first.id === second.id, first.r === second.r]).toEqual([false, false]);
  });
});
