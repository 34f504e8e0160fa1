import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

const TSX = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** Runs a program of examples/ in a folder, against the built package. It prints one line, and then a table. */
export async function runExample(name: string, cwd: string, ...args: string[]) {
  const script = fileURLToPath(new URL(`../../examples/${name}.ts`, import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ["--import", TSX, script, ...args], { cwd });
  return { stdout, summary: stdout.split("\n")[0], firstColumn: stdout.match(/(?<=^\|\s*)[^\s|]+/gm) };
}
