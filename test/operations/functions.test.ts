// What the comparison with Spark's recorded answers cannot cover: Column methods, and functions whose values vary.
import * as f from "rowcast";
import { expr, lit, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { engines, expectBag, expectError } from "../support/engines.js";

const distinct = (values: readonly unknown[]): number => new Set(values).size;

describe.each(engines)("$name", (engine) => {
  // Some tests run what does not compile.
  const from = (rows: unknown[], types: Record<string, any>): any => engine.from(rows as never, schema(types));

  test("a constant that no decimal holds does not turn a decimal into a double", async () => {
    const prices = from([{ p: "9.50" }], { p: t.decimal(10, 2) });
    const bounded = ($: any) => ({
      a: f.least($.p, lit(Infinity)),
      b: f.greatest(lit(-1e300), $.p, lit(10)),
      c: $.p.lt(Infinity),
    });
    await expectBag(prices.select(bounded), [{ a: "9.50", b: "10.00", c: true }]);
    const missing = from([{ p: null }], { p: t.decimal(10, 2).nullable() });
    await expectError(() => missing.select(bounded).collect(), "OVERFLOW", "Infinity");
    for (const mixed of [f.greatest, f.coalesce, f.array, (a: any, b: any) => a.multiply(b)] as any[])
      await expectError(
        () => prices.withColumn("x", ($: any) => mixed($.p, lit(Infinity))),
        "TYPE_MISMATCH",
        "Infinity",
      );
  });

  test("sequence takes ISO text, and a number of days", async () => {
    const stays = engine.from([{ start: "2024-02-27", end: "2024-03-01", days: 2 }]);
    const nights = stays.select(($) => ({
      all: f.sequence($.start, $.end),
      some: f.sequence(f.toDate($.start), f.toDate($.end), $.days),
      back: f.sequence(f.toTimestamp($.end), f.toTimestamp($.start), -3),
    }));
    await expectBag(nights, [
      {
        all: ["2024-02-27", "2024-02-28", "2024-02-29", "2024-03-01"],
        some: ["2024-02-27", "2024-02-29"],
        back: [new Date("2024-03-01"), new Date("2024-02-27")],
      },
    ]);
    await expectError(
      () => stays.selectExpr("sequence(start, end, 0) AS xs").collect(),
      "INVALID_ARGUMENT",
      "never reaches",
    );
  });

  test("methods of text, and an interval", async () => {
    const rows = from([{ s: "añb😀", d: "2024-01-31" }], { s: t.string, d: t.date }).select(($: any) => ({
      tests: f.array($.s.startsWith("añ"), $.s.endsWith("b"), $.s.contains($.s)),
      part: $.s.substr(3, 2),
      next: $.d.plus(expr("INTERVAL 1 MONTH")),
    }));
    await expectBag(rows, [{ tests: [true, false, true], part: "b😀", next: "2024-02-29" }]);
    await expectError(() => rows.selectExpr("INTERVAL 1 DAY"), "UNSUPPORTED", "added to");
  });

  test("withField and dropFields keep the order of fields, and null structs", async () => {
    const home = t.struct(schema({ city: t.string, zip: t.int })).nullable();
    const people = from(
      [
        { id: 1, who: { name: "a", home: { city: "x", zip: 1 }, "a.b": 1 } },
        { id: 2, who: { name: "b", home: null, "a.b": 2 } },
        { id: 3, who: null },
      ],
      { id: t.int, who: t.struct(schema({ name: t.string, home, "a.b": t.int })).nullable() },
    );
    const edit = ($: any) =>
      $.who.withField("name", $.id).withField("home.land", lit(null, t.string)).dropFields("home.zip", "`a.b`");
    const edited = await people.withColumn("who", edit).orderBy("id").collect();
    expect(edited.map(({ who }: any) => JSON.stringify(who))).toEqual([
      '{"name":1,"home":{"city":"x","land":null}}',
      '{"name":2,"home":null}',
      "null",
    ]);
    const refused = (change: (who: any) => unknown, code: string, mention: string) =>
      expectError(() => people.withColumn("who", ($: any) => change($.who)), code, mention);
    await refused((who) => who.dropFields("nmae"), "UNKNOWN_COLUMN", "nmae");
    await refused((who) => who.dropFields("home.city", "home.zip"), "INVALID_ARGUMENT", "every field");
    await refused((who) => who.withField("name.first", 1), "TYPE_MISMATCH", "a struct");
    await refused((who) => who.withField("NAME", 1), "DUPLICATE_COLUMN", "NAME");
    await expectBag(people.where("id > 1").selectExpr("id", "who.home.*"), [
      { id: 2, city: null, zip: null },
      { id: 3, city: null, zip: null },
    ]);
  });

  test("the current time is one value for each action", async () => {
    const stamped = engine
      .range(5000)
      .withColumn("a", f.currentTimestamp())
      .map((row) => row, schema({ id: t.long, a: t.timestamp }))
      .selectExpr("unix_millis(a) AS a", "unix_millis(current_timestamp()) AS b");
    for (let action = 0; action < 2; action++) {
      const before = Date.now();
      const times = (await stamped.collect()).flatMap(({ a, b }) => [a, b]);
      expect(distinct(times)).toBe(1);
      expect(times[0]).toBeGreaterThanOrEqual(before);
      expect(times[0]).toBeLessThanOrEqual(Date.now());
    }
  });

  describe.each(["uuid()", "rand()", "rand(7)"])("%s", (sql) => {
    const drawn: any = engine.range(3000).withColumn("u", expr(sql));
    const values = async (dataset: any): Promise<unknown[]> => (await dataset.collect()).map(({ u }: any) => u);

    test("a row keeps its value in later steps", async () => {
      const uses = drawn.selectExpr("u", "u AS v", "array(u, u)[1] AS w", "transform(array(1), x -> u)[0] AS x");
      expect(await uses.where("u = v AND v = w AND w = x").count()).toBe(3000);
      const halved = (await values(drawn.where("cast(u AS string) < '0.5' OR cast(u AS string) > 'a'"))).map(String);
      expect(halved.length).toBeGreaterThan(1000);
      expect(halved.filter((u) => u >= "0.5" && u <= "a")).toEqual([]);
      const sorted = await values(drawn.orderBy("u"));
      expect(sorted).toEqual([...sorted].sort((a: any, b: any) => (a < b ? -1 : 1)));
    });

    test("copies share a value from before replicate, and draw their own after it", async () => {
      expect(distinct(await values(drawn.replicate(3)))).toBe(3000);
      expect(distinct(await values(engine.range(1000).replicate(3).withColumn("u", expr(sql))))).toBe(3000);
      expect(distinct(await values(engine.range(1000).selectExpr(`explode(array_repeat(${sql}, 3)) AS u`)))).toBe(1000);
    });

    test("a dataset that is used twice draws once", async () => {
      expect(await drawn.join(drawn, ["id", "u"]).count()).toBe(3000);
      expect(await drawn.union(drawn).distinct().count()).toBe(3000);
    });

    test("only a seed repeats in the next action", async () => {
      const both = [...(await values(drawn)), ...(await values(drawn))];
      expect(distinct(both)).toBe(sql === "rand(7)" ? 3000 : 6000);
    });
  });

  test("each call draws its own value, once", async () => {
    const rows = engine.range(3000);
    expect(await rows.selectExpr("rand() AS a", "rand() AS b").where("a = b").count()).toBe(0);
    expect(await rows.where("rand() BETWEEN 0.6 AND 0.4").count()).toBe(0);
    const once = rows.where(() => {
      const r = f.rand(1);
      return r.eq(r);
    });
    expect(await once.count()).toBe(3000);
    // A filter after replicate must choose among the copies.
    const kept = await engine.range(1).replicate(3000).where("rand() < 0.5").count();
    expect(Math.abs(kept - 1500)).toBeLessThan(300);
    const [{ n }] = await rows.agg(() => ({ n: f.countDistinct(f.round(f.rand().multiply(1e6), 3)) })).collect();
    expect(n).toBeGreaterThan(2990);
  });

  test("a bad constant is refused when the step is built", async () => {
    const rows = from([], { at: t.timestamp, s: t.string });
    await expectError(
      () => rows.selectExpr("from_utc_timestamp(at, 'Europe/Pariss')"),
      "INVALID_ARGUMENT",
      "Europe/Pariss",
    );
    await expectError(() => rows.selectExpr("timestampadd(FORTNIGHT, 1, at)"), "INVALID_ARGUMENT", "FORTNIGHT");
    await expectError(() => rows.selectExpr("sha2(s, 128)"), "INVALID_ARGUMENT", "128");
    await expectError(() => rows.agg(() => ({ p: expr("percentile(1, 95)") })), "INVALID_ARGUMENT", "0 to 1");
  });
});
