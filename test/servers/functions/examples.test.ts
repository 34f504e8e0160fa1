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
import { datasetOf, type Example, examplesOf, inputOf, merged } from "./examples.js";

const BATCH = 50;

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

function bagOf(rows: Row[]): unknown[][] {
  return rows.map((row) => Object.values(row).map(plain));
}

/** The rows of an example on one engine, or its coded error. */
async function attempt(engine: Subject, example: Example): Promise<unknown[][] | RowcastError> {
  try {
    return bagOf(await datasetOf(engine, example, await inputOf(spark, example)).collect());
  } catch (error) {
    if (error instanceof RowcastError) return error;
    throw error;
  }
}

async function differences(example: Example): Promise<string[]> {
  const { sql } = example;
  const expected = bagOf((await spark.query(withDoubleLiterals(sql))).rows);
  const leeway = { approximate: true, unordered: /collect_/.test(sql) };
  const found: string[] = [];
  for (const engine of subjects) {
    const rows = await attempt(engine, example);
    const left = [...expected];
    const takeEqual = (row: unknown[]) => {
      const at = left.findIndex(
        (other) => other.length === row.length && row.every((v, i) => agree(v, other[i], leeway)),
      );
      return at >= 0 && left.splice(at, 1);
    };
    if (!Array.isArray(rows) || !rows.every(takeEqual) || left.length > 0)
      found.push(
        `${engine.name}: ${sql} gives ${Array.isArray(rows) ? JSON.stringify(rows) : rows}, not ${JSON.stringify(expected)}`,
      );
  }
  return found;
}

/** Tries several examples as one, and each alone only if that shows a difference. */
async function differencesIn(batch: Example[]): Promise<string[]> {
  if (batch.length > 1 && (await differences(merged(batch))).length === 0) return [];
  return (await twoAtOnce(batch, differences)).flat();
}

/** Spark documents some examples under settings that are off by default, and cannot run those itself. */
function runsOnSpark({ sql }: Example): Promise<boolean> {
  return spark.query(withDoubleLiterals(sql)).then(
    () => true,
    (error) => sparkCondition(error) === undefined,
  );
}

test("nine in ten of Spark's own examples run, and none gives other rows than Spark", async ({ annotate }) => {
  const known = new Set((await spark.query("SHOW FUNCTIONS")).rows.map((row) => row.function));
  // The clock and random values differ from run to run.
  const varies = (definition: object) => "perAction" in definition;
  const shared = [...definitions().values()].filter((definition) => known.has(definition.name) && !varies(definition));
  const found = await twoAtOnce(shared, (definition) => examplesOf(spark, definition));
  const examples = [...new Map(found.flat().map((example) => [example.sql, example])).values()];

  const running: Example[] = [];
  const refused: string[] = [];
  await twoAtOnce(examples, async (example) => {
    const rows = /FROM VALUES \(INTERVAL/i.test(example.sql) ? undefined : await attempt(memory, example);
    if (Array.isArray(rows)) running.push(example);
    else if (await runsOnSpark(example)) refused.push(example.sql);
  });

  const constants = running.filter(({ from, kind }) => !from && kind === "scalar");
  const batches = running.filter((example) => !constants.includes(example)).map((example) => [example]);
  while (constants.length > 0) batches.push(constants.splice(0, BATCH));
  expect((await twoAtOnce(batches, differencesIn)).flat().join("\n")).toBe("");

  const total = running.length + refused.length;
  await annotate(`${running.length} of ${total} run. These do not:\n${refused.join("\n")}`);
  expect(total).toBeGreaterThan(300);
  expect(running.length / total).toBeGreaterThanOrEqual(0.9);
});
