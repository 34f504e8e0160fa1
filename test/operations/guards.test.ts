import { count, countDistinct, type Dataset, desc, expr, lower, rand, schema, sum, upper, uuid, Window } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const rows = [
  { id: 1, email: "É@x.test", n: 2 },
  { id: 2, email: "b@x.test", n: 0 },
  { id: 3, email: "é@x.test", n: null },
  { id: 4, email: null, n: 2 },
];

describe.each(engines)("keys and guards on $name", (engine) => {
  const users = engine.from(rows, schema("id INT, email STRING, n INT"));
  const byId = (...ids: number[]) => ids.map((id) => rows[id - 1]);

  it("takes a name or expressions as a key", async () => {
    await expectRows(engine, users.duplicates("n"), byId(1, 4));
    await expectRows(
      engine,
      users.duplicates(($) => [lower($.email)]),
      byId(1, 3),
    );
    await expectRows(engine, users.duplicates(), []);
    const newest = users.orderBy(($) => [desc($.id.mod(4))]).dropDuplicates(($) => [lower($.email)]);
    expect(await newest.collect()).toEqual(byId(3, 2, 4));
    await expectRows(engine, users.dropDuplicates("n", { orderBy: ($) => [desc($.id.mod(5))] }), byId(2, 3, 4));
  });

  it("passes rows that meet an expectation", async () => {
    await expectRows(engine, users.expect("id > 0").expectUnique(["id"]).expectUnique("email"), rows);
  });

  it("shows an offending row, and takes null for a failure", async () => {
    await expectError(
      () => users.expect(($) => $.n.gte(0)).collect(),
      "EXPECTATION_FAILED",
      "n >= 0",
      "{ id: 3, email: é@x.test, n: null }",
    );
    await expectError(
      () => users.expectUnique(($) => [lower($.email)]).collect(),
      "EXPECTATION_FAILED",
      "lower(email)",
    );
  });

  it("is skipped by no later step", async () => {
    const nobody = users.where("id > 9").select("id");
    for (const guarded of [users.expect("id != 4"), users.expectUnique("n")]) {
      for (const later of [
        guarded.where("id = 2").select("email"),
        guarded.join(nobody, ["id"]),
        guarded.orderBy("id").limit(1),
        guarded.sample(0),
        guarded.limit(0),
        guarded.limit(1),
        guarded.orderBy("id").limit(0),
        users.union(guarded).limit(1),
      ])
        await expectError(() => later.count(), "EXPECTATION_FAILED");
    }
    await expectError(() => users.orderBy(desc("email")).expectUnique("n").take(1), "EXPECTATION_FAILED");
  });

  it("checks the rows after a limit, however many come first", async () => {
    const many = Array.from({ length: 12_000 }, (_, id) => ({ id }));
    for (const source of [engine.from(many, schema("id INT")), engine.range(many.length)] as Dataset<any>[]) {
      await expectError(() => source.expect("id < 11999").take(1), "EXPECTATION_FAILED", "id: 11999");
      expect(await source.expect("id >= 0").replicate(2e9).take(2)).toHaveLength(2);
    }
  });

  it("reads no more of endless rows than a limit needs", async () => {
    const endless = {
      *[Symbol.iterator]() {
        for (let id = 0; ; id++) yield { id };
      },
    };
    // Spark is sent all the rows that a guard reads.
    const rows = engine.from(endless, schema("id INT"));
    const guarded = (engine.name === "spark" ? rows.limit(9) : rows).expect("id >= 0");
    expect(await guarded.take(2)).toHaveLength(2);
  });

  it("gives a random column one value in all the items of a step", async () => {
    const [key, draw] = [uuid(), rand()];
    const drawn = await users
      .replicate(2)
      .select(() => ({ a: key, b: upper(key), other: uuid(), x: draw.minus(draw), y: draw, z: draw.multiply(2) }))
      .collect();
    expect(drawn.map(({ b, x, z }) => [b, x, z])).toEqual(drawn.map(({ a, y }) => [a.toUpperCase(), 0, y * 2]));
    expect(new Set(drawn.flatMap(({ a, other }) => [a, other])).size).toBe(16);
  });

  it("protects a division by a later filter on its divisor", async () => {
    const ratios = users.withColumn("r", expr("id / n"));
    const expected = [{ r: 0.5 }, { r: 2 }];
    await expectBag(ratios.where("n != 0 AND r > 0").select("r"), expected);
    await expectBag(ratios.withColumn("ok", expr("n + 0 > 0")).orderBy("id").where("ok").select("r"), expected);
    await expectBag(ratios.union(ratios).where("n > 0").where("id < 9").distinct().select("r"), expected);
    const totals = users.groupBy("id").agg(($) => ({ r: sum($.id).divide(sum($.n)), total: sum($.n).plus(0) }));
    await expectBag(totals.where("total > 0").select("r"), expected);
    await expectBag(
      users
        .groupBy("n")
        .agg(($) => ({ r: sum($.id.divide($.n)) }))
        .where("n != 0"),
      [{ n: 2, r: 2.5 }],
    );
    await expectError(() => ratios.where("id > 1").collect(), "DIVIDE_BY_ZERO");
  });

  it("counts distinct values over any window", async () => {
    const ordered = Window.orderBy("id");
    const counted = users.select(($) => ({
      all: countDistinct($.n).over(Window.partitionBy($.id.gt(0))),
      running: countDistinct($.n).over(ordered),
      sliding: countDistinct($.n, $.id.gt(0)).over(ordered.rowsBetween(-1, 0)),
      rows: count().over(ordered),
    }));
    await expectBag(
      counted,
      [
        [1, 1],
        [2, 2],
        [2, 1],
        [2, 1],
      ].map(([running, sliding], i) => ({ all: 2, running, sliding, rows: i + 1 })),
    );
  });

  it("runs 100 steps that each use the one before", async () => {
    const start = engine.range(2).selectExpr("id", "'' AS text");
    const chain = Array.from({ length: 100 }).reduce<any>(
      (all) => all.withColumns(() => ({ id: expr("id + 1"), text: expr("concat(text, 'é')") })),
      start,
    );
    await expectBag(
      chain,
      [100, 101].map((id) => ({ id, text: "é".repeat(100) })),
    );
  });

  it("counts repeats in exceptAll and intersectAll", async () => {
    const of = (...values: (number | null)[]) => values.map((n) => ({ n }));
    const [a, b] = [of(1, 1, 1, null, null, 2), of(1, null, null, null, 3, 1)].map((some) =>
      engine.from(some, schema("n INT")),
    );
    await expectRows(engine, a.exceptAll(b), of(1, 2));
    await expectRows(engine, a.intersectAll(b), of(1, 1, null, null));
  });

  it("samples each class by its own fraction", async () => {
    const classes = engine.range(4000).selectExpr("id", "id % 4 AS k");
    const counts = await classes
      .sampleBy("k", { 0: 1, 1: 0.5, 2: 0 }, { seed: 1 })
      .groupBy("k")
      .count()
      .orderBy("k")
      .collect();
    expect(counts).toEqual([
      { k: 0, count: 1000 },
      { k: 1, count: expect.closeTo(500, -2.2) },
    ]);
    await expectRows(engine, users.sampleBy("email", new Map([[null, 1]])), byId(4));
    await expectError(() => users.sampleBy("n", { 2: 1.5 }), "INVALID_ARGUMENT", "from 0 to 1");
    await expectError(() => users.randomSplit([0, 0]), "INVALID_ARGUMENT", "weights");
  });
});
