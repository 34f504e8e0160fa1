import { Dataset, desc, type SqlEngine, schema, t } from "rowcast";
import { expect, test } from "vitest";

const Line = schema({ sku: t.string, qty: t.int });
const lines = [
  { sku: "nut", qty: 2 },
  { sku: "bolt", qty: 1 },
];

/** What `sql` must do alike on DuckDB and on Spark. */
export function sqlCases(engine: SqlEngine): void {
  test("a dataset is a table, and a marker in a string or comment is text", async () => {
    const query = `SELECT concat(sku, ':lines ?', :tail) AS sku, qty -- :lines
      FROM /* ? /* :least */ it's */ :lines WHERE qty >= :least; -- end`;
    const rows = engine.sql(query, Line, { lines: Dataset.from(lines, Line), least: 2, tail: "'; --\\" });
    expect(await rows.collect()).toEqual([{ sku: "nut:lines ?'; --\\", qty: 2 }]);
  });

  test("a parameter's name qualifies its columns, and no table of the query hides it", async () => {
    const parameters = { lines: Dataset.from(lines, Line) };
    const qualified = engine.sql("SELECT max(lines.qty) AS lines FROM :lines", schema("lines INT"), parameters);
    expect(await qualified.collect()).toEqual([{ lines: 2 }]);
    const query = "WITH lines AS (SELECT * FROM :lines WHERE qty = 1) SELECT count(*) AS n FROM lines, :lines b";
    expect(await engine.sql(query, schema("n INT"), parameters).collect()).toEqual([{ n: 2 }]);
  });

  test("datasets of any origin mix with values by position", async () => {
    const own = engine.from(lines, Line).orderBy(desc("qty")).limit(1);
    const objects = Dataset.of([{ sku: "nut", n: 10 }]);
    const nested = engine.sql("SELECT qty * ? AS m FROM ?", schema("m INT"), [100, own]);
    const query = "SELECT a.sku, qty + n + m + ? AS qty FROM ? a JOIN ? b ON a.sku = b.sku CROSS JOIN ? c";
    expect(await engine.sql(query, Line, [1000, own, objects, nested]).collect()).toEqual([{ sku: "nut", qty: 1212 }]);
  });

  test("a dataset is read anew for each action, and its guards hold", async () => {
    const rows = [...lines];
    const total = engine.sql("SELECT sum(qty) AS n FROM :rows", schema("n INT"), {
      rows: Dataset.from(rows).expect("qty > 0"),
    });
    expect(await total.collect()).toEqual([{ n: 3 }]);
    rows.push({ sku: "pin", qty: 0 });
    await expect(total.collect()).rejects.toMatchObject({ code: "EXPECTATION_FAILED" });
  });
}
