import { Dataset, expr, lit, Seq, schema, sum, t, Window } from "rowcast";
import { describe, expect, it } from "vitest";
import { expectError } from "../support/engines.js";
import { memoryPaths } from "../support/plans.js";

const Id = schema({ id: t.long });
const repeat = (dataset, times: number, step) =>
  Array.from({ length: times }).reduce((current, _, i) => step(current, i), dataset);

describe.each(memoryPaths)("laziness, with $name", ({ run }) => {
  it("reads no more of an endless source than it needs, and closes it", async () => {
    const log = { read: 0, closed: false };
    const endless = {
      *[Symbol.iterator]() {
        try {
          for (;;) yield { id: log.read++ };
        } finally {
          log.closed = true;
        }
      },
    };
    const data = Dataset.from(endless, Id)
      .where("id % 2 = 1")
      .replicate(2)
      .distinct()
      .union(Dataset.range(1))
      .offset(1)
      .limit(2);
    expect(await run(data)).toEqual([{ id: 3 }, { id: 5 }]);
    expect(log).toEqual({ read: 6, closed: true });
  });

  it("stops inside an endless result of a closure", async () => {
    const data = Dataset.range(1).flatMap(function* () {
      for (let id = 0; ; id++) yield { id };
    }, Id);
    expect(await run(data.limit(2))).toEqual([{ id: 0 }, { id: 1 }]);
  });

  it("evaluates no column that nothing uses", async () => {
    const risky = Dataset.range(3)
      .withColumn("bad", expr("1 div id"))
      .withColumn("worse", ($) => sum($.bad).over(Window.orderBy("id")));
    const grouped = risky
      .replicate(2)
      .orderBy("id")
      .groupBy("id")
      .agg(($) => ({ total: sum($.worse) }));
    expect(await run(grouped.join(risky, ["id"]).select("id"))).toHaveLength(3);
    await expectError(() => run(grouped), "DIVIDE_BY_ZERO");
    await expectError(() => run(risky.filter(() => true).select("id")), "DIVIDE_BY_ZERO");
  });

  it("keeps an error that an offset, a limit or a filter on its own column would hide", async () => {
    await expectError(() => run(Dataset.range(3).withColumn("x", expr("1 div id")).where("x > 0")), "DIVIDE_BY_ZERO");
    await expectError(
      () => run(Dataset.range(3).withColumn("x", expr("1 div id")).offset(1).limit(1)),
      "DIVIDE_BY_ZERO",
    );
    await expectError(
      () =>
        run(
          Dataset.from([{ n: -1 }])
            .replicate("n")
            .where("n > 0"),
        ),
      "INVALID_COUNT",
    );
    await expectError(
      () => run(Dataset.range(1).selectExpr("id", "explode(array_repeat(1 div id, 0)) AS x").select("id")),
      "DIVIDE_BY_ZERO",
    );
  });

  it("computes a cached dataset once", async () => {
    let calls = 0;
    const cached = Dataset.range(3)
      .map(({ id }) => ({ id: id + 0 * calls++ }), Id)
      .cache();
    await run(cached.limit(1));
    await run(cached.union(cached));
    expect(calls).toBe(3);
  });

  it.each([
    ["projections", (data) => data.withColumn("id", ($) => $.id.plus(0))],
    ["closures", (data) => data.flatMap((row) => Seq.fill(1)(row), Id)],
    ["replicates", (data) => data.replicate(1)],
    ["sorts", (data) => data.orderBy("id")],
    ["limits", (data) => data.limit(9).distinct()],
    ["joins", (data) => data.join(Dataset.range(2), ["id"])],
    ["unions", (data) => data.union(Dataset.range(0))],
    ["unions from the right", (data) => Dataset.range(0).union(data)],
  ])("runs 1,500 %s", async (_, step) => {
    expect(await run(repeat(Dataset.range(2), 1500, step))).toEqual([{ id: 0 }, { id: 1 }]);
  });
});

describe("results too large to hold", () => {
  const huge = Dataset.from([{ qty: 1 }, { qty: 2e9 }]);

  it.each([
    ["replicate", huge.explodeQuantity("qty").withColumn("x", lit(1)), 2e9 + 1],
    ["Seq.fill", huge.flatMap((row) => Seq.fill(row.qty)(row)), 2e9 + 1],
    ["Seq.range", huge.flatMap((row) => Seq.range(0, row.qty)), 2e9 + 1],
    ["a range", Dataset.range(1e12), 1e12],
    ["many large counts", Dataset.range(1000).replicate(2e6), 2e9],
    ["a cross join", Dataset.range(1e5).crossJoin(Dataset.range(1e5).withColumnRenamed("id", "other")), 1e10],
  ])("%s is refused, but can be counted, taken from and iterated", async (_, data, rows) => {
    await expectError(() => data.toArray(), "TOO_MANY_ROWS", "take", "write");
    await expectError(() => data.collect(), "TOO_MANY_ROWS");
    expect(await data.count()).toBe(rows);
    expect(await data.take(3)).toHaveLength(3);
    const [first] = data;
    expect(first).toEqual(await data.first());
  });

  it("refuses more than can be counted", async () => {
    await expectError(() => huge.replicate("qty").replicate("qty").toArray(), "TOO_MANY_ROWS");
    await expectError(() => huge.replicate("qty").replicate("qty").count(), "OVERFLOW");
  });

  it("refuses to sort them", () => expectError(() => huge.replicate("qty").orderBy("qty").take(1), "TOO_MANY_ROWS"));

  it("does not refuse what a later step makes small", () => {
    expect(huge.replicate("qty").limit(2).toArray()).toHaveLength(2);
    expect(
      Dataset.from([{ qty: 5e6 }])
        .replicate("qty", { index: "i" })
        .where("i < 2")
        .toArray(),
    ).toHaveLength(2);
  });
});
