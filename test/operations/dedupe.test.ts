import { asc, desc, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const rows = [
  { id: "a", at: 2, n: 0 },
  { id: "b", at: 1, n: 1 },
  { id: "a", at: 5, n: 2 },
  { id: null, at: 3, n: 3 },
  { id: "a", at: null, n: 4 },
  { id: null, at: 4, n: 5 },
];
const pick = (...positions: number[]) => positions.map((i) => rows[i]);

describe.each(engines)("dedupe on $name", (engine) => {
  const events = engine.from(rows, schema("id STRING, at INT, n INT"));
  const inOrder = engine.ordered ? events : events.orderBy("n");

  it("keeps the first, the last or none, in their places", async () => {
    expect(await inOrder.dropDuplicates(["id"]).collect()).toEqual(pick(0, 1, 3));
    expect(await inOrder.dropDuplicates(["id"], { keep: "last" }).collect()).toEqual(pick(1, 4, 5));
    expect(await inOrder.dropDuplicates(["id"], { keep: "none" }).collect()).toEqual(pick(1));
  });

  it("goes by its orderBy option before any upstream ordering", async () => {
    await expectRows(engine, events.dropDuplicates(["id"], { orderBy: [desc("at")] }), pick(1, 2, 5));
    await expectRows(engine, events.dropDuplicates(["id"], { orderBy: ["at"] }), pick(1, 3, 4));
    await expectRows(
      engine,
      events.dropDuplicates(["id"], { orderBy: [asc("at", { nulls: "last" })], keep: "last" }),
      pick(1, 4, 5),
    );
    expect(
      await events
        .orderBy(desc("n"))
        .dropDuplicates(["id"], { orderBy: [desc("at")] })
        .collect(),
    ).toEqual(pick(5, 2, 1));
  });

  it.each([
    ["int", [-(2 ** 31), -1, 2 ** 31 - 1]],
    ["bigint", [-(2n ** 63n), 0n, 2n ** 63n - 1n]],
    ["date", ["0001-01-01", "1969-12-31", "9999-12-31"]],
    ["timestamp", [new Date(-1e13), new Date(-1), new Date(1e14)]],
  ] as const)("ranks the limits of %s, and null beyond them", async (kind, [low, middle, high]) => {
    const table = [middle, high, null, low].map((at) => ({ id: 1, at }));
    const limits = engine.from(table, schema({ id: t.int, at: t[kind].nullable() }));
    const best = async (key, keep) => (await limits.dropDuplicates(["id"], { orderBy: [key], keep }).first()).at;
    expect([await best(desc("at"), "first"), await best(desc("at"), "last")]).toEqual([high, null]);
    const upward = asc("at", { nulls: "last" });
    expect([await best(upward, "first"), await best("at", "first"), await best("at", "last")]).toEqual([
      low,
      null,
      high,
    ]);
  });

  it("keeps the newest row, and leaves the rows ordered for later steps", async () => {
    const newest = events.orderBy(desc("at")).dropDuplicates(["id"]);
    expect(await newest.collect()).toEqual(pick(2, 5, 1));
    expect(await newest.limit(1).collect()).toEqual(pick(2));
    expect(await newest.selectExpr("n", "id IS NULL AS k").dropDuplicates(["k"]).collect()).toEqual([
      { n: 2, k: false },
      { n: 5, k: true },
    ]);
  });

  it("holds the ordering through repartition, a dropped column and a closure", async () => {
    const kept = events
      .orderBy(desc("at"))
      .repartition(3)
      .drop("at")
      .map((row) => ({ ...row }))
      .replicate(2)
      .dropDuplicates(["id"]);
    await expectBag(
      kept,
      pick(2, 5, 1).map(({ id, n }) => ({ id, n })),
    );
  });

  it("treats NaN as equal to itself, and -0 as 0", async () => {
    const values = [Number.NaN, 0, Number.NaN, -0, null, null].map((x) => ({ x, xs: [x] }));
    expect(await engine.from(values).distinct().count()).toBe(3);
    expect(await engine.from(values).dropDuplicates(["x"]).count()).toBe(3);
  });

  it("does not confuse keys that look alike as text", async () => {
    const pairs = [
      ["a,b", "c"],
      ["a", "b,c"],
      [null, "null"],
      ["null", null],
      ["~", ""],
      [null, ""],
      ["A", "b,c"],
    ];
    expect(
      await engine
        .fromTuples([...pairs, ...pairs], ["x", "y"])
        .distinct()
        .count(),
    ).toBe(pairs.length);
  });

  it("compares nested values, bytes and times by content", async () => {
    const Nested = schema({
      m: t.map(t.string, t.int),
      s: t.struct({ xs: t.array(t.int) }),
      b: t.binary,
      at: t.timestamp,
    });
    const row = (entries: [string, number][]) => ({
      m: new Map(entries),
      s: { xs: [1] },
      b: Uint8Array.of(1),
      at: new Date(5),
    });
    const all = [
      row([
        ["a", 1],
        ["b", 2],
      ]),
      row([
        ["b", 2],
        ["a", 1],
      ]),
      row([["a", 1]]),
    ];
    expect(await engine.from(all, Nested).distinct().count()).toBe(2);
  });

  it("refuses bad arguments", async () => {
    await expectError(() => events.dropDuplicates(["idd"]).collect(), "UNKNOWN_COLUMN", "idd");
    await expectError(() => events.dropDuplicates(["id"], { keep: "newest" }).collect(), "INVALID_ARGUMENT", "keep");
  });
});
