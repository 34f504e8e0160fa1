// npm run bench [-- SUITE...]. Once every suite has run in this checkout, it rewrites the figures and the chart in docs/.
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { startServers } from "../scripts/servers/all.js";
import { installPeers } from "./support/peers.js";
import type { Figure } from "./support/race.js";
import { publish, tables } from "./support/report.js";

/** Whether each suite needs Spark or Kafka. */
const SUITES: Record<string, boolean> = {
  memory: false,
  files: true,
  readers: false,
  functions: false,
  steps: false,
  tpch: false,
  spark: true,
  stream: true,
  scale: false,
  postgres: false,
};
const ORDER = Object.keys(SUITES);
const SAVED = ".cache/bench";
const savedAt = (suite: string): string => `${SAVED}/${suite}.json`;

/** Each suite has a process of its own, so that none inherits another's heap or compiled code. */
async function measure(suite: string, env: Record<string, string> = {}): Promise<void> {
  const execArgv = [...process.execArgv, "--expose-gc", "--max-old-space-size=8192"];
  const child = fork(fileURLToPath(new URL("support/suite.ts", import.meta.url)), [suite], {
    execArgv,
    env: { ...process.env, ...env },
  });
  let figures: Figure[] | undefined;
  child.on("message", (message: Figure[]) => {
    figures = message;
  });
  await once(child, "close");
  if (!figures) throw new Error(`The suite ${suite} failed.`);
  console.log(tables(figures));
  writeFileSync(savedAt(suite), JSON.stringify(figures));
}

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !ORDER.includes(name));
if (unknown) throw new Error(`There is no suite ${unknown}. The suites are ${ORDER.join(", ")}.`);
const chosen = ORDER.filter((name) => asked.length === 0 || asked.includes(name));
installPeers();

mkdirSync(SAVED, { recursive: true });
for (const suite of chosen.filter((name) => !SUITES[name])) await measure(suite);
if (chosen.some((name) => SUITES[name])) {
  const servers = await startServers({ fullSpeed: true });
  try {
    for (const suite of chosen.filter((name) => SUITES[name])) await measure(suite, servers.env);
  } finally {
    await servers.stop();
  }
}
const saved = ORDER.map(savedAt);
if (saved.every(existsSync)) publish(saved.flatMap((path) => JSON.parse(readFileSync(path, "utf8"))));
