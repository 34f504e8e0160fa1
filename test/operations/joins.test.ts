import { desc, expr, lit, schema, sum } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError } from "../support/engines.js";

const HOWS = ["inner", "left", "right", "full", "semi", "anti"] as const;
const lefts = [
  [1, 1],
  [2, 0],
  [2, 3],
  [2, 3],
  [null, 2],
  [4, null],
  [5, 0],
].map(([k, a]) => ({ k, a }));
const rights = [
  [2, 1],
  [2, 4],
  [3, 0],
  [null, 2],
  [4, 2],
  [1, 1],
].map(([j, b]) => ({ j, b }));

/** The join as nested loops. */
function loops(how: string, matches: (l: any, r: any) => unknown): object[] {
  const has = (l: object) => rights.some((r) => matches(l, r));
  if (how === "semi" || how === "anti") return lefts.filter((l) => has(l) === (how === "semi"));
  return [
    ...lefts.flatMap((l) => rights.filter((r) => matches(l, r)).map((r) => ({ ...l, ...r }))),
    ...lefts.filter((l) => /left|full/.test(how) && !has(l)).map((l) => ({ ...l, j: null, b: null })),
    ...rights
      .filter((r) => /right|full/.test(how) && !lefts.some((l) => matches(l, r)))
      .map((r) => ({ k: null, a: null, ...r })),
  ];
}

const sameKey = (l, r) => l.k !== null && l.k === r.j;

