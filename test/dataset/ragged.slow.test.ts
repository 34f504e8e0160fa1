import { Dataset, desc, max } from "rowcast";
import { expect, test } from "vitest";
import { engines } from "../support/engines.js";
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
