import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { readLines, seeded, workspace } from "../../stream/support.js";
import { newTopic } from "./kafka-support.js";

const EVENTS = 100_000;
const KILLS = 20;
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Bundled once, so that each of its many starts is quick. It lies where its packages can be found. */
async function bundledVictim() {
  const folder = here(`../../../.cache/victim-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, "victim.mjs");
  const alias = { rowcast: here("../../../src/index.ts") };
  await build({
    entryPoints: [here("victim.ts")],
    outfile,
    alias,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  return outfile;
}

test(`${KILLS} kills at random moments lose no event and repeat none`, async () => {
  const random = seeded(8);
  const { root, output, rejects } = workspace();
  const topic = await newTopic(3);
  const messages: unknown[] = [];
  let unique = 0;
  for (let i = 0; i < EVENTS; i++) {
    const id = i % 3 === 2 ? Math.max(0, unique - 1 - random(3000)) : unique++;
    messages.push({ id, at: new Date(1e12 + id * 50) });
    if (i % 1000 === 0) messages.push(`bad ${i}`);
  }
  await topic.send(messages, () => random(3));

  const script = await bundledVictim();
  const start = (trigger: string) => {
    const child = spawn(process.execPath, [script, topic.source.brokers[0], topic.source.topic, root, trigger], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    return { child, exit: once(child, "exit") };
  };
  const duckdb = await (await DuckDBInstance.create()).connect();
  onTestFinished(() => duckdb.closeSync());
  const written = async () => {
    const sql = `SELECT count(*)::INT, count(DISTINCT id)::INT, max(id) FROM read_parquet('${output}/*.parquet')`;
    const [[rows, ids, last]] = (await duckdb.runAndReadAll(sql)).getRows() as number[][];
    return { rows, ids, last };
  };

  for (let kill = 0; kill < KILLS; kill++) {
    const { child, exit } = start("0 seconds");
    const reports = createInterface(child.stdout)[Symbol.asyncIterator]();
    const batchEnds = () => reports.next().then(Date.now);
    // The time of one batch, on whatever machine this is, is the span in which the kill falls.
    const [first, second] = [await batchEnds(), await batchEnds()];
    await sleep(((second - first) * random(1500)) / 1000);
    child.kill("SIGKILL");
    expect(await exit).toEqual([null, "SIGKILL"]);
    const { rows, ids } = await written();
    expect(rows).toBe(ids);
  }
  expect((await written()).rows).toBeLessThan(unique);

  expect(await start("availableNow").exit).toEqual([0, null]);
  expect(await written()).toEqual({ rows: unique, ids: unique, last: unique - 1 });
  expect(readdirSync(output).filter((name) => !name.startsWith("part-"))).toEqual([]);
  expect(
    readLines(rejects)
      .map(({ message }) => message)
      .sort(),
  ).toEqual(messages.filter((message) => typeof message === "string").sort());
});
