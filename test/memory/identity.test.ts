import { count, Dataset, expr, lit, rowNumber, Seq, schema, t, Window } from "rowcast";
import { describe, expect, it } from "vitest";
import { memoryPaths } from "../support/plans.js";

class Line {
  constructor(
    readonly sku: string,
    readonly qty: number,
  ) {}

  label() {
    return `${this.qty} ${this.sku}`;
  }
}

describe.each(memoryPaths)("objects, with $name", ({ run }) => {
  const rows = [
    { sku: "nut", qty: 2 },
    { sku: "bolt", qty: 1 },
  ];

  it("passes rows through untouched where no step reshapes them", async () => {
    const data = Dataset.from(rows)
      .where("qty > 0")
      .filter(() => true)
      .map((row) => row)
      .orderBy("qty")
      .distinct()
      .limit(5)
      .cache();
    const found = await run(data.union(Dataset.from(rows, schema({ sku: t.string, qty: t.number }))));
    expect(found.map((row) => rows.indexOf(row))).toEqual([1, 0, 0, 1]);
  });

  it("gives an array of its own", async () => {
    const cached = Dataset.from(rows).cache();
    for (const data of [Dataset.from(rows), cached, cached]) expect((await run(data)).splice(0)).toHaveLength(2);
    expect(rows).toHaveLength(2);
  });

  it.each([
    ["replicate", (data) => data.replicate("qty")],
    ["replicate(1)", (data) => data.replicate(1).limit(9)],
    ["replicate, then a filter", (data) => data.replicate(2).filter(() => true)],
    ["oversample", (data) => data.replicate("qty").oversample("sku")],
    ["Seq.fill", (data) => data.flatMap((row) => Seq.fill(row.qty)(row))],
    ["array_repeat", (data) => data.withColumn("x", expr("explode(array_repeat(1, qty))")).drop("x")],
  ])("makes each copy by %s a separate object, and never the original", async (_, step) => {
    const found = await run(step(Dataset.from(rows)));
    expect(new Set([...found, ...rows]).size).toBe(found.length + rows.length);
  });

  it("keeps the class of a row until select, an aggregate or a join", async () => {
    const lines = Dataset.from([new Line("nut", 2)]);
    const kept = lines
      .explodeQuantity("qty", { index: "i" })
      .withColumn("x", expr("explode(array(1))"))
      .withColumn("n", rowNumber().over(Window.orderBy("i")))
      .oversample("i")
      .drop("x");
    expect((await run(kept)).map((line) => line.label())).toEqual(["1 nut", "1 nut"]);
    for (const plain of [
      lines.select("sku"),
      lines.groupBy("sku").agg(() => ({ n: count() })),
      lines.join(lines, ["sku", "qty"]),
    ])
      expect(Object.getPrototypeOf((await run(plain.withColumn("y", lit(1))))[0])).toBe(Object.prototype);
  });

  it("repeats an instance in Seq.fill as it is", async () => {
    const line = new Line("nut", 2);
    expect((await run(Dataset.from([1]).flatMap(() => Seq.fill(2)(line)))).map((row) => row === line)).toEqual([
      true,
      true,
    ]);
  });

  it("hands on values that no column type describes", async () => {
    const [fn, set] = [() => 1, new Set([1])];
    const data = Dataset.from([{ id: 1, any: fn, xs: [set] }])
      .explode("xs")
      .replicate(2)
      .orderBy("id")
      .dropDuplicates(["id"]);
    const [row] = await run(data.join(Dataset.from([{ id: 1 }]), ["id"]));
    expect([row.any === fn, row.xs === set]).toEqual([true, true]);
  });

  it("widens a type for a late row", async () => {
    const many = [...Array.from({ length: 1500 }, (_, id) => ({ id })), { id: null, note: "late" }];
    const found = await run(Dataset.from(many).replicate(1));
    expect([found[0], found.at(-1)]).toStrictEqual([
      { id: 0, note: null },
      { id: null, note: "late" },
    ]);
  });
});
