import { RowcastError } from "rowcast";
import { open } from "rowcast/duckdb";
import { afterAll, expect, test } from "vitest";
import { definitions } from "../../../src/functions/registry.js";
import type { Row } from "../../../src/schema/data-type.js";
import { agree, plain } from "../../functions/oracle/answer.js";
import { withDoubleLiterals } from "../../functions/oracle/literals.js";
import { memory, type Subject } from "../../functions/oracle/run.js";
import { engines } from "../../support/engines.js";
import { rawSpark, sparkCondition } from "../support/raw-spark.js";
import { datasetOf, type Example, examplesOf, inputOf } from "./examples.js";

const spark = await rawSpark();
const duckdb = await open({ threads: 1 });
afterAll(() => Promise.all([spark.close(), duckdb.close()]));
const subjects: Subject[] = [memory, { name: "duckdb", from: duckdb.from.bind(duckdb) }, ...engines];

async function twoAtOnce<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = items.entries();
  const worker = async () => {
    for (const [i, item] of waiting) results[i] = await work(item);
  };
  await Promise.all([worker(), worker()]);
  return results;
}

function bagOf(rows: Row[]): unknown[] {
  return rows.map((row) => Object.values(row).map(plain));
}

/** Nothing if the example gives Spark's rows on every engine; else why it does not run, or what is wrong. */
async function verdict(example: Example): Promise<{ refused?: string; wrong?: string }> {
  const { sql } = example;
  const expected = await spark.query(withDoubleLiterals(sql)).then(
    ({ rows }) => bagOf(rows),
    (error) => sparkCondition(error) ?? String(error),
  );
  // Spark documents some examples under other settings, and some give types that rowcast lacks.
  if (typeof expected === "string") return { refused: `${sql} (Spark: ${expected})` };
  const input = await inputOf(spark, example).catch(() => undefined);
  if (!input) return { refused: `${sql} (its input)` };
  for (const engine of subjects) {
    try {
      const rows = bagOf(await datasetOf(engine, example, input).collect());
      const unordered = /collect_/.test(sql);
      const same = (row: unknown, other: unknown) =>
        (row as unknown[]).every((value, i) => agree(value, (other as unknown[])[i], { approximate: true, unordered }));
      const left = [...expected];
      const matched = rows.every((row) => left.splice(left.findIndex((other) => same(row, other)) >>> 0, 1).length);
      if (!matched || left.length > 0)
        return { wrong: `${engine.name}: ${sql} gives ${JSON.stringify(rows)}, not ${JSON.stringify(expected)}` };
    } catch (error) {
      const refusal = error instanceof RowcastError && (engine === memory || error.code === "UNSUPPORTED");
      return refusal ? { refused: `${sql} (${error.code})` } : { wrong: `${engine.name}: ${sql} throws ${error}` };
    }
  }
  return {};
}

test("nine in ten of Spark's own examples run, and none gives other rows than Spark", async ({ annotate }) => {
  const { rows } = await spark.query("SHOW FUNCTIONS");
  const known = new Set(rows.map((row) => row.function));
  const shared = [...definitions().values()].filter(({ name }) => known.has(name));
  const found = await twoAtOnce(shared, ({ name, kind }) => examplesOf(spark, name, kind === "aggregate"));
  const examples = [...new Map(found.flat().map((example) => [example.sql, example])).values()];
  const verdicts = await twoAtOnce(examples, verdict);
  const refused = verdicts.flatMap(({ refused }) => refused ?? []);
  const report = `${examples.length - refused.length} of ${examples.length} run. These do not:\n${refused.join("\n")}`;
  await annotate(report);
  expect(verdicts.flatMap(({ wrong }) => wrong ?? []).join("\n")).toBe("");
  expect(examples.length).toBeGreaterThan(250);
  expect(refused.length / examples.length, report).toBeLessThanOrEqual(0.1);
});
