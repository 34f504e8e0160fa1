// Results that must not depend on where a chunk ends.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { coalesce, Dataset, lit, max, read, schema } from "rowcast";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../files/support/folders.js";
import { engines, expectError } from "../support/engines.js";

const keys = (count: number) => Array.from({ length: count }, (_, k) => ({ k }));
const of = (rows: Iterable<unknown>): any => Dataset.of(rows);
const lastNoted = (count: number) => (row: any) => (row.k === count - 1 ? { ...row, note: "é" } : row);
const noted = (rows: any) => rows.map((row: any) => ({ has: row.note !== null })).where("has");

describe.each(engines)("$name", (engine) => {
  const from = (rows: unknown[]): any => engine.from(rows);

  test.each([900, 1500, 70_000])("a closure sees null for a field that only row %i was given", async (count) => {
    expect(await noted(from(keys(count)).map(lastNoted(count))).count()).toBe(1);
    expect(await noted(from(keys(count)).map(lastNoted(count)).where("k >= 0")).collect()).toEqual([{ has: true }]);
  });

  test.each([10, 70_000])("a limit skips no guard on a union's second side, after %i rows", async (count) => {
    const bad = from([{ k: -1 }]).expect("k >= 0");
    await expectError(() => from(keys(count)).union(bad).take(1), "EXPECTATION_FAILED");
    const mapped = from(keys(count)).map((row: any) => row);
    await expectError(() => mapped.union(bad).take(1), "EXPECTATION_FAILED");
    expect(await mapped.union(from([{ k: 1 }]).expect("k >= 0")).take(1)).toEqual([{ k: 0 }]);
  });

  test("a suffix holds for a left column that comes late", async () => {
    const left = from(keys(70_000)).map(lastNoted(70_000));
    const joined = left.join(from([{ k: 0, note: "r" }]), ["k"], "inner", { suffix: "R" });
    expect(await joined.take(1)).toEqual([{ k: 0, note: null, noteR: "r" }]);
  });

  test("a suffix is refused where an empty left side has no schema", async () => {
    const right = from([{ k: 0, note: "r" }]);
    await expectError(
      () => from([]).join(right, ["k"], "full", { suffix: "R" }).collect(),
      "SCHEMA_MISMATCH",
      "suffix",
    );
    expect(await from([]).join(right, ["k"], "left", { suffix: "R" }).collect()).toEqual([]);
  });

  test("an empty source may lose every column that was named", async () => {
    expect(await from([]).drop("a").collect()).toEqual([]);
    expect(await from([]).inline("xs").collect()).toEqual([]);
  });

  test("decimal text keeps its order beside a constant with its places", async () => {
    const prices = from([{ a: "10.00" }, { a: "9.00" }, { a: null }]);
    for (const filled of [
      prices.fillNulls({ a: "0.00" }),
      prices.select(($: any) => ({ a: coalesce($.a, lit("0.00")) })),
    ]) {
      expect(await filled.agg(($: any) => ({ a: max($.a) })).collect()).toEqual([{ a: "10.00" }]);
      expect(await filled.orderBy("a").collect()).toEqual([{ a: "0.00" }, { a: "9.00" }, { a: "10.00" }]);
    }
    expect(await prices.fillNulls({ a: "1000.00" }).orderBy("a").collect()).toEqual([
      { a: "9.00" },
      { a: "10.00" },
      { a: "1000.00" },
    ]);
  });

  test("a step keeps the value that a constant had when it was given", async () => {
    const [day, list] = [new Date(0), [1]];
    const rows = from([{ at: new Date(0) }])
      .where(($: any) => $.at.eq(day))
      .withColumn("xs", lit(list));
    day.setUTCDate(2);
    list.push(2);
    expect(await rows.collect()).toEqual([{ at: new Date(0), xs: [1] }]);
  });
});

test("a closure over a file sees null for a field that only a late row was given", async () => {
  const path = join(scratchFolder(), "keys.csv");
  writeFileSync(
    path,
    `k\n${keys(50_000)
      .map(({ k }) => `${k}\n`)
      .join("")}`,
  );
  expect(await noted(read.csv(path, schema("k INT")).map(lastNoted(50_000))).count()).toBe(1);
});

test.each([
  () =>
    of(keys(2))
      .join(of([{ k: 0, p: 1 }]), ["k"], "left")
      .expect("p is not null"),
  () =>
    of([{ k: 1 }, { k: -1 }])
      .expect("k >= 0")
      .join(of(keys(2)), ["k"], "left"),
  () =>
    of(keys(1))
      .union(of([{ k: -3 }]))
      .expect("k >= 0"),
  () => of(keys(2)).union(of([{ k: 3 }, { k: 3 }]).expectUnique("k")),
  () => of(keys(2)).union(of(keys(1)).join(of([{ k: 0 }, { k: 0 }]), ["k"], "inner", { expect: "many-to-one" })),
])("a limit skips no guard over objects: %s", async (guarded) => {
  await expectError(() => guarded().take(1), "EXPECTATION_FAILED");
  await expectError(() => guarded().limit(1).toArray(), "EXPECTATION_FAILED");
});

test("a suffix that an iterator's late column would change is an error", async () => {
  const left: any = Dataset.from(keys(70_000).map(lastNoted(70_000)).values());
  const joined = left.join(Dataset.from([{ k: 0, note: "r" }]), ["k"], "inner", { suffix: "R" });
  await expectError(() => [...joined], "INVALID_ARGUMENT", "note", "suffix");
  await expectError(
    () =>
      of([])
        .join(of([{ k: 0 }]), ["k"], "right", { suffix: "R" })
        .toArray(),
    "SCHEMA_MISMATCH",
  );
});
