import { arrayRepeat, explode, expr, lit, schema, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectError, expectRows } from "../support/engines.js";

describe.each(engines)("explode on $name", (engine) => {
  const games = engine.from(
    [
      { points: [11, null], team: "A" },
      { points: [], team: "B" },
      { points: null, team: "C" },
      { points: [8], team: "D" },
    ],
    schema({ points: t.array(t.int.nullable()).nullable(), team: t.string }),
  );
  const table = (dataset, names: string[], ...rows: unknown[][]) =>
    expectRows(
      engine,
      dataset,
      rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]]))),
    );

  it("replaces its column in place", async () => {
    await table(games.explode("points"), ["points", "team"], [11, "A"], [null, "A"], [8, "D"]);
    expect(Object.keys(await games.posexplode("points").first())).toEqual(["pos", "points", "team"]);
  });

  it("gives one null row for null and empty in the outer forms", async () => {
    await table(
      games.explodeOuter("points"),
      ["points", "team"],
      [11, "A"],
      [null, "A"],
      [null, "B"],
      [null, "C"],
      [8, "D"],
    );
    await table(
      games.posexplodeOuter("points", { pos: "i" }),
      ["i", "points", "team"],
      [0, 11, "A"],
      [1, null, "A"],
      [null, null, "B"],
      [null, null, "C"],
      [0, 8, "D"],
    );
  });

  it("keeps the array with `as`", async () => {
    await table(
      games.where("team = 'D'").posexplode("points", { as: "p" }),
      ["points", "team", "pos", "p"],
      [[8], "D", 0, 8],
    );
  });

  it("turns a map into keys and values", async () => {
    const stock = engine.from(
      [
        {
          shop: 1,
          items: new Map([
            ["bolt", 4],
            ["nut", null],
          ]),
        },
        { shop: 2, items: new Map() },
        { shop: 3, items: null },
      ],
      schema({ shop: t.int, items: t.map(t.string, t.int.nullable()).nullable() }),
    );
    await table(stock.explode("items"), ["shop", "key", "value"], [1, "bolt", 4], [1, "nut", null]);
    await table(
      stock.posexplodeOuter("items", { key: "k", value: "v" }),
      ["shop", "pos", "k", "v"],
      [1, 0, "bolt", 4],
      [1, 1, "nut", null],
      [2, null, null, null],
      [3, null, null, null],
    );
  });

  it("inlines structs, null ones too", async () => {
    const orders = engine.from(
      [
        { id: 1, lines: [{ sku: "a", qty: 2 }, null] },
        { id: 2, lines: [] },
      ],
      schema({ id: t.int, lines: t.array(t.struct({ sku: t.string, qty: t.int }).nullable()) }),
    );
    await table(orders.inline("lines"), ["id", "sku", "qty"], [1, "a", 2], [1, null, null]);
    await table(orders.inlineOuter("lines"), ["id", "sku", "qty"], [1, "a", 2], [1, null, null], [2, null, null]);
  });

  it("multiplies, and does not zip, two arrays", async () => {
    const pairs = engine
      .from([{ a: [1, 2], b: [["x"], ["y", "z"]] }])
      .explode("a")
      .explode("b")
      .explode("b");
    await expectRows(
      engine,
      pairs,
      [1, 2].flatMap((a) => ["x", "y", "z"].map((b) => ({ a, b }))),
    );
  });

  it("works as an expression", async () => {
    await table(
      games.select(($) => ({ p: explode($.points), team: $.team })),
      ["p", "team"],
      [11, "A"],
      [null, "A"],
      [8, "D"],
    );
    await table(games.selectExpr("posexplode(points) AS (i, x)"), ["i", "x"], [0, 11], [1, null], [0, 8]);
  });

  it("gives nothing for a null or negative count of array_repeat", async () => {
    const counts = engine.from(
      [2, 0, -1, null].map((n) => ({ n })),
      schema({ n: t.long.nullable() }),
    );
    await table(
      counts.withColumn("x", ($) => explode(arrayRepeat(lit("a"), $.n))),
      ["n", "x"],
      [2, "a"],
      [2, "a"],
    );
    await table(counts.selectExpr("posexplode(array_repeat(n + 1, n)) AS (i, x)"), ["i", "x"], [0, 3], [1, 3]);
    await table(counts.selectExpr("explode_outer(array_repeat(1, n)) AS x"), ["x"], [1], [1], [null], [null], [null]);
  });

  it("refuses bad input", async () => {
    await expectError(() => games.explode("team").collect(), "TYPE_MISMATCH", "team");
    await expectError(() => games.explode("pionts").collect(), "UNKNOWN_COLUMN", 'Did you mean "points"');
    await expectError(() => games.inline("points").collect(), "TYPE_MISMATCH", "points");
    await expectError(() => games.posexplode("points", { pos: "Team" }).collect(), "DUPLICATE_COLUMN");
    await expectError(() => games.withColumn("x", expr("explode(points) + 1")).collect(), "INVALID_EXPRESSION");
  });
});
