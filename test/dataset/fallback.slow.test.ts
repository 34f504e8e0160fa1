import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Dataset, read, schema, t } from "rowcast";
import { afterAll, expect, test } from "vitest";

// DuckDB's reader has given many rows of this file when it fails on the last, and the JavaScript reader starts again.
const ROWS = 600_000;
const folder = mkdtempSync(join(tmpdir(), "rowcast-"));
const path = join(folder, "ids.csv");
writeFileSync(path, `id\n${Array.from({ length: ROWS }, (_, id) => id).join("\n")}\n"600,000"\n`);
afterAll(() => rmSync(folder, { recursive: true }));

const ids = () => read.csv(path, schema({ id: t.int }), { decimal: "." });

test("a reader and a closure get each row once and in order, when a file falls back half way", async () => {
  let [calls, rows, misplaced] = [0, 0, 0];
  for await (const { id, call } of ids().map(({ id }) => ({ id, call: calls++ })))
    if (id !== rows++ || call !== id) misplaced++;
  expect({ calls, rows, misplaced }).toEqual({ calls: ROWS + 1, rows: ROWS + 1, misplaced: 0 });
}, 300_000);

test("so does the reader of a join, whose rows a second run may give in another order", async () => {
  const shifts = Dataset.from([0, 1].map((shift) => ({ shift, zero: 0 })));
  const seen = new Uint8Array(2 * (ROWS + 1));
  const pairs = ids().selectExpr("id", "id * 0 AS zero").join(shifts, ["zero"]);
  for await (const { id, shift } of pairs) seen[2 * id + shift]++;
  expect(seen.findIndex((times) => times !== 1)).toBe(-1);
}, 300_000);
