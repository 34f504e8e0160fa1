import fc from "fast-check";
import { arrayRepeat, desc, explode, lit, rowNumber, Seq, schema, sum, t, Window } from "rowcast";
import { describe, expect, it } from "vitest";
import { columnType, runs, tables } from "../support/arbitraries.js";
import { canonical, engines, expectBag, expectRows } from "../support/engines.js";

const small = fc.nat(3);
const plain = tables();
const withQuantity = tables({}, { qty: [t.int, small] });
const withArray = tables({ xs: columnType(1).map((element) => t.array(element).nullable()) });
const withTime = tables({}, { at: [t.int.nullable(), fc.option(small)] });

const total = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
const copies = (row, count: number) => Array.from({ length: count }, () => row);
const firstOfEach = (rows, keyOf) =>
  rows.filter((row, i) => rows.findIndex((other) => canonical(keyOf(other)) === canonical(keyOf(row))) === i);
/** Which of two equal rows survives a dedupe is left open on Spark, and -0 equals 0. */
const spelt = (rows) => rows.map(canonical).sort();

describe.each(engines)("laws on $name", (engine) => {
  const settings = runs({ memory: 100, duckdb: 15, spark: 2 }[engine.name]);
  const law = (name: string, arbitrary, check) =>
    it(name, () =>
      fc.assert(
        fc.asyncProperty(arbitrary, small, (table: any, n) =>
          check(engine.from(table.rows, table.schema), table.rows, n, table.schema),
        ),
        settings,
      ),
    );
  /** The rows with their positions, so that Spark has an order too. */
  const numbered = (rows, declared) =>
    engine.from(
      rows.map((row, i) => ({ row, i })),
      schema({ row: t.struct(declared), i: t.int }),
    );

  law(
    "after explodeQuantity, the row count and the column's sum both equal the old sum",
    withQuantity,
    async (data, rows) => {
      const units = data.explodeQuantity("qty");
      const expected = total(rows.map(({ qty }) => qty));
      expect(await units.count()).toBe(expected);
      expect(await units.agg(($) => ({ qty: sum($.qty) })).first()).toEqual({ qty: expected || null });
      await expectRows(
        engine,
        units,
        rows.flatMap((row) => copies({ ...row, qty: 1 }, row.qty)),
      );
    },
  );

  law("replicate(n) multiplies the count by n, and distinct undoes it", plain, async (data, rows, n) => {
    expect(await data.replicate(n).count()).toBe(rows.length * n);
    await expectRows(
      engine,
      data.replicate(n),
      rows.flatMap((row) => copies(row, n)),
    );
    expect(
      spelt(
        await data
          .replicate(n + 1)
          .distinct()
          .collect(),
      ),
    ).toEqual(spelt(firstOfEach(rows, (row) => row)));
  });

  law(
    "explode gives the sum of the lengths, and the outer form the sum of max(1, length)",
    withArray,
    async (data, rows) => {
      const lengths = rows.map(({ xs }) => xs?.length ?? 0);
      expect(await data.explode("xs").count()).toBe(total(lengths));
      expect(await data.explodeOuter("xs").count()).toBe(total(lengths.map((length) => Math.max(1, length))));
      await expectRows(
        engine,
        data.explode("xs"),
        rows.flatMap((row) => (row.xs ?? []).map((xs) => ({ ...row, xs }))),
      );
    },
  );

  law("positions rebuild the array", withArray, async (_, rows, __, declared) => {
    const elements = await numbered(rows, declared).selectExpr("i", "row.xs AS xs").posexplode("xs").collect();
    const rebuilt = rows.map(() => []);
    for (const { i, pos, xs } of elements) rebuilt[i][pos] = xs;
    expect(rebuilt).toStrictEqual(rows.map(({ xs }) => xs ?? []));
  });

  law("replicate, Seq.fill and explode(array_repeat) agree", withQuantity, async (data, rows, _, declared) => {
    const expected = rows.flatMap((row) => copies(row, row.qty));
    await expectRows(engine, data.replicate("qty"), expected);
    await expectRows(
      engine,
      data.flatMap((row) => Seq.fill(row.qty)(row), declared),
      expected,
    );
    await expectRows(
      engine,
      data.withColumn("copy", ($) => explode(arrayRepeat(lit(1), $.qty))).drop("copy"),
      expected,
    );
  });

  law("flatMap obeys the monad laws", withQuantity, async (data, rows, n, declared) => {
    const f = (row) => [row, { ...row, qty: n }].slice(0, row.qty);
    const g = (row) => (row.qty % 2 === 0 ? [{ ...row, qty: row.qty + 1 }, row] : []);
    const bind = (dataset, fn) => dataset.flatMap(fn, declared);
    await expectRows(engine, bind(engine.from(rows.slice(0, 1), declared), f), rows.slice(0, 1).flatMap(f));
    await expectRows(
      engine,
      bind(data, (row) => [row]),
      rows,
    );
    await expectRows(engine, bind(bind(data, f), g), rows.flatMap(f).flatMap(g));
    await expectRows(
      engine,
      bind(data, (row) => f(row).flatMap(g)),
      rows.flatMap(f).flatMap(g),
    );
  });

  law("dropDuplicates is idempotent, and leaves one row per key, of those that went in", plain, async (data, rows) => {
    const once = data.dropDuplicates(["a"]);
    const expected = firstOfEach(rows, ({ a }) => a);
    for (const found of [await once.collect(), await once.dropDuplicates(["a"]).collect()]) {
      expect(spelt(found.map(({ a }) => a))).toEqual(spelt(expected.map(({ a }) => a)));
      expect(spelt(rows)).toEqual(expect.arrayContaining(spelt(found)));
      if (engine.ordered) expect(found).toEqual(expected);
    }
  });

  law("after orderBy, dropDuplicates equals rowNumber = 1", withTime, async (_, rows, __, declared) => {
    const data = numbered(rows, declared).selectExpr("i", "row.at AS at", "row.a AS a");
    const sorted = rows.map(({ a, at }, i) => ({ i, at, a })).sort((x, y) => (y.at ?? -1) - (x.at ?? -1));
    const expected = firstOfEach(sorted, ({ a }) => a);
    expect(await data.orderBy(desc("at"), "i").dropDuplicates(["a"]).collect()).toEqual(expected);
    if ((await data.schemaString()).includes(": map")) return;
    await expectBag(
      data
        .withColumn("n", rowNumber().over(Window.partitionBy("a").orderBy(desc("at"), "i")))
        .where("n = 1")
        .drop("n"),
      expected,
    );
  });

  law("oversample makes the classes equal, and loses no row", withTime, async (data, rows) => {
    const found = await data.oversample("at").collect();
    const sizes = (all) => firstOfEach(rows, ({ at }) => at).map(({ at }) => all.filter((row) => row.at === at).length);
    expect(sizes(found)).toEqual(sizes(rows).map(() => Math.max(...sizes(rows))));
    const times = (all, row) => all.filter((other) => canonical(other) === canonical(row)).length;
    for (const row of rows) expect(times(found, row)).toBeGreaterThanOrEqual(times(rows, row));
    expect(new Set(spelt(found))).toEqual(new Set(spelt(rows)));
  });
});