describe.each(engines)("joins on $name", (engine) => {
  const [left, right] = [engine.from(lefts, schema("k INT, a INT")), engine.from(rights, schema("j BIGINT, b INT"))];

  it.each(HOWS)("a %s join on a condition equals nested loops", async (how) => {
    await expectBag(left.join(right, { k: "j" }, how), loops(how, sameKey));
    await expectBag(
      left.join(right, (l, r) => r.j.eq(l.k).and(l.a.plus(r.b).gt(3)), how),
      loops(how, (l, r) => sameKey(l, r) && l.a !== null && l.a + r.b > 3),
    );
    await expectBag(
      left.join(right, (l, r) => l.k.eqNullSafe(r.j).and(l.a.lte(r.b)).and(r.b.lt(4)).and(l.a.gt(0)), how),
      loops(how, (l, r) => l.k === r.j && l.a > 0 && l.a <= r.b && r.b < 4),
    );
  });

  it("takes a condition without an equality", async () => {
    const on = (l, r) => l.a.gt(r.b).or(l.k.eq(5));
    await expectBag(
      left.join(right, on, "full"),
      loops("full", (l, r) => l.a > r.b || l.k === 5),
    );
  });

  it("tests a condition only on pairs whose keys match, and a key only behind the tests before it", async () => {
    await expectBag(
      left.join(right, (l, r) => l.k.eq(r.j).and(lit(4).divide(r.b).gt(1))),
      loops("inner", (l, r) => sameKey(l, r) && r.b < 4),
    );
    await expectBag(
      left.join(right, (l, r) => l.a.neq(0).and(lit(4).divide(l.a).eq(r.b)), "left"),
      loops("left", (l, r) => 4 / l.a === r.b),
    );
  });

  it.each(HOWS.slice(0, 4))("a filter on either side follows a %s join", async (how) => {
    const joined = left.join(right, { k: "j" }, how);
    for (const name of ["a", "b"]) {
      const expected = loops(how, sameKey).filter((row) => row[name] === null || row[name] > 1);
      await expectBag(joined.where(`${name} IS NULL OR ${name} > 1`), expected);
    }
  });

  it("hashes the equalities of a condition, and of a filter after crossJoin", async () => {
    const [a, b] = [engine.range(20_000), engine.range(20_000).withColumnRenamed("id", "other")];
    const crossed = a.crossJoin(b).where("id + other > 9 AND id + 1 = other");
    const outer = a.join(b, (l, r) => l.id.eq(r.other).and(l.id.plus(r.other).gt(9)), "anti");
    for (const [dataset, count] of [
      [crossed, 19_994],
      [outer, 5],
    ] as const) {
      const plan = await dataset.explainString();
      expect(plan).toMatch(/Join \w+ \[\(?id.* = other\]/);
      expect(plan).not.toMatch(/NL_JOIN|NESTED_LOOP|CROSS_PRODUCT|NestedLoop|Cartesian/);
      expect(await dataset.count()).toBe(count);
    }
  });

  it("makes no product of two tables that a filter links through a third", async () => {
    const [a, b, c, d] = ["a", "b", "c", "d"].map((name) => engine.range(5).selectExpr(`id AS ${name}`));
    const linked = a.crossJoin(b).crossJoin(c).crossJoin(d).where("a = d AND b = d + 1 AND c + 2 = d");
    expect(await linked.explainString()).not.toMatch(
      /Join cross|NL_JOIN|NESTED_LOOP|CROSS_PRODUCT|NestedLoop|Cartesian/,
    );
    expect(await linked.columns()).toEqual(["a", "b", "c", "d"]);
    await expectBag(
      linked,
      [2, 3].map((n) => ({ a: n, b: n + 1, c: n - 2, d: n })),
    );
  });

  it("joins a dataset to itself with a suffix", async () => {
    const pairs = left.join(left, (l, r) => l.k.eq(r.k).and(l.a.lt(r.a)), "inner", { suffix: "2" });
    await expectBag(pairs, Array(2).fill({ k: 2, a: 0, k2: 2, a2: 3 }));
    await expectBag(
      left.join(left, (l, r) => l.k.eq(r.k).and(l.a.lt(r.a)), "semi"),
      [{ k: 2, a: 0 }],
    );
    await expectError(() => left.join(left, { k: "a" }), "DUPLICATE_COLUMN", '"k"', "suffix");
    await expectError(
      () => left.withColumn("a2", lit(1)).join(left, ["k"], "left", { suffix: "2" }),
      "DUPLICATE_COLUMN",
      '"a2"',
      "suffix",
    );
  });

  it("keeps the left key's type", async () => {
    const prices = engine.from([{ k: "2.0" }], schema("k DECIMAL(3,1)"));
    const wider = engine.from([{ k: "2.000", n: 1 }], schema("k DECIMAL(9,3), n INT"));
    for (const how of ["inner", "left", "semi"] as const)
      await expectBag(prices.join(wider, ["k"], how).select("k"), [{ k: "2.0" }]);
    await expectBag(prices.join(wider, ["k"], "full").select("k"), [{ k: "2.000" }]);
  });

  it.each(["inner", "left", "semi", "anti"] as const)("an orderBy holds through a %s join", async (how) => {
    const events = engine.range(3000).selectExpr("id % 7 AS user", "id * 1237 % 3000 AS at");
    const users = engine.range(5).selectExpr("id AS user");
    const rows = Array.from({ length: 3000 }, (_, id) => ({ user: id % 7, at: (id * 1237) % 3000 }))
      .filter(({ user }) => how === "left" || user < 5 !== (how === "anti"))
      .sort((a, b) => b.at - a.at);
    const joined = events.repartition(3).orderBy(desc("at")).replicate(1).join(users, ["user"], how);
    expect(await joined.dropDuplicates("user").collect()).toEqual(
      rows.filter((row, i) => rows.findIndex(({ user }) => user === row.user) === i),
    );
  });

  it("checks the sides that expect calls one", async () => {
    const unique = right.where("j IS NULL OR j != 2").union(right.where("j IS NULL"));
    const total = left.join(unique, { k: "j" }, "left", { expect: "many-to-one" }).agg(($) => ({ n: sum($.a) }));
    expect(await total.collect()).toEqual([{ n: 9 }]);
    const failing = (dataset, side: string) => expectError(() => dataset.count(), "EXPECTATION_FAILED", side, ": 2,");
    await failing(left.join(unique, { k: "j" }, "inner", { expect: "one-to-one" }), "left side");
    await failing(
      left.where("a > 99").join(right, (l, r) => l.k.eq(r.j), "left", { expect: "many-to-one" }),
      "right side",
    );
  });

  it("names a mistake", async () => {
    await expectError(() => left.join(right, (l, r) => l.k.eq(r.k)), "UNKNOWN_COLUMN", '"k"', "j, b");
    await expectError(() => left.join(right, (l, r) => l.k.eq(r.j) && l.a.eq(r.b)), "INVALID_EXPRESSION", ".and");
    await expectError(() => left.join(right, (l, r) => r.j.eq(l.k) || l.a.eq(r.b)), "INVALID_EXPRESSION", ".or");
    await expectError(
      () => left.join(right, () => expr("a > b"), "inner", { expect: "one-to-one" }),
      "INVALID_ARGUMENT",
      "equality",
    );
    await expectError(() => left.join(right, {}), "INVALID_ARGUMENT");
  });
});
