import { Dataset, lit, Seq, schema, sum, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { engines, expectError } from "../support/engines.js";

const LATE = 2500;
const late = (early: unknown, last: unknown) =>
  Array.from({ length: LATE }, (_, id) => ({ id, v: id === LATE - 1 ? last : early }));

describe.each(engines)("on $name", (engine) => {
  test("a late row of a source widens its type", async () => {
    const rows = late(null, "text") as { id: number; v: string | null }[];
    expect(await engine.from(rows).where("v = 'text'").collect()).toEqual([{ id: LATE - 1, v: "text" }]);
    expect(await engine.from(rows).schemaString()).toContain("v: string (nullable = true)");
  });

  test("a column that only a late row has can be named", async () => {
    const rows: { id: number; note?: string }[] = [
      ...Array.from({ length: LATE }, (_, id) => ({ id })),
      { id: -1, note: "late" },
    ];
    expect(await engine.from(rows).dropNulls(["note"]).collect()).toEqual([{ id: -1, note: "late" }]);
  });

  test("a reader who is half way when a type widens sees each row once", async () => {
    const seen: number[] = [];
    await engine.from(late(null, 1)).foreach(({ id }) => void seen.push(id));
    expect(seen).toEqual(Array.from({ length: LATE }, (_, id) => id));
  });

  test("a closure's late null is no misfit", async () => {
    const mapped = engine.range(LATE).map(({ id }) => ({ v: id === LATE - 1 ? null : id }));
    expect(await mapped.where("v IS NULL").count()).toBe(1);
  });

  test("a closure keeps an input column's type only where the values fit", async () => {
    const rows = engine.from(
      [{ n: 1, m: 1, day: "2024-01-01", at: { x: 1, y: 2 } }],
      schema({ n: t.int, m: t.int, day: t.date, at: t.struct({ x: t.int, y: t.int }) }),
    );
    const mapped = rows.map(({ n, m, day, at }) => ({ n, m: m / 2, day: `on ${day}`, at: { x: at.x } }));
    expect(await mapped.collect()).toEqual([{ n: 1, m: 0.5, day: "on 2024-01-01", at: { x: 1 } }]);
    expect(await mapped.schemaString()).toMatch(/n: integer.*m: double.*day: string/s);
  });

  test("an empty array without a schema takes any step", async () => {
    const cart = engine.from([] as { sku: string; qty: number; tags: string[] }[]);
    expect(await cart.collect()).toEqual([]);
    expect(await cart.count()).toBe(0);
    expect(await cart.explodeQuantity("qty").explode("tags").orderBy("sku").distinct().collect()).toEqual([]);
    expect(await cart.agg(($) => ({ total: sum($.qty) })).collect()).toEqual([{ total: null }]);
    const line = { sku: "a", qty: 1, tags: ["x"] };
    expect(await cart.union(engine.from([line])).collect()).toEqual([line]);
    expect(
      await engine
        .from([{ sku: "a" }])
        .join(cart, ["sku"], "left")
        .select("sku", "qty")
        .collect(),
    ).toEqual([{ sku: "a", qty: null }]);
  });

  test("a closure that gives no rows takes any step", async () => {
    const none = engine.from([{ qty: "text" }]).flatMap((): { qty: number; other: string }[] => []);
    expect(await none.explodeQuantity("qty").select("other").collect()).toEqual([]);
    expect(await none.union(engine.from([{ qty: 1, other: "a" }])).collect()).toEqual([{ qty: 1, other: "a" }]);
  });

  test("a closure whose first rows give nothing is learnt from later ones", async () => {
    const rare = engine.range(30_000).flatMap(({ id }) => (id === 29_999 ? [{ found: id }] : []));
    expect(await rare.withColumn("one", lit(1)).collect()).toEqual([{ found: 29_999, one: 1 }]);
  });

  test("take does not meet an error in a row that it does not need", async () => {
    const mapped = engine.range(10).map(({ id }) => {
      if (id === 5) throw new Error("row five");
      return id;
    });
    if (engine.name === "memory") expect(await mapped.take(2)).toEqual([0, 1]);
    await expect(mapped.collect()).rejects.toThrow("row five");
  });
});

test("on DuckDB, a closure's values of mixed type are refused only where they enter SQL", async () => {
  const mapped = engines[1].range(LATE).map(({ id }) => ({ v: id === LATE - 1 ? "text" : id }));
  expect((await mapped.collect()).at(-1)).toEqual({ v: "text" });
  await expectError(() => mapped.distinct().collect(), "OPAQUE_VALUE", '"v"', "schema argument");
});

test("in memory, a closure's late row widens the type for later steps", () => {
  const halves = Dataset.range(LATE).map(({ id }) => ({ id: id === LATE - 1 ? 0.5 : id }));
  expect(halves.where("id * 2 = 1").toArray()).toEqual([{ id: 0.5 }]);
});

test("a closure over a few rows runs once for each", () => {
  let calls = 0;
  const cart = Dataset.from([{ qty: 2 }, { qty: 1 }]).flatMap((line) => {
    calls++;
    return Seq.fill(line.qty)(line);
  });
  expect(cart.map(({ qty }) => qty).toArray()).toEqual([2, 2, 1]);
  expect(calls).toBe(2);
});

test("an array is not copied, so later changes show", () => {
  const cart: { qty: number; note?: string }[] = [];
  const units = Dataset.from(cart).explodeQuantity("qty");
  expect(units.toArray()).toEqual([]);
  cart.push({ qty: 1 });
  expect(units.toArray()).toEqual([{ qty: 1 }]);
  cart.push({ qty: 1, note: "new" });
  expect(units.toArray()).toEqual([
    { qty: 1, note: null },
    { qty: 1, note: "new" },
  ]);
});

test("a generator that failed fails again, and does not seem to have ended", () => {
  function* rows() {
    yield { id: 1 };
    throw new Error("lost connection");
  }
  const dataset = Dataset.from(rows());
  expect(() => dataset.toArray()).toThrow("lost connection");
  expect(() => dataset.toArray()).toThrow("lost connection");
});

test("values that no type describes pass through, until they must be compared or moved", async () => {
  const loop: any = { name: "loop" };
  loop.self = loop;
  const rows = Dataset.from([
    { id: 1, loop, mixed: 1 as unknown },
    { id: 2, loop, mixed: "a" },
  ]);
  expect(rows.replicate(1).toArray()[1].loop).toBe(loop);
  await expectError(() => rows.distinct(), "OPAQUE_VALUE", "loop");
  await expectError(
    () => rows.drop("loop").union(engines[1].from([{ id: 3, mixed: 1 as unknown }])),
    "OPAQUE_VALUE",
    "mixed",
  );
  expect(
    await rows
      .select("id")
      .union(engines[1].from([{ id: 3 }]))
      .collect(),
  ).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
});
