import { asc, desc, expr, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engineFor, firstDifference, upTo } from "./support.js";

const engine = await engineFor();

// More than two row groups, so that several threads take part.
const COUNT = 260_000;
const key = (id: number): number => (id * 7919) % 1009;
const table = engine.range(COUNT).withColumn("k", expr("id * 7919 % 1009")).cache();
const ids = upTo(COUNT);
const byKey = ids.toSorted((a, b) => key(a) - key(b));
const few = ids.filter((id) => key(id) < 7);
const twice = (list: number[]): number[] => list.flatMap((id) => [id, id]);
const lastOfEachKey = (list: number[]): number[] => {
  const last = new Map(list.map((id) => [key(id), id]));
  return list.filter((id) => last.get(key(id)) === id);
};

describe("order on several threads", () => {
  it.each<[string, () => any, () => number[]]>([
    ["a long IN list", () => table.where("k IN (0, 1, 2, 3, 4, 5, 6)"), () => few],
    ["a stable sort", () => table.orderBy("k"), () => byKey],
    ["a sort, then copies", () => table.orderBy("k").drop("k").replicate(2), () => twice(byKey)],
    ["copies, then a sort", () => table.replicate(2).orderBy("k"), () => twice(byKey)],
    ["a window", () => table.withColumn("n", expr("count(*) OVER (PARTITION BY k)")).where("n > 0"), () => ids],
    ["a dedupe", () => table.dropDuplicates(["k"], { keep: "last" }), () => lastOfEachKey(ids)],
    [
      "a dedupe after a sort",
      () => table.orderBy(desc("id")).dropDuplicates(["k"]),
      () => lastOfEachKey(ids).reverse(),
    ],
    ["a union with itself", () => table.orderBy("k").union(table.orderBy("k")), () => [...byKey, ...byKey]],
    [
      "a dedupe of a union",
      () => table.orderBy(desc("id")).union(table.where("k < 7")).dropDuplicates(["k"], { keep: "last" }),
      () => [...lastOfEachKey(ids.toReversed()).filter((id) => key(id) >= 7), ...lastOfEachKey(few)],
    ],
    ["except", () => table.except(table.where("k >= 7")), () => few],
    ["an offset", () => table.orderBy("k").offset(130_000).limit(125_000), () => byKey.slice(130_000, 255_000)],
    [
      "a closure",
      () =>
        table
          .orderBy("k")
          .filter(() => true)
          .where("k >= 0"),
      () => byKey,
    ],
  ])("holds through %s", async (_, dataset, expected) => {
    const rows = await dataset().select("id").collect();
    expect(
      firstDifference(
        rows.map((row: any) => row.id),
        expected(),
      ),
    ).toBe(-1);
  });

  it("gives the same sample each time", async () => {
    const sample = table.sample(0.01, { seed: 5 });
    const rows = await sample.collect();
    expect(Math.abs(rows.length - COUNT / 100)).toBeLessThan(250);
    expect(await sample.collect()).toEqual(rows);
    expect(await sample.count()).toBe(rows.length);
    expect(await table.sample(0.01, { seed: 6 }).collect()).not.toEqual(rows);
  });
});

describe("keys", () => {
  it("sorts nested nulls first, and leaves -0 as it is", async () => {
    const rows = [[1, 2], [1, null], null, [1], [-0], [0]].map((xs) => ({ xs, x: xs?.[0] ?? null }));
    const dataset = engine.from(rows);
    expect(await dataset.orderBy("xs").collect()).toEqual([2, 4, 5, 3, 1, 0].map((i) => rows[i]));
    expect(await dataset.orderBy("x").collect()).toEqual([2, 4, 5, 0, 1, 3].map((i) => rows[i]));
    expect(await dataset.dropDuplicates(["x"]).collect()).toEqual([0, 2, 4].map((i) => rows[i]));
  });

  it.each([
    [asc("v"), "first", [1, 4, 5]],
    [asc("v"), "last", [2, 4, 6]],
    [desc("v"), "first", [0, 4, 6]],
    [desc("v"), "last", [3, 4, 5]],
  ])("breaks ties and places nulls when it picks each key's row (%#)", async (by, keep, expected) => {
    const pairs = [
      ["a", 2],
      ["a", null],
      ["a", 2],
      ["a", null],
      ["b", null],
      [null, 1],
      [null, Number.NaN],
    ];
    const rows = pairs.map(([k, v], i) => ({ k, v, i }));
    const picked = await engine
      .from(rows)
      .dropDuplicates(["k"], { orderBy: [by], keep })
      .collect();
    expect(picked).toEqual(expected.map((i) => rows[i]));
  });

  it("holds maps equal whatever the order of their entries", async () => {
    const Shape = schema({ m: t.struct({ inner: t.map(t.string, t.double.nullable()).nullable() }).nullable() });
    const row = (entries: object): unknown => ({ m: { inner: new Map(Object.entries(entries)) } });
    const rows = [
      row({ a: -0, b: Number.NaN, c: null }),
      row({ c: null, b: Number.NaN, a: 0 }),
      row({}),
      { m: { inner: null } },
      { m: null },
    ];
    const dataset = engine.from(rows, Shape);
    expect(await dataset.distinct().collect()).toEqual([0, 2, 3, 4].map((i) => rows[i]));
    expect(await dataset.intersect(engine.from([rows[1], rows[4]], Shape)).collect()).toEqual([rows[0], rows[4]]);
    expect(await dataset.except(engine.from([rows[1], rows[4]], Shape)).collect()).toEqual([rows[2], rows[3]]);
  });
});
