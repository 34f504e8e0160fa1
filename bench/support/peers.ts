import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

function install(...packages: string[]): void {
  const flags = ["--no-save", "--no-package-lock", "--ignore-scripts", "--loglevel=error"];
  execFileSync(process.execPath, [process.env.npm_execpath!, "install", ...flags, ...packages], {
    cwd: "bench",
    stdio: "inherit",
  });
}

/** Installs the exact versions in bench/package.json. The peers are no dependencies of rowcast itself. */
export function installPeers(): void {
  const polars = "bench/node_modules/nodejs-polars/package.json";
  if (!existsSync(polars)) install();
  // The native half of nodejs-polars asks for Node 22, so npm leaves it out on Node 20. Installed by name, it runs.
  const [name, version] = Object.entries(JSON.parse(readFileSync(polars, "utf8")).optionalDependencies).find(
    ([name]) => name.includes(`${process.platform}-${process.arch}`) && !name.endsWith("musl"),
  )!;
  if (!existsSync(`bench/node_modules/${name}`)) install(`${name}@${version}`);
}
