// Installs the dependencies if they are missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2] ?? ".";
const modified = (file) => statSync(join(folder, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  const install = [process.env.npm_execpath, "ci", "--ignore-scripts", "--include=dev", "--include=optional"];
  process.exitCode = spawnSync(process.execPath, install, { cwd: folder, stdio: "inherit" }).status ?? 1;
}
