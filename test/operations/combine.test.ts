import { avg, collectList, count, countDistinct, expr, max, min, schema, sum } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError } from "../support/engines.js";

const lefts = [
  [1, "a"],
  [2, "b"],
  [2, "c"],
  [null, "d"],
  [4, "e"],
].map(([k, l]) => ({ l, k }));
const rights = [
  [2, "x"],
  [2, "y"],
  [3, "z"],
  [null, "w"],
  [4, "v"],
].map(([k, r]) => ({ k, r }));
const matches = (a, b) => a.k !== null && a.k === b.k;
const inner = lefts.flatMap((a) => rights.filter((b) => matches(a, b)).map((b) => ({ ...a, ...b })));
const leftOnly = lefts.filter((a) => !rights.some((b) => matches(a, b)));
const rightOnly = rights.filter((b) => !lefts.some((a) => matches(a, b)));
const [paddedLeft, paddedRight] = [leftOnly.map((a) => ({ ...a, r: null })), rightOnly.map((b) => ({ ...b, l: null }))];

describe.each(engines)("joins on $name", (engine) => {
  const [left, right] = [engine.from(lefts, schema("l STRING, k INT")), engine.from(rights, schema("k INT, r STRING"))];

  it.each([
    ["inner", inner],
    ["left", [...inner, ...paddedLeft]],
    ["right", [...inner, ...paddedRight]],
    ["full", [...inner, ...paddedLeft, ...paddedRight]],
    ["semi", lefts.filter((a) => !leftOnly.includes(a))],
    ["anti", leftOnly],
  ])("a %s join equals nested loops, also under a filter", async (how, expected) => {
    await expectBag(left.join(right, ["k"], how), expected);
    await expectBag(
      left.join(right, ["k"], how).where("l IS NULL OR l > 'b'"),
      expected.filter(({ l }) => l === null || l > "b"),
    );
  });

  it("puts the keys first", async () => {
    expect(Object.keys(await left.join(right, ["k"]).first())).toEqual(["k", "l", "r"]);
  });

  it("matches several keys, NaN and -0, but no null", async () => {
    const keys = [
      [Number.NaN, "a"],
      [0, "a"],
      [1, null],
      [1, "b"],
    ];
    const others = [
      [Number.NaN, "a"],
      [-0, "a"],
      [1, null],
      [1, "c"],
    ];
    expect(
      await engine
        .fromTuples(keys, ["x", "y"])
        .join(engine.fromTuples(others, ["x", "y"]), ["x", "y"])
        .count(),
    ).toBe(2);
  });

  it("crosses every pair, and joins a dataset to itself", async () => {
    await expectBag(
      left.crossJoin(right.select("r")),
      lefts.flatMap((a) => rights.map(({ r }) => ({ ...a, r }))),
    );
    expect(await left.crossJoin(engine.range(0)).count()).toBe(0);
    expect(await left.join(left.withColumnRenamed("l", "m"), ["k"]).count()).toBe(6);
  });

  it("refuses clashing names, unknown keys and keys of two types", async () => {
    await expectError(() => left.join(left, ["k"]).collect(), "DUPLICATE_COLUMN", '"l"');
    await expectError(() => left.join(right, ["l"]).collect(), "UNKNOWN_COLUMN", '"l"');
    await expectError(() => left.join(engine.from([{ k: "1" }]), ["k"]).collect(), "TYPE_MISMATCH", "k");
    await expectError(() => left.join(right, ["k"], "sideways").collect(), "INVALID_ARGUMENT");
  });
});

describe.each(engines)("aggregates on $name", (engine) => {
  const sales = engine.fromTuples(
    [
      ["a", 3],
      [null, 4],
      ["a", null],
      ["b", null],
      [null, 4],
      ["a", 1],
    ],
    schema("shop STRING, n INT"),
  );

  it("groups nulls together, and skips null values", async () => {
    const totals = sales.groupBy("shop").agg(($) => ({
      rows: count(),
      values: count($.n),
      kinds: countDistinct($.n),
      total: sum($.n),
      mean: avg($.n),
      spread: max($.n).minus(min($.n)),
    }));
    await expectBag(totals, [
      { shop: "a", rows: 3, values: 2, kinds: 2, total: 4, mean: 2, spread: 2 },
      { shop: null, rows: 2, values: 2, kinds: 1, total: 8, mean: 4, spread: 0 },
      { shop: "b", rows: 1, values: 0, kinds: 0, total: null, mean: null, spread: null },
    ]);
    expect(await totals.count()).toBe(3);
  });

  it("counts by several keys", async () => {
    await expectBag(sales.groupBy("shop", "n").count().where("count > 1"), [{ shop: null, n: 4, count: 2 }]);
  });

  it("gives one row without keys, even of no rows", async () => {
    const none = sales.where("n > 9");
    await expectBag(
      none.agg(($) => ({ rows: count(), total: sum($.n), all: collectList($.n) })),
      [{ rows: 0, total: null, all: [] }],
    );
    await expectBag(none.groupBy("shop").count(), []);
    expect(await none.agg(($) => ({ total: sum($.n) })).count()).toBe(1);
  });

  it("takes DISTINCT and FILTER", async () => {
    const result = sales.agg(() => ({ a: expr("sum(DISTINCT n)"), b: expr("count(*) FILTER (WHERE shop = 'a')") }));
    await expectBag(result, [{ a: 8, b: 3 }]);
  });

  it("refuses a column that is neither key nor aggregated", async () => {
    await expectError(
      () =>
        sales
          .groupBy("shop")
          .agg(($) => ({ x: $.n }))
          .collect(),
      "INVALID_EXPRESSION",
      "n",
    );
    await expectError(() => sales.where("sum(n) > 1").collect(), "INVALID_EXPRESSION");
  });
});
