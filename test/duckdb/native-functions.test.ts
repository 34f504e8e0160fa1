import { schema, t } from "rowcast";
import { open } from "rowcast/duckdb";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import type { ScalarDefinition } from "../../src/expression/definition.js";
import { lookup } from "../../src/functions/registry.js";

const duckdb = await open({ threads: 1 });
afterAll(() => duckdb.close());

const EVENT =
  '{"id": 7, "meta": {"v": [1, {"w": null}]}, "at": "2024-05-31T10:00:00+02:00", "lines": [{"qty": 2, "sku": "é"}]}';

/** A function, a call of it, text that DuckDB handles alone, and text that it leaves to JavaScript. */
const CASES = [
  ["lower", "lower(trim(s))", " JOSÉ İLKİN ΟΔΥΣΣΕΑΣ ", "ΑΣ."],
  ["upper", "upper(s)", "Weiß-Müller", "ﬁn"],
  ["rlike", "s RLIKE '(?i)^z.*r$'", "Zoë Müller", "z\u2028r"],
  ["from_json", "from_json(s, 'lines ARRAY<STRUCT<sku: STRING>>, at TIMESTAMP, id INT')", EVENT, '{"id": 1, "id": 2}'],
  ["get_json_object", "get_json_object(s, '$.lines[0].sku')", EVENT, "{'lines': []}"],
  ["try_to_timestamp", "try_to_timestamp(s, 'M/d/yy h:mm a')", "5/31/24 9:05 PM", "5/31/99 9:05 PM"],
  ["try_to_date", "try_to_date(s, 'yyyy-MM-dd')", "31.05.2024", "+12345-01-01"],
  ["to_utc_timestamp", "to_utc_timestamp(s, 'Europe/Paris')", "2024-10-27 02:30:00", "1911-03-10 23:55:00"],
];

test.each(CASES)("the JavaScript of %s sees only the value that needs it", async (name, call, usual, rare) => {
  const definition = lookup(name) as ScalarDefinition;
  const { js } = definition;
  let calls = 0;
  const spy = vi.spyOn(definition, "js").mockImplementation((use) => (...values) => {
    calls++;
    return js(use)(...values);
  });
  onTestFinished(() => spy.mockRestore());
  const rows = [usual, rare, usual, usual].map((s) => ({ s }));
  await duckdb
    .from(rows, schema({ s: t.string }))
    .selectExpr(`${call} AS v`)
    .collect();
  expect(calls).toBe(1);
});
