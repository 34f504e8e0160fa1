import fc from "fast-check";
import { Dataset, schema, t } from "rowcast";
import { arbitraryRow, assertDatasetEqual } from "rowcast/testing";
import { describe, expect, it } from "vitest";
import { columnType, runs } from "../support/arbitraries.js";
import { expectError } from "../support/engines.js";

describe("arbitraryRow", () => {
  it("gives rows that its schema admits untouched", () => {
    const cases = columnType().chain((a) => fc.tuple(fc.constant(schema({ a })), arbitraryRow(schema({ a }))));
    fc.assert(
      fc.property(cases, ([declared, row]) => Dataset.from([row], declared).toArray()[0] === row),
      runs(300),
    );
  });

  it("gives nulls only where they are allowed", () => {
    const rows = fc.sample(arbitraryRow(schema("a INT, b INT NOT NULL")), { seed: 1, numRuns: 100 });
    expect([rows.some(({ a }) => a === null), rows.some(({ b }) => b === null)]).toEqual([true, false]);
  });
});

describe("assertDatasetEqual", () => {
  const of = (...values: unknown[]) => Dataset.from(values.map((x) => ({ x })));

  it("ignores the order of rows, columns and map entries", async () => {
    const entries: [string, number][] = [
      ["a", 1],
      ["b", Number.NaN],
    ];
    const actual = Dataset.from([
      { n: 0, m: new Map(entries) },
      { n: 1, m: null },
    ]);
    await assertDatasetEqual(
      actual,
      Dataset.from([
        { m: null, n: 1 },
        { m: new Map(entries.toReversed()), n: -0 },
      ]),
    );
    await assertDatasetEqual(actual.limit(0), Dataset.from([]));
  });

  it("counts duplicates, and lists what is missing and extra", async () => {
    const message = 'Expected 3 rows, and found 3.\nMissing:\n  {"x": 2}\nExtra:\n  {"x": 1}';
    await expectError(() => assertDatasetEqual(of(1, 1, 2), [{ x: 1 }, { x: 2 }, { x: 2 }]), "ROWS_DIFFER", message);
  });

  it.each([
    [1, "1"],
    [1, 1n],
    [null, "null"],
    [
      [1, 2],
      [2, 1],
    ],
    [new Date(1), new Date(2)],
    [Uint8Array.of(1), [1]],
  ])("tells %o from %o", (a, b) => expectError(() => assertDatasetEqual(of(a), [{ x: b }]), "ROWS_DIFFER"));

  it("checks order when asked", async () => {
    await assertDatasetEqual(of(1, 2), of(1, 2), { ordered: true });
    await expectError(() => assertDatasetEqual(of(1, 2), of(2, 1), { ordered: true }), "ROWS_DIFFER", "Row 1");
  });

  it("allows a tolerance", async () => {
    await expectError(() => assertDatasetEqual(of(0.1 + 0.2, 5), of(5, 0.3)), "ROWS_DIFFER");
    await assertDatasetEqual(of(0.1 + 0.2, 5), of(5, 0.3), { tolerance: 1e-12 });
    await expectError(() => assertDatasetEqual(of(Infinity), of(1), { tolerance: 0.1 }), "ROWS_DIFFER");
  });

  it("compares declared types, and lets an inferred type stand for them", async () => {
    const declared = (type) => Dataset.from([{ x: 1 }], schema({ x: type }));
    await assertDatasetEqual(declared(t.int), of(1));
    await assertDatasetEqual(declared(t.int), declared(t.int.nullable()));
    await expectError(
      () => assertDatasetEqual(declared(t.int), declared(t.double)),
      "SCHEMA_MISMATCH",
      "x: int",
      "x: double",
    );
  });

  it("refuses bad arguments", async () => {
    await expectError(() => assertDatasetEqual([], []), "INVALID_ARGUMENT");
    await expectError(() => assertDatasetEqual(of(1), of(1), { orderd: true }), "INVALID_ARGUMENT", "ordered");
  });
});
