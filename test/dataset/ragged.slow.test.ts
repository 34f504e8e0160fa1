import { avg, count, Dataset, desc, max, min, sum } from "rowcast";
import { expect, test } from "vitest";
import { engines, expectError } from "../support/engines.js";
import { checkObjects, checkTables } from "./ragged.js";

// On both sides of the larger chunks' sizes, and of where shared rows are stored.
const SIZES = [4095, 4097, 16_385, 32_767, 33_800, 70_000];

test("random pipelines over many ragged objects give what arrays do", () => checkObjects(SIZES, 20), 300_000);

test.each(engines)(
  "closures over many rows run once, and late values widen, on $name",
  ({ from }) => checkTables(from, SIZES, 15),
  300_000,
);

test("past the rows that a step holds, a late type still widens", () => {
  const size = 2 ** 21 + 40_000;
  const rows = Dataset.range(size).map(({ id }) =>
    id === size - 1 ? { id, k: id % 3, note: "x", late: 1 } : { id, k: id % 3, note: null },
  );
  expect(rows.agg(($) => ({ last: max($.id) })).toArray()).toEqual([{ last: size - 1 }]);
  expect(rows.groupBy("note").count().toArray()).toEqual([
    { note: null, count: size - 1 },
    { note: "x", count: 1 },
  ]);
}, 300_000);

test("an aggregate carries on when whole numbers become fractions or null, and refuses another order", async () => {
  const size = 2 ** 21 + 70_000;
  const late = size - 4;
  const idAt = (id: number) => (id < late ? id : [0.5, null, -1.25, 2][id - late]);
  const rows: any = Dataset.range(size).map(({ id }) => ({
    id: idAt(id),
    k: id % 2,
    p: id < late ? "9.50" : "1000.25",
  }));
  const expected = [0, 1].map((k) => {
    const ids = Array.from({ length: size / 2 }, (_, i) => idAt(2 * i + k)).filter((id) => id !== null);
    const total = ids.reduce((a, b) => a + b);
    return { k, total, n: ids.length, least: k === 0 ? -1.25 : 1, mean: total / ids.length, top: "1000.25" };
  });
  const totals = rows
    .groupBy("k")
    .agg(($) => ({ total: sum($.id), n: count($.id), least: min($.id), mean: avg($.id), top: max($.p) }));
  expect(totals.toArray()).toEqual(expected);
  const texts: any = Dataset.range(size).map(({ id }) => ({ p: id < late ? "9.50" : "n/a" }));
  await expectError(() => texts.agg(($) => ({ top: max($.p) })).toArray(), "TYPE_MISMATCH");
}, 300_000);

test.each([Dataset.from, Dataset.of] as ((rows: any) => any)[])(
  "a dedupe thins out a long source, and keeps the right rows",
  async (from) => {
    const size = 2 ** 19 + 5;
    const rows = Array.from({ length: size }, (_, id) => ({ id, k: id % 4, at: id % 4 === 0 ? -id : id % 1000 }));
    const best = [0, 1, 2, 3].map((k) => rows.filter((row) => row.k === k).reduce((a, b) => (b.at > a.at ? b : a)));
    const kept = await from(() => rows)
      .dropDuplicates("k", { orderBy: [desc("at")] })
      .collect();
    expect(kept).toEqual(best.sort((a, b) => a.id - b.id));
    expect(await from(rows.values()).dropDuplicates("k", { keep: "last" }).collect()).toEqual(rows.slice(-4));
  },
  300_000,
);
