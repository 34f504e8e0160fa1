import { desc, expr, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engineFor, upTo } from "./support.js";

const engine = await engineFor({ threads: 1 });
const Item = schema({ id: t.int, n: t.int });
const start = engine.from(
  upTo(3).map((id) => ({ id, n: 0 })),
  Item,
);
const add = (rows: any): any => rows.withColumn("n", expr("n + 1"));

describe("long plans", () => {
  it("runs 1,500 projections", async () => {
    expect(await upTo(1500).reduce(add, start).collect()).toEqual(upTo(3).map((id) => ({ id, n: 1500 })));
  });

  it("runs 1,500 closures", async () => {
    const rows = upTo(1500).reduce((rows) => rows.map((row: any) => ({ ...row, n: row.n + 1 }), Item), start);
    expect(await rows.collect()).toEqual(upTo(3).map((id) => ({ id, n: 1500 })));
  });

  it("runs 1,500 steps of every kind", async () => {
    const others: ((rows: any) => any)[] = [
      (rows) => rows.orderBy(desc("id")),
      (rows) => rows.replicate(2).dropDuplicates(["id"]),
      (rows) => rows.withColumn("n", expr("explode(array(n))")),
      (rows) => rows.withColumn("n", expr("max(n) OVER (PARTITION BY id)")),
      (rows) => rows.union(start.limit(0)).limit(5),
    ];
    let rows = start;
    for (const i of upTo(700)) rows = i % 7 === 0 ? others[(i / 7) % 5](add(rows)) : add(rows).where("n > 0");
    for (const _ of upTo(30)) rows = add(rows).filter(() => true);
    expect(await rows.collect()).toEqual([2, 1, 0].map((id) => ({ id, n: 730 })));
  });

  it("stays small where a step uses a column, or a dataset, twice", async () => {
    const doubled = upTo(100).reduce((rows) => rows.withColumn("n", expr("n + n - n + 1")), start);
    expect(await doubled.take(1)).toEqual([{ id: 0, n: 100 }]);
    const nested = upTo(30).reduce((text) => `(${text} + 2) / 2`, "2");
    expect(await start.selectExpr(`${nested} AS x`).take(1)).toEqual([{ x: 2 }]);
    expect(
      await upTo(20)
        .reduce((rows) => rows.union(rows).distinct(), start)
        .count(),
    ).toBe(3);
  });
});
