import { expr, RowcastError, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { endless, engineFor } from "./support.js";

const engine = await engineFor();
const Id = schema({ id: t.long });

describe("failures", () => {
  it("never ends a stream short when a late row fails", async () => {
    // A range is read on one thread, and a cache on several.
    for (const ids of [engine.range(400_000), engine.range(400_000).cache()]) {
      const rows = ids.withColumn("x", expr("1 / (id - 399999)"));
      await expect(rows.collect()).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO", cause: expect.any(Error) });
    }
  });

  it("carries the code, column and value of a check", async () => {
    const name = "it's {} :rowcast é";
    const error = await engine
      .from([{ [name]: -3 }])
      .explodeQuantity(name)
      .collect()
      .catch((e: unknown) => e);
    expect(error).toBeInstanceOf(RowcastError);
    expect(error).toMatchObject({ code: "INVALID_COUNT", column: name, message: expect.stringContaining("-3") });
    expect(error.message).not.toMatch(/\[\[|Invalid Input/);
  });

  it("checks a count even where a later filter drops its row", async () => {
    const lines = engine.from([
      { sku: "a", qty: 1 },
      { sku: "b", qty: -1 },
    ]);
    await expect(lines.explodeQuantity("qty").where("sku = 'a'").collect()).rejects.toMatchObject({
      code: "INVALID_COUNT",
    });
  });

  it("keeps a predicate from the rows that earlier steps dropped", async () => {
    const rows = engine.from(
      [
        { n: 2147483647, xs: [] },
        { n: 1, xs: [7] },
      ],
      schema({ n: t.int, xs: t.array(t.int) }),
    );
    expect(await rows.explode("xs").where("n + n > 0").collect()).toEqual([{ n: 1, xs: 7 }]);
  });

  it("refuses a long that a number cannot hold", async () => {
    const rows = engine.from([{ id: 2 ** 53 - 1 }], Id).withColumn("id", expr("id + 2"));
    await expect(rows.collect()).rejects.toMatchObject({ code: "OVERFLOW" });
  });

  it("passes a closure's own error on unchanged", async () => {
    const thrown = new SyntaxError("mine");
    const rows = engine.range(9000).map((row: any) => {
      if (row.id === 8000) throw thrown;
      return row;
    }, Id);
    for (const dataset of [rows, rows.where("id > 0"), rows.orderBy("id"), rows.cache()])
      await expect(dataset.collect()).rejects.toBe(thrown);
    expect(await rows.where("id > 7997").take(2)).toEqual([{ id: 7998 }, { id: 7999 }]);
  });

  it.each<[string, () => any]>([
    ["a query", () => engine.range(1e13).where("id % 7 = 9")],
    ["an aggregate", () => engine.range(1e13).agg(() => ({ n: expr("max(id % 7)") }))],
    ["a closure", () => engine.range(1e13).filter(() => false)],
    ["an endless source", () => engine.from({ [Symbol.iterator]: endless }, schema({ n: t.long })).orderBy("n")],
  ])("aborts %s, and goes on working", async (_, dataset) => {
    await expect(dataset().collect({ signal: AbortSignal.timeout(40) })).rejects.toMatchObject({ code: "ABORTED" });
    expect(await engine.range(3).count()).toBe(3);
  });
});
