import fc from "fast-check";
import { max, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { runs } from "../support/arbitraries.js";
import { engines, expectBag } from "../support/engines.js";

const DAY = 86_400_000;
const rowsOf = <Row>(row: fc.Arbitrary<Row>) =>
  fc.array(row, { minLength: 1, maxLength: 12, size: "max" }).map((rows) => rows.map((each, id) => ({ ...each, id })));
const digitsOf = (amount: unknown) => BigInt(String(amount).replace(".", ""));
const total = (values: bigint[]) => values.reduce((a, b) => a + b, 0n);

function decimalText(digits: bigint, scale: number): string {
  const text = String(digits < 0n ? -digits : digits).padStart(scale + 1, "0");
  return `${digits < 0n ? "-" : ""}${text.slice(0, text.length - scale)}${scale > 0 ? `.${text.slice(-scale)}` : ""}`;
}

/** Amounts of every exact type, with quantities of a few packs that may be huge. */
const lines = fc
  .constantFrom([9, 2], [15, 4], [18, 0], [18, 18], [38, 0], [38, 20], [18])
  .chain(([precision, scale]) => {
    const most = 10n ** BigInt(precision) - 1n;
    const amount = fc.bigInt(-most, most).map((digits) => (scale === undefined ? digits : decimalText(digits, scale)));
    const row = fc
      .tuple(fc.constantFrom(1, 2, 12, 2 ** 40), fc.double({ min: 0.01, max: 6, noNaN: true }), amount)
      .map(([size, packs, total]) => ({ size, qty: Math.ceil(size * packs), total }));
    const type = scale === undefined ? t.bigint : t.decimal(precision, scale);
    return fc.tuple(rowsOf(row), fc.constant(schema({ size: t.long, qty: t.long, total: type, id: t.int })));
  });

describe.each(engines)("totals on $name", (engine) => {
  const law = <Value>(name: string, arbitrary: fc.Arbitrary<Value>, check: (value: Value) => Promise<void>) =>
    it(name, () =>
      fc.assert(fc.asyncProperty(arbitrary, check), runs({ memory: 40, duckdb: 8, spark: 2 }[engine.name])),
    );

  law(
    "a split conserves each sum, and gives each pack its proportion to a last digit",
    lines,
    async ([rows, declared]) => {
      const few = rows.filter(({ qty }) => qty < 99);
      for (const [given, size] of [
        [rows, "size"],
        [few, 1],
      ] as const) {
        const packs = await engine
          .from(given, declared)
          .explodeQuantity("qty", { size, split: ["total"], index: "i" })
          .orderBy("i")
          .collect();
        for (const line of given) {
          const own = packs.filter(({ id }) => id === line.id);
          expect(total(own.map(({ qty }) => BigInt(qty)))).toBe(BigInt(line.qty));
          expect(total(own.map((pack) => digitsOf(pack.total)))).toBe(digitsOf(line.total));
          expect(own.slice(0, -1).filter(({ qty }) => qty !== (size === 1 ? 1 : line.size))).toEqual([]);
          const extras = own.map(
            (pack) => digitsOf(pack.total) - (digitsOf(line.total) * BigInt(pack.qty)) / BigInt(line.qty),
          );
          expect(extras.join("")).toMatch(digitsOf(line.total) < 0n ? /^(-1)*0+$/ : /^1*0+$/);
        }
      }
    },
  );

  const stay = fc.record({ from: fc.integer({ min: -800, max: 20_000 }), days: fc.integer({ min: -3, max: 400 }) });
  law(
    "a range has the calendar's length",
    fc.tuple(rowsOf(stay), fc.integer({ min: 1, max: 3 })),
    async ([stays, n]) => {
      const iso = (days: number) => new Date(days * DAY).toISOString().slice(0, 10);
      const data = engine.from(
        stays.map(({ id, from, days }) => ({ id, first: iso(from), last: iso(from + days) })),
        schema("id INT, first DATE, last DATE"),
      );
      const lengths = (options: object, length: (from: number, days: number) => number) =>
        expectBag(
          data
            .explodeRange("first", "last", { as: "day", ...options })
            .groupBy("id")
            .count(),
          stays.map(({ id, from, days }) => ({ id, count: length(from, days) })).filter(({ count }) => count > 0),
        );
      await lengths({ step: n, end: "exclusive" }, (_, days) => Math.ceil(days / n));
      await lengths({ step: `${n} months` }, (from, days) => {
        const [year, month, day] = iso(from).split("-").map(Number);
        const later = (i: number) => Math.min(Date.UTC(year, month - 1 + i * n, day), Date.UTC(year, month + i * n, 0));
        return Array.from({ length: 15 }, (_, i) => later(i)).filter((time) => time <= (from + days) * DAY).length;
      });
    },
  );

  const cells = rowsOf(fc.record({ k: fc.option(fc.nat(2)), month: fc.constantFrom("jan", "feb", "mar") }));
  const Cell = schema("k INT, month STRING, id INT");

  law("unpivot undoes pivot", cells, async (rows) => {
    const months = ["jan", "feb", "mar"];
    const wide = engine
      .from(rows, Cell)
      .groupBy("k")
      .pivot("month", months)
      .agg(($) => max($.id));
    await expectBag(
      wide.unpivot(months, { name: "month", value: "id" }).dropNulls(["id"]),
      rows.filter((row) => row === rows.findLast(({ k, month }) => k === row.k && month === row.month)),
    );
  });

  law("the parts of a split are disjoint and complete", fc.tuple(cells, fc.nat()), async ([rows, seed]) => {
    const shuffled = engine.from(rows, Cell).replicate(20, { index: "i" }).groupBy("id", "i").count();
    const parts = await Promise.all(shuffled.randomSplit([3, 0, 1], { seed }).map((part) => part.collect()));
    expect(new Set(parts.flat().map(({ id, i }) => id * 20 + i)).size).toBe(rows.length * 20);
    expect(parts.flat()).toHaveLength(rows.length * 20);
    expect(parts[1]).toEqual([]);
    expect(Math.abs(parts[0].length - rows.length * 15)).toBeLessThan(10 * Math.sqrt(rows.length));
  });

  law("a many-to-one left join keeps the row count, or fails", fc.tuple(cells, cells), async ([facts, all]) => {
    const shops = all.slice(0, 3);
    const keys = shops.flatMap(({ k }) => k ?? []);
    const joined = engine
      .from(facts, Cell)
      .join(engine.from(shops, Cell), ["k"], "left", { suffix: "2", expect: "many-to-one" });
    expect(await joined.count().catch(({ code }) => code)).toBe(
      new Set(keys).size === keys.length ? facts.length : "EXPECTATION_FAILED",
    );
  });
});
