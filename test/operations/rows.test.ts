import { asc, desc, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, expectRows } from "../support/engines.js";

const ids = (...values: number[]) => values.map((id) => ({ id }));

describe.each(engines)("choosing and ordering rows on $name", (engine) => {
  const column = (values: unknown[], type) =>
    engine.from(
      values.map((x) => ({ x })),
      schema({ x: type.nullable() }),
    );
  const values = async (dataset) => (await dataset.collect()).map(({ x }) => x);

  it("where drops a row whose condition is null", async () => {
    const data = column([1, null, 3], t.int);
    await expectRows(engine, data.where("NOT x > 2"), [{ x: 1 }]);
    await expectRows(
      engine,
      data.where(($) => $.x.gt(2).or($.x.isNull())),
      [{ x: null }, { x: 3 }],
    );
  });

  it("where refuses what is no condition, and half a condition", async () => {
    await expectError(() => engine.range(1).where("id + 1").collect(), "TYPE_MISMATCH");
    await expectError(
      () =>
        engine
          .range(1)
          .where(($) => $.id.gt(1) && $.id.lt(2))
          .collect(),
      "INVALID_EXPRESSION",
      ".and",
    );
  });

  it.each([
    ["double", t.double, [-Infinity, -1.5, 0, 5e-324, Infinity, Number.NaN]],
    ["string", t.string, ["", "B", "a", "é", "\uffff", "😀"]],
    ["decimal", t.decimal(5, 1), ["-10.0", "-9.5", "0.0", "9.0", "10.0"]],
    ["bigint", t.bigint, [-(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n]],
    ["timestamp", t.timestamp, [new Date(-1), new Date(0), new Date(1e12)]],
    ["date", t.date, ["0001-01-01", "1969-12-31", "2024-02-29"]],
    ["boolean", t.boolean, [false, true]],
    ["array", t.array(t.int.nullable()), [[], [null], [1], [1, 0], [2]]],
  ])("orders values of type %s as Spark does", async (_, type, sorted) => {
    const data = column([...sorted.slice(1), null, sorted[0]], type);
    expect(await values(data.orderBy("x"))).toEqual([null, ...sorted]);
    expect(await values(data.orderBy(desc("x")))).toEqual([...sorted.toReversed(), null]);
  });

  it("puts nulls where it is told to", async () => {
    expect(await values(column([2, null, 1], t.int).orderBy(asc("x", { nulls: "last" })))).toEqual([1, 2, null]);
    expect(await values(column([1, null, 2], t.int).orderBy(desc("x", { nulls: "first" })))).toEqual([null, 2, 1]);
  });

  it("sorts stably, by several keys", async () => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, a: (id * 7) % 5, b: (id * 11) % 3 }));
    const source = engine.ordered ? engine.from(rows) : engine.from(rows).orderBy("id");
    expect(await source.orderBy("a", desc("b")).collect()).toEqual(rows.toSorted((x, y) => x.a - y.a || y.b - x.b));
  });

  it("limits and offsets", async () => {
    const ten = engine.range(10).orderBy("id");
    expect(await ten.offset(2).limit(5).offset(1).limit(9).collect()).toEqual(ids(3, 4, 5, 6));
    expect(await ten.replicate(2).offset(3).limit(2).collect()).toEqual(ids(1, 2));
    expect(await ten.limit(0).count()).toBe(0);
    expect(await ten.offset(20).collect()).toEqual([]);
    for (const bad of [-1, 1.5]) await expectError(() => ten.limit(bad).collect(), "INVALID_ARGUMENT");
  });

  it("samples the same rows for one seed", async () => {
    const sample = engine.range(4000).sample(0.25, { seed: 7 });
    const rows = await sample.collect();
    expect(Math.abs(rows.length - 1000)).toBeLessThan(150);
    await expectBag(sample, rows);
    expect(await sample.count()).toBe(rows.length);
    expect([await engine.range(50).sample(0).count(), await engine.range(50).sample(1).count()]).toEqual([0, 50]);
    await expectError(() => engine.range(1).sample(2).collect(), "INVALID_ARGUMENT");
  });

  it("unites by name, and an inferred number takes the declared type", async () => {
    const declared = engine.from([{ a: 1, b: "x" }], schema("a INT, b STRING"));
    const both = declared.union(engine.from([{ b: "y", a: 2 }]));
    await expectRows(engine, both, [
      { a: 1, b: "x" },
      { a: 2, b: "y" },
    ]);
    expect(await both.schemaString()).toContain("a: integer");
    await expectError(() => declared.union(engine.from([{ a: 1 }])).collect(), "SCHEMA_MISMATCH", "b");
  });

  it("intersects and excepts distinct rows, with null equal to null", async () => {
    const [left, right] = [column([3, null, 1, 3, 2, 2], t.int), column([null, 3, 4], t.int)];
    await expectRows(engine, left.intersect(right), [{ x: 3 }, { x: null }]);
    await expectRows(engine, left.except(right), [{ x: 1 }, { x: 2 }]);
  });

  it("changes nothing by repartition or cache", async () => {
    const cached = engine.range(4).orderBy(desc("id")).repartition(3, "id").cache();
    expect(await cached.collect()).toEqual(ids(3, 2, 1, 0));
    expect(await cached.where("id < 2").collect()).toEqual(ids(1, 0));
  });
});

describe.each(engines)("actions on $name", (engine) => {
  const three = engine.range(3).orderBy("id");

  it("gives the rows in every way", async () => {
    const seen = [];
    await three.foreach((row) => seen.push(row));
    for await (const row of three) seen.push(row);
    expect(seen).toEqual(ids(0, 1, 2, 0, 1, 2));
    expect([await three.count(), await three.first(), await three.take(2)]).toEqual([3, { id: 0 }, ids(0, 1)]);
    expect(await three.reduce((a, b) => ({ id: a.id + b.id }))).toEqual({ id: 3 });
    expect(await three.showString(1)).toBe("+---+\n| id|\n+---+\n|  0|\n+---+\nonly showing top 1 row");
    expect(await three.explainString()).toMatch(/range/i);
  });

  it("refuses first and reduce of no rows", async () => {
    await expectError(() => engine.range(0).first(), "EMPTY_DATASET");
    await expectError(() => engine.range(0).reduce((a) => a), "EMPTY_DATASET");
  });

  it("stops when aborted", async () => {
    await expectError(() => three.collect({ signal: AbortSignal.abort() }), "ABORTED");
  });
});
