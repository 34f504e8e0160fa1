import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize } from "node:v8";
import { captureStages, loadParsers } from "../../src/engines/spark/closure/program.js";

const parsers = await loadParsers();

export function capture(fn: (value: never) => unknown): string {
  return captureStages(parsers, [{ kind: "map", fn: fn as (value: unknown) => unknown }]);
}

/** What each function gives for `argument` once it has been rebuilt in a fresh Node process. */
export function runElsewhere(functions: ((value: never) => unknown)[], argument: unknown): unknown[] {
  const folder = mkdtempSync(join(tmpdir(), "rowcast-capture-"));
  try {
    const calls = functions.map((fn) => `(${capture(fn)})()[0](${JSON.stringify(argument)})`);
    const file = join(folder, "program.cjs");
    writeFileSync(file, `process.stdout.write(require("node:v8").serialize([${calls}]));`);
    const { stdout, stderr, status } = spawnSync(process.execPath, [file]);
    if (status !== 0) throw new Error(stderr.toString());
    return deserialize(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
