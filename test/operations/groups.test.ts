import { Dataset, desc, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectBag, expectError, onSpark } from "../support/engines.js";

describe.each(engines)("closures over groups on $name", (engine) => {
  const sales = engine.from(
    [
      ["é", 1, "1.50"],
      [null, 2, "10.00"],
      ["é", 3, "9.50"],
      [null, 4, null],
    ].map(([shop, day, total]) => ({ shop, day, total })),
    schema("shop STRING, day INT, total DECIMAL(4,2)"),
  );

  it("gives each group's key, and its rows in the upstream ordering", async () => {
    const groups = sales.orderBy(desc("day")).groupBy("shop");
    await expectBag(
      groups.mapGroups((key, rows) => ({ ...key, days: rows.map(({ day }) => day) })),
      [
        { shop: "é", days: [3, 1] },
        { shop: null, days: [4, 2] },
      ],
    );
    const earliest = groups.flatMapGroups((_, rows) => rows.slice(-1)).orderBy("total");
    expect((await earliest.collect()).map(({ total }) => total)).toEqual(["1.50", "10.00"]);
  });

  it("takes bare values, no key, and no rows", async () => {
    const days = engine.from([1, null, 1], t.int.nullable());
    await expectBag(
      days.groupBy("value").mapGroups((_, rows) => rows.length, t.int),
      [2, 1],
    );
    await expectBag(
      sales.groupBy().mapGroups((key, rows) => rows.length + Object.keys(key).length, t.int),
      [4],
    );
    await expectBag(
      sales
        .where("day > 9")
        .groupBy()
        .mapGroups((_, rows) => rows.length, t.int),
      [],
    );
    await expectError(() => sales.groupBy("nope").mapGroups(() => 1), "UNKNOWN_COLUMN", "nope");
  });

  it("keeps a group whole across batches", async () => {
    const groups = engine
      .range(12_000)
      .selectExpr("id", "least(id % 3000, 2000) AS k", "map('a', id % 2) AS m")
      .orderBy("id");
    const sizes = groups.groupBy("k").mapGroups((_, rows) => ({
      size: rows.length,
      sorted: rows.every(({ id }, i) => i === 0 || id > rows[i - 1].id),
    }));
    await expectBag(sizes.groupBy("size", "sorted").count(), [
      { size: 4, sorted: true, count: 2000 },
      { size: 4000, sorted: true, count: 1 },
    ]);
    await expectBag(
      groups.groupBy("m").mapGroups((_, rows) => rows.length, t.int),
      [6000, 6000],
    );
  });
});

if (!onSpark)
  it("hands mapGroups the user's own objects", () => {
    const rows = [{ k: 1 }, { k: "1", note: "x" }, { k: 1, more: new URL("file:///a") }, {}];
    const groups = Dataset.of<any>(rows)
      .groupBy("k")
      .mapGroups((key, members) => ({ key, members }))
      .toArray();
    expect(groups.map(({ key }) => key)).toEqual([{ k: 1 }, { k: "1" }, { k: null }]);
    expect(groups[0].members[1]).toBe(rows[2]);
  });
