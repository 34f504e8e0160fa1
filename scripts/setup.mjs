// Installs the dependencies if they are missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  const flags = ["--ignore-scripts", "--include=dev", "--include=optional", "--loglevel=error"];
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, "ci", ...flags], { stdio: "inherit" });
  process.exitCode = status ?? 1;
}
