import fc from "fast-check";
import { asc, Dataset, desc, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { runs } from "../support/arbitraries.js";

describe("sorts and dedupes of many rows", () => {
  it("sort any doubles as a comparison sort does", () => {
    const values = fc.array(
      fc.option(fc.oneof(fc.double(), fc.integer({ min: -5, max: 5 }), fc.double({ min: 0, max: 1 }))),
      { maxLength: 200, size: "max" },
    );
    const ascending = (a, b) =>
      Number(b === null) - Number(a === null) ||
      Number(Number.isNaN(a)) - Number(Number.isNaN(b)) ||
      Number(a > b) - Number(a < b);
    const property = fc.property(values, fc.boolean(), (xs, down) => {
      const rows = xs.map((x, i) => ({ x, i }));
      const sorted = Dataset.from(rows, schema({ x: t.double.nullable(), i: t.int })).orderBy((down ? desc : asc)("x"));
      expect(sorted.toArray()).toEqual(rows.toSorted((a, b) => (down ? -1 : 1) * ascending(a.x, b.x)));
    });
    fc.assert(property, runs(100));
  });

  it.each([
    ["numbers", (key: number) => key],
    ["text", (key: number) => `user ${key}`],
  ])("keep the newest row of each of 40,000 keys that are %s", (_, spell) => {
    const rows = Array.from({ length: 100_001 }, (_, i) => ({ id: spell((i * 7919) % 40_000), at: (i * 31) % 7, i }));
    const newest = new Map();
    for (const row of rows) if (row.at > (newest.get(row.id)?.at ?? -1)) newest.set(row.id, row);
    const expected = [...newest.values()].sort((a, b) => b.at - a.at || a.i - b.i);
    const found = Dataset.from(rows).orderBy(desc("at")).dropDuplicates(["id"]).toArray();
    expect(found.map(({ i }) => i).join()).toBe(expected.map(({ i }) => i).join());
  });
});
