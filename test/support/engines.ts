import type { Dataset, Engine } from "rowcast";
import * as rowcast from "rowcast";
import { afterAll, expect } from "vitest";

export interface TestEngine extends Pick<Engine, "from" | "fromTuples" | "range" | "read"> {
  readonly name: "memory" | "duckdb" | "spark";
  /** Rows keep their source order. Spark has none. */
  readonly ordered: boolean;
}

export const onSpark = process.env.ROWCAST_TEST_ENGINES === "spark";

function wrap(name: "duckdb" | "spark", engine: Engine): TestEngine {
  // Test files in one worker share DuckDB, which ends with the worker. A Spark session would outlive it.
  if (name === "spark") afterAll(() => engine.close());
  return {
    name,
    ordered: name !== "spark",
    from: engine.from.bind(engine),
    fromTuples: engine.fromTuples.bind(engine),
    range: engine.range.bind(engine),
    read: engine.read,
  };
}

/** Its files are read by the default engine, as they are for a user. */
export const memory: TestEngine = {
  name: "memory",
  ordered: true,
  from: rowcast.Dataset.from,
  fromTuples: rowcast.Dataset.fromTuples,
  range: rowcast.Dataset.range,
  read: rowcast.read,
};

async function start(): Promise<TestEngine[]> {
  if (onSpark) return [wrap("spark", await (await import("rowcast/spark")).connect())];
  return [memory, wrap("duckdb", await (await import("rowcast/duckdb")).open({ threads: 2 }))];
}

/** Memory and DuckDB, or only Spark when ROWCAST_TEST_ENGINES=spark. */
export const engines: readonly TestEngine[] = await start();

/** Text that is equal for equal values, whatever the order of their keys or entries. -0 counts as 0. */
export function canonical(value: unknown): string {
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : `${typeof value}:${value}`;
  if (value instanceof Date) return `date:${value.getTime()}`;
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from(value as unknown[], canonical)}]`;
  return `{${(value instanceof Map ? [...value] : Object.entries(value)).map(canonical).sort()}}`;
}

export function inAnyOrder<Row>(rows: readonly Row[]): Row[] {
  return rows
    .map((row) => ({ row, key: canonical(row) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ row }) => row);
}

/** The same rows, in any order. */
export async function expectBag(dataset: Dataset<unknown>, expected: readonly unknown[]): Promise<void> {
  expect(inAnyOrder(await dataset.collect())).toEqual(inAnyOrder(expected));
}

/** The same rows, and in the same order where the engine keeps source order. */
export async function expectRows(
  engine: TestEngine,
  dataset: Dataset<unknown>,
  expected: readonly unknown[],
): Promise<void> {
  if (engine.ordered) expect(await dataset.collect()).toEqual(expected);
  else await expectBag(dataset, expected);
}

/** Building or running must throw a RowcastError with this code, whose message has each of the `mentions`. */
export async function expectError(action: () => unknown, code: string, ...mentions: string[]): Promise<void> {
  const error = await (async () => action())().then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(rowcast.RowcastError);
  expect({ code: (error as rowcast.RowcastError).code, message: (error as Error).message }).toMatchObject({ code });
  for (const mention of mentions) expect((error as Error).message).toContain(mention);
}
