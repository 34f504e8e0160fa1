import { expr, Seq, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { endless, engineFor, firstDifference, upTo } from "./support.js";

const engine = await engineFor();
const huge = engine.from([{ sku: "a", qty: 2_000_000_000 }]);

describe("work that is never done", () => {
  it("takes from two billion copies, and counts them", async () => {
    const units = huge.explodeQuantity("qty", { index: "i" });
    expect(await units.take(3)).toEqual(upTo(3).map((i) => ({ sku: "a", qty: 1, i })));
    expect(await units.where("i % 2 = 1").take(2)).toEqual([1, 3].map((i) => ({ sku: "a", qty: 1, i })));
    expect(await units.count()).toBe(2_000_000_000);
    for await (const unit of units) if (unit.i === 5000) break;
  });

  it("takes from a closure that gives two billion copies", async () => {
    const units = huge.flatMap((line: any) => Seq.fill(line.qty)({ sku: line.sku }));
    const result = units
      .withColumn("sku", expr("upper(sku)"))
      .map((row: any) => row)
      .replicate(2)
      .offset(1);
    expect(await result.take(3)).toEqual(upTo(3).map(() => ({ sku: "A" })));
  });

  it("takes from an endless source, through any step that need not wait", async () => {
    const numbers = engine.from({ [Symbol.iterator]: endless }, schema({ n: t.long }));
    expect(await numbers.where("n > 20000").take(2)).toEqual([{ n: 20_001 }, { n: 20_002 }]);
    expect(await numbers.limit(2).union(numbers).where("n < 9").take(3)).toEqual([{ n: 0 }, { n: 1 }, { n: 0 }]);
    expect(
      await numbers
        .sample(1)
        .mapPartitions((rows: any) => rows)
        .take(1),
    ).toEqual([{ n: 0 }]);
    expect(await numbers.limit(4).orderBy("n").count()).toBe(4);
  });

  it("closes the source when the reader leaves", async () => {
    let open = 0;
    function* rows(): Generator<{ n: number }> {
      open++;
      try {
        yield* endless();
      } finally {
        open--;
      }
    }
    await engine
      .from({ [Symbol.iterator]: rows }, schema({ n: t.long }))
      .where("n > 5")
      .take(1);
    expect(open).toBe(0);
  });

  it("runs a closure no further ahead than a run of rows", async () => {
    let calls = 0;
    const rows = engine.range(1e12).filter(() => ++calls > 0);
    for await (const _ of rows.where("id >= 0")) break;
    expect(calls).toBeLessThan(5000);
  });

  it("does not run a closure to explain it", async () => {
    const rows = engine
      .range(9)
      .where("id > 1")
      .filter(() => expect.unreachable())
      .orderBy("id");
    expect(await rows.explainString()).toMatch(/ORDER_BY.*RANGE/s);
  });
});

describe("work that is done", () => {
  it("counts copies across the blocks that they are made in", async () => {
    const counts = [0, 1023, 1024, 1025, 2 ** 20 + 1];
    const copies = engine.from(counts.map((n) => ({ n }))).replicate("n", { index: "i" });
    const totals = copies.groupBy("n").agg(() => ({ sum: expr("sum(i)"), rows: expr("count(DISTINCT i)") }));
    expect(await totals.orderBy("n").collect()).toEqual(
      counts.slice(1).map((n) => ({ n, sum: (n * (n - 1)) / 2, rows: n })),
    );
  });

  it("gives mapPartitions every row once, in bounded partitions", async () => {
    const sizes: number[] = [];
    const rows = await engine
      .range(150_000)
      .mapPartitions(
        (partition: Iterable<unknown>) => {
          const all = [...partition];
          sizes.push(all.length);
          return all;
        },
        schema({ id: t.long }),
      )
      .collect();
    expect(
      firstDifference(
        rows.map((row: any) => row.id),
        upTo(150_000),
      ),
    ).toBe(-1);
    expect(Math.max(...sizes)).toBeLessThan(100_000);
  });

  it("computes a cache once, also for actions that start together", async () => {
    let calls = 0;
    const cached = engine
      .range(100)
      .filter(() => ++calls > 0)
      .cache();
    expect(await Promise.all([cached.count(), cached.where("id < 5").count()])).toEqual([100, 5]);
    expect(await cached.union(cached).count()).toBe(200);
    expect(calls).toBe(100);
  });
});
