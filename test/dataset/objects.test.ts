import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { collectList, Dataset, desc, expr, first, lit, max, schema, sum, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { engines, expectError } from "../support/engines.js";

const duck = engines[1];
const of = (rows: Iterable<unknown>): any => Dataset.of(rows);
const lines = [
  { id: "a", qty: 2, note: "gift", stock: { oslo: 2 } },
  { id: "b", qty: 1, stock: { rome: 1, lima: 4 }, gone: undefined },
];

class Money {
  #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  toJSON() {
    return { cents: this.#cents };
  }
}

class Line {
  constructor(
    readonly qty: number,
    readonly price: number,
  ) {}
  get total() {
    return this.qty * this.price;
  }
}

describe("Dataset.of", () => {
  test.each<[string, (rows: any) => any]>([
    ["where", (rows) => rows.where("note IS NULL OR qty > 0")],
    ["orderBy", (rows) => rows.orderBy(desc("note"))],
    ["distinct", (rows) => rows.distinct()],
    ["limit and sample", (rows) => rows.limit(5).sample(1).cache()],
    ["a semi join", (rows) => rows.join(of([{ id: "a" }, { id: "b", more: 1 }]), ["id"], "semi")],
    ["except", (rows) => rows.except(of([{ id: "a" }]))],
    ["intersect", (rows) => rows.intersect(of(structuredClone(lines)))],
    ["a union", (rows) => rows.limit(1).union(rows.offset(1))],
    ["guards", (rows) => rows.expect("qty > 0").expectUnique("stock")],
  ])("%s gives back the same objects", (_, step) => {
    expect(
      step(of(lines))
        .toArray()
        .map((row) => lines.indexOf(row)),
    ).toEqual([0, 1]);
  });

  test("a changed row keeps its other keys, in their order, and shares their values", () => {
    const changed = of(lines).withColumn("qty", lit(0)).withColumnRenamed("note", "memo").drop("id").toArray();
    expect(changed.map(Object.keys)).toEqual([
      ["qty", "memo", "stock"],
      ["qty", "stock", "gone"],
    ]);
    expect(changed[1].stock).toBe(lines[1].stock);
  });

  test("the share of an absent amount is absent", () => {
    const shared = of([{ qty: 2, fee: 3 }, { qty: 1 }, { qty: 1, fee: null }]).explodeQuantity("qty", {
      split: { fee: 1 },
    });
    expect(shared.toArray()).toStrictEqual([
      { qty: 1, fee: 1.5 },
      { qty: 1, fee: 1.5 },
      { qty: 1 },
      { qty: 1, fee: null },
    ]);
  });

  test("withField adds no key but its own", () => {
    const changed = of(lines).withColumn("stock", ($) => $.stock.withField("bonn", lit(0)));
    expect(changed.toArray()).toStrictEqual(lines.map((line) => ({ ...line, stock: { ...line.stock, bonn: 0 } })));
  });

  test("a dictionary is a map or a struct, as the step needs", () => {
    const sizes = of(lines).selectExpr("size(stock) AS n", "stock.oslo AS oslo", "stock.nowhere AS none");
    expect(sizes.toArray()).toEqual([
      { n: 1, oslo: 2, none: null },
      { n: 2, oslo: null, none: null },
    ]);
    const nested = of([{ at: { stock: { a: 1 } } }]).selectExpr("explode(at.stock) AS (k, v)");
    expect(nested.toArray()).toEqual([{ k: "a", v: 1 }]);
  });

  test("nested objects come out of expressions and aggregates as they went in", () => {
    const [{ one, all }] = of(lines)
      .agg(($) => ({ one: first($.stock), all: collectList($.stock) }))
      .toArray();
    expect([one === lines[0].stock, all[1] === lines[1].stock]).toEqual([true, true]);
    const items = [{ a: 1 }, { b: 2 }];
    expect(of([{ items }]).explode("items").toArray()).toStrictEqual(items.map((item) => ({ items: item })));
  });

  test("a getter is a column, at any depth, and a copy keeps its class", () => {
    const units = of([new Line(2, 5), new Line(1, 1)])
      .where("total > 1")
      .explodeQuantity("qty")
      .toArray();
    expect(units.map((line) => line.total)).toEqual([5, 5]);
    expect(
      of([{ price: new Money(3) }])
        .selectExpr("price.cents AS cents")
        .toArray(),
    ).toEqual([{ cents: 3 }]);
  });

  test("any value can be a key", () => {
    const [set, fn] = [new Set([1]), () => 1];
    const keys = [
      1,
      "1",
      1n,
      true,
      new Money(1),
      new Money(1),
      new Money(2),
      set,
      new Set([1]),
      fn,
      fn,
      null,
      undefined,
    ];
    const rows = of(keys.map((key) => ({ key })));
    const kept = rows.dropDuplicates(["key"]).toArray();
    expect(kept.map(({ key }) => keys.indexOf(key))).toEqual([0, 1, 2, 3, 4, 6, 7, 9, 11]);
    expect(rows.groupBy("key").count().toArray()[4]).toEqual({ key: keys[4], count: 2 });
    const joined = of([{ id: 1 }, { id: 2 }]).join(of([{ id: "1", x: 0 }]), ["id"]);
    expect(joined.toArray()).toEqual([]);
  });

  test("a join keeps absent keys absent, and gives null for a missing side", () => {
    const shops = of([{ code: "a", city: "Oslo" }, { code: "z" }]);
    expect(of(lines).drop("stock").join(shops, { id: "code" }, "left").toArray()).toStrictEqual([
      { id: "a", qty: 2, note: "gift", code: "a", city: "Oslo" },
      { id: "b", qty: 1, gone: undefined, code: null, city: null },
    ]);
    const sold = of(lines).join(shops, (l, r) => l.id.eq(r.code).and(r.closed.isNull()));
    expect(sold.select("id", "city").toArray()).toEqual([{ id: "a", city: "Oslo" }]);
  });

  test("a step sees only the rows that reach it", () => {
    const mixed = of([
      { kind: "n", v: 2 },
      { kind: "s", v: "x" },
      { kind: "n", v: 3 },
    ]);
    expect(
      mixed
        .where("kind = 'n'")
        .agg(($) => ({ all: sum($.v) }))
        .toArray(),
    ).toEqual([{ all: 5 }]);
    return expectError(() => mixed.agg(($) => ({ all: sum($.v) })).toArray(), "OPAQUE_VALUE", '"v"');
  });

  test("a column that a step made a decimal stays one", () => {
    const prices = of([{ p: "9.5", a: 1 }, { p: "100" }]).withColumn("p", expr("CAST(p AS DECIMAL(9,2))"));
    const moved = prices.where("a IS NULL OR a = 1").map(({ p }) => ({ cost: p }));
    expect(moved.agg(($) => ({ top: max($.cost) })).toArray()).toEqual([{ top: "100.00" }]);
  });

  test("it becomes a table on its way to another engine", async () => {
    const rows = of(lines)
      .select("id", "stock")
      .union(duck.from([] as never[]));
    expect(await rows.collect()).toEqual([
      { id: "a", stock: { oslo: 2, rome: null, lima: null } },
      { id: "b", stock: { oslo: null, rome: 1, lima: 4 } },
    ]);
  });

  test("a getter goes to another engine once it is selected", async () => {
    const [items, other] = [of([new Line(2, 3)]), duck.from([{ total: 6 }])];
    await expectError(() => items.join(other, ["total"]).collect(), "UNKNOWN_COLUMN", "select a getter");
    expect(await items.select("total").join(other, ["total"]).collect()).toEqual([{ total: 6 }]);
  });

  test("a new column never replaces a key unnoticed", async () => {
    await expectError(() => of(lines).withColumnRenamed("id", "note").toArray(), "DUPLICATE_COLUMN", "note");
    await expectError(() => of(lines).replicate(1, { index: "note" }).toArray(), "DUPLICATE_COLUMN", "note");
    expect(
      of([{ r: 1, R: 2 }, { r: 2 }])
        .where("r < R")
        .toArray(),
    ).toEqual([{ r: 1, R: 2 }]);
  });

  test("a step that depends on every key sees all the rows, however they arrive", () => {
    const rows = Array.from({ length: 100 }, (_, id) => (id === 99 ? { id, note: "ours" } : { id }));
    const joined = of(rows.values()).join(of([{ id: 0, note: "theirs" }]), ["id"], "inner", { suffix: "2" });
    expect(joined.toArray()).toStrictEqual([{ id: 0, note2: "theirs" }]);
    expect(of(rows.values()).dropNulls().toArray()).toEqual([rows[99]]);
    expect(of(rows).describe().toArray()[0]).toEqual({ summary: "count", id: "100", note: "1" });
  });

  test("a getter is a column of a join, and private state is never taken for equal", () => {
    expect(
      of([new Line(2, 5)])
        .join(of([{ qty: 2 }]), ["qty"])
        .toArray(),
    ).toEqual([{ qty: 2, price: 5, total: 10 }]);
    class Secret {
      #value: number;
      readonly unit = "EUR";
      constructor(value: number) {
        this.#value = value;
      }
      read() {
        return this.#value;
      }
    }
    expect(
      of([new Secret(1), new Secret(2)])
        .distinct()
        .toArray()
        .map((row) => row.read()),
    ).toEqual([1, 2]);
  });

  test("scalars stay as they are, and decimal text is ordered by value", () => {
    expect(of([undefined, 1, undefined]).distinct().toArray()).toStrictEqual([undefined, 1]);
    for (const rows of [
      [{ p: "100.00" }, { p: "9.50" }],
      [{ p: "100.00", a: 1 }, { p: "9.50" }],
    ])
      expect(of(rows).orderBy("p").toArray()).toEqual([rows[1], rows[0]]);
  });

  test("an endless source stays lazy", async () => {
    function* endless() {
      for (let n = 0; ; n++) yield n % 2 ? { n: n >> 2, odd: true } : { n: n >> 2 };
    }
    expect(await of(endless()).where("odd").distinct().replicate(2).offset(1).take(2)).toEqual([
      { n: 0, odd: true },
      { n: 1, odd: true },
    ]);
  });
});

describe("Dataset.from", () => {
  test("names of and the schema argument for a column that no row has", () =>
    expectError(() => Dataset.from<any>([{ id: 1 }]).explode("tags"), "UNKNOWN_COLUMN", "Dataset.of", "schema"));

  test("takes dates, bytes and maps from another realm", async () => {
    const rows = runInNewContext(
      "[1, 0].map((n) => ({ at: new Date(n), b: new Uint8Array([n]), m: new Map([[n, n]]) }))",
    );
    for (const engine of engines) {
      const [row]: any[] = await engine
        .from<any>([...rows])
        .orderBy("at")
        .collect();
      expect([row.at.getTime(), [...row.b], [...row.m]]).toEqual([0, [0], [[0, 0]]]);
    }
  });

  test("t.map takes a plain object if its keys are text", async () => {
    const rows = Dataset.from<unknown>([{ stock: { oslo: 2 } }]);
    expect(rows.as(schema({ stock: t.map(t.string, t.int) })).toArray()).toEqual([{ stock: new Map([["oslo", 2]]) }]);
    await expectError(() => rows.as(schema({ stock: t.map(t.int, t.int) })).toArray(), "INVALID_VALUE", "stock");
  });

  test("leaves sparse dictionaries alone in memory, and pads them for another engine", async () => {
    const rows = Array.from({ length: 900 }, (_, id) => ({ id, rates: { [`k${id}`]: id } }));
    const all: any = Dataset.from<any>(rows);
    expect(
      all
        .where("id >= 0")
        .toArray()
        .every((row, i) => row === rows[i]),
    ).toBe(true);
    const copied = all
      .map((row) => ({ ...row }))
      .dropDuplicates(["rates"])
      .toArray();
    expect(JSON.stringify(copied) === JSON.stringify(rows)).toBe(true);
    expect(
      Dataset.from<any>([...rows, { id: 900, note: "x" }])
        .where("id = 0")
        .toArray(),
    ).toStrictEqual([{ ...rows[0], note: null }]);
    await expectError(() => all.select("nope"), "UNKNOWN_COLUMN");
    expect(all.where("rates.k5 IS NOT NULL").toArray()).toStrictEqual([rows[5]]);
    const [moved] = await all
      .limit(1)
      .union(duck.from([] as never[]))
      .collect();
    expect([Object.keys(moved.rates).length, moved.rates.k1]).toEqual([900, null]);
  });

  test("leaves them alone in an iterable and in a closure's results, unless a step looks inside", async () => {
    const rows = Array.from({ length: 1100 }, (_, id) => ({ id, qty: 2, rates: { [`k${id % 250}`]: id } }));
    async function* awaited() {
      yield* rows;
    }
    const sources: any[] = [Dataset.from(new Set(rows)), Dataset.range(1100).map(({ id }) => rows[id])];
    const units = rows.flatMap((row) => [1, 1].map((qty) => ({ ...row, qty })));
    for (const source of [...sources, Dataset.from(awaited)]) {
      const result = await source.filter(Boolean).explodeQuantity("qty").collect();
      expect(JSON.stringify(result) === JSON.stringify(units)).toBe(true);
    }
    expect(await sources[0].where("rates.k200 IS NOT NULL").select("id").collect()).toEqual(
      [200, 450, 700, 950].map((id) => ({ id })),
    );
    const [moved] = await sources[1].limit(1).crossJoin(duck.range(1).selectExpr("1 AS one")).collect();
    expect([Object.keys(moved.rates).length, moved.rates.k1]).toEqual([250, null]);
  });

  test("a Standard Schema sees the caller's row, and still takes the padded one", () => {
    const rows = Dataset.from<any>([{ id: "a" }, { id: "b", qty: 5 }]);
    const Counted = z.object({ qty: z.coerce.number().default(1) });
    for (const source of [rows, rows.filter(() => true), Dataset.from([0, 1]).map((n) => (n ? { qty: 5 } : {}))])
      expect(source.as(Counted).toArray()).toEqual([{ qty: 1 }, { qty: 5 }]);
    expect(rows.as(z.object({ qty: z.number().nullable() })).toArray()).toEqual([{ qty: null }, { qty: 5 }]);
  });

  test.each([schema({ qty: t.int }), z.object({ qty: z.int() })])("as hands bad rows to rejects", async (Row) => {
    const bad: any[] = [];
    const rows = Dataset.from<unknown>([{ qty: 1 }, { qty: "x" }, {}, { qty: 2 }]) as any;
    const good = rows.as(Row, { rejects: (reject) => bad.push([reject.line, reject.column]) });
    expect(await good.union(good).count()).toBe(4);
    expect(bad).toEqual([
      [2, "qty"],
      [3, "qty"],
    ]);
  });
});

describe.each(engines)("decimals and dates through closures, on $name", (engine) => {
  const Sale = schema({ price: t.decimal(10, 2).nullable(), day: t.date, code: t.string });
  const rows = [
    { price: null, day: "2024-01-31", code: "9.00" },
    { price: "9.50", day: "2024-02-01", code: "10.00" },
    { price: "100.00", day: "2024-02-02", code: "8.00" },
  ];
  const sales: any = engine.from(rows as never[], Sale);

  test("they keep their type when renamed or moved, and text that looks like them does not take it", async () => {
    const moved = sales.map((r) => ({ cost: r.price ?? "0.00", in: [{ on: r.day }], label: r.code }));
    expect(await moved.schemaString()).toMatch(/cost: decimal\(10,2\).*on: date.*label: string/s);
    expect(await moved.selectExpr("cost + 1 AS cost").orderBy(desc("cost")).take(1)).toEqual([{ cost: "101.00" }]);
  });

  test("a result is never respelt", async () => {
    const trimmed = sales.map((r) => ({ price: String(Number(r.price)), day: r.day.replace("-0", "-") }));
    expect((await trimmed.where("day IS NOT NULL").collect())[1]).toEqual({ price: "9.5", day: "2024-2-01" });
  });

  test("collected decimals are never put in text order", async () => {
    const again: any = engine.from(await sales.collect());
    expect(await again.agg(($) => ({ top: max($.price) })).collect()).toEqual([{ top: "100.00" }]);
    const copied: any = engine.from(structuredClone(rows));
    const ordered = await copied.orderBy(desc("price")).take(1);
    expect(ordered).toEqual([rows[2]]);
    const picks = copied.where("price > '20.00' OR price < '9.6'").selectExpr("greatest(price, '50.00') AS p");
    expect(await picks.orderBy("p").collect()).toEqual([{ p: "50.00" }, { p: "100.00" }]);
    const whole: any = engine.from(await sales.selectExpr("CAST(price AS DECIMAL(5,0)) AS n").collect());
    expect(await whole.orderBy(desc("n")).first()).toEqual({ n: "100" });
    const digits: any = engine.from(await engine.from([{ n: "100" }, { n: "9" }], schema("n DECIMAL(5,0)")).collect());
    expect(
      await digits
        .map(({ n }) => ({ m: n }))
        .orderBy("m")
        .collect(),
    ).toEqual([{ m: "9" }, { m: "100" }]);
  });

  test("Dataset.of knows the decimals and dates of a collected array", async () => {
    const again = of(await sales.collect());
    const moved = again.map((row) => ({ cost: row.price, on: row.day }));
    expect(moved.agg(($) => ({ total: sum($.cost) })).toArray()).toEqual([{ total: "109.50" }]);
    const later = again.selectExpr("day + INTERVAL 1 HOUR AS at", "day + INTERVAL 1 DAY AS next");
    expect(later.toArray()[0]).toEqual({ at: new Date("2024-01-31T01:00Z"), next: "2024-02-01" });
  });

  test("nor are those of an iterable, unless a later value is no decimal", async () => {
    const prices = Array.from({ length: 1500 }, (_, i) => ({ p: `${i}.50` }));
    const top = (all: object[]) => engine.from<any>(all.values()).orderBy(desc("p")).first();
    expect([await top(prices), await top([...prices, { p: "1e3" }])]).toEqual([{ p: "1499.50" }, { p: "999.50" }]);
  });

  test("nor are those that a closure looks up, though text that it only moves stays text", async () => {
    const prices = new Map(rows.map(({ code, price }) => [code, price]));
    const priced = sales.select("code").map(({ code }) => ({ label: code, cost: prices.get(code) ?? null }));
    const top = priced.agg(($) => ({ label: max($.label), cost: max($.cost) }));
    expect(await top.collect()).toEqual([{ label: "9.00", cost: "100.00" }]);
    const many = Array.from({ length: 3000 }, (_, i) => ({ p: i < 2999 ? "9.50" : "100.00" }));
    const renamed: any = engine.from(many).map(({ p }) => ({ q: p }));
    expect(await renamed.where("q > '20.00'").collect()).toEqual([{ q: "100.00" }]);
  });

  test("other text that has digits is still ordered as text, and a column stays text", async () => {
    const texts: any = engine.from([
      { zip: "9", version: "9.1", price: "9.50" },
      { zip: "10", version: "10.12", price: "10.00" },
    ]);
    const top = texts.agg(($) => ({ zip: max($.zip), version: max($.version), price: max($.price) }));
    expect(await top.where("price = '10.00'").collect()).toEqual([{ zip: "9", version: "9.1", price: "10.00" }]);
    const renamed = texts.map((row) => ({ price: row.zip === "9" ? row.price : "n/a" }));
    expect(await renamed.orderBy("price").collect()).toEqual([{ price: "9.50" }, { price: "n/a" }]);
  });
});

describe.each(engines)("what a dataset says of itself, on $name", (engine) => {
  const Order = schema({ id: t.string, qty: t.int });
  const orders: any = engine.from([{ id: "a", qty: 2 }], Order);

  test("console.log shows its columns and engine, and calls no closure", () => {
    expect(inspect(orders.where("qty > 1"))).toBe(`Dataset [id: string, qty: int] on ${engine.name}`);
    expect(inspect(orders.map(() => expect.unreachable()))).toContain("not known until an action");
    expect(inspect(of(lines).select("id", "note"))).toBe("Dataset [id: string, note: string] on memory");
  });

  test("columns, schema and isEmpty", async () => {
    const mapped = orders.map((row) => ({ ...row, none: null }));
    expect(await mapped.columns()).toEqual(["id", "qty", "none"]);
    expect(await of(lines).where("qty > 9").select("id").columns()).toEqual(["id"]);
    const Mapped = await mapped.schema();
    expect(await engine.from([{ id: "b", qty: 1, none: "x" }], Mapped).count()).toBe(1);
    await expectError(() => engine.from([{ id: "b", qty: 1.5 }], Mapped).collect(), "INVALID_VALUE", "qty");
    expect([await orders.isEmpty(), await orders.where("qty > 2").isEmpty()]).toEqual([false, true]);
  });
});
