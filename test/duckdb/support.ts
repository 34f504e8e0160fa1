import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type DuckDBOptions, open } from "rowcast/duckdb";
import { afterAll } from "vitest";

/** An engine that closes after the test file. It is loosely typed, since these tests are about run time. */
export async function engineFor(options: DuckDBOptions = { threads: 4 }): Promise<any> {
  const engine = await open(options);
  afterAll(() => engine.close());
  return engine;
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "duckdb-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export function* endless(): Generator<{ n: number }> {
  for (let n = 0; ; n++) yield { n };
}

/** The first position at which two long lists differ, or -1. A diff of them would take minutes. */
export function firstDifference(actual: readonly unknown[], expected: readonly unknown[]): number {
  return upTo(Math.max(actual.length, expected.length)).findIndex((i) => actual[i] !== expected[i]);
}
