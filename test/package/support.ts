import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program without a shell. If it fails, the error has its output. */
export async function run(file: string, args: string[], cwd: string) {
  try {
    return (await promisify(execFile)(file, args, { cwd, maxBuffer: 1 << 26, env: { ...process.env, NO_COLOR: "1" } }))
      .stdout;
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

export const node = (args: string[], cwd: string) => run(process.execPath, args, cwd);
export const npm = (args: string[], cwd: string) => node([process.env.npm_execpath!, ...args], cwd);

export function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** A new project that has installed these packages. */
export async function project(folder: string, ...packages: string[]) {
  write(join(folder, "package.json"), '{ "type": "module", "private": true }');
  await npm(["install", "--prefer-offline", "--no-audit", "--no-fund", ...packages], folder);
  return folder;
}
