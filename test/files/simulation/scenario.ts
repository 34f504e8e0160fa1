// Writers in every mode and readers, at once. The history that they must agree with is kept in plain arrays.
import assert from "node:assert/strict";
import { NO_INPUTS } from "../../../src/files/commit/input-versions.js";
import { JOURNAL } from "../../../src/files/commit/journal.js";
import { runTransaction } from "../../../src/files/commit/transaction.js";
import { currentEntries } from "../../../src/files/current.js";
import { isVisible, type Store } from "../../../src/files/store/store.js";
import { INT } from "../../../src/schema/data-type.js";
import { type Process, World } from "./world.js";

const FOLDER = "data/table";
const KINDS = ["append", "append", "overwrite", "overwritePartitions", "update", "error"] as const;
type Kind = (typeof KINDS)[number];

/** A row is its partition and its writer, as `1:w3`. */
const partitionOf = (row: string) => row[0];

async function rowsOf(store: Store, folder: string): Promise<string[]> {
  const rows: string[] = [];
  for (const { name, path } of await currentEntries(store, folder)) {
    if (!isVisible(name)) continue;
    const text = await store.readText(path);
    if (text === undefined) throw new Error(`${path} is gone.`);
    rows.push(...text.split(" "));
  }
  return rows.sort();
}

/** Runs one seed, and counts what happened in it. */
export async function simulate(seed: number): Promise<Record<string, number>> {
  const rate = [0, 0.003, 0.02][seed % 3];
  const world = new World(seed, {
    s3: seed % 2 === 0,
    latency: seed % 5 < 2 ? 3000 : 200,
    failure: rate,
    pause: rate,
    crash: rate / 2,
  });
  const counts = { acknowledged: 0, refused: 0, reads: 0, heartbeats: 0, takeovers: 0 };
  const history: string[][] = [[]];
  const writers = new Map<string, { kind: Kind; own: string[]; committed: boolean }>();
  const errors: unknown[] = [];
  const start = (work: Promise<void>) => work.catch((error) => errors.push(error));

  // A write counts from the moment at which its change first reaches the journal.
  world.onWrite = (path, text) => {
    const journal = path.endsWith(JOURNAL) && JSON.parse(text);
    if (journal && journal.beat > 1 && writers.get(journal.owner)?.committed) counts.heartbeats++;
    const writer = journal?.change && writers.get(journal.owner);
    if (!writer || writer.committed) return;
    writer.committed = true;
    const { kind, own } = writer;
    const last = history.at(-1)!;
    if (kind === "error" && last.length > 0) errors.push(new Error("The default mode wrote into a dataset."));
    const replaced = (row: string) =>
      kind === "overwrite" || (kind === "overwritePartitions" && own.map(partitionOf).includes(partitionOf(row)));
    history.push([...last.filter((row) => !replaced(row)), ...own].sort());
  };

  world.onRemove = (process, text) => {
    if (JSON.parse(text).owner === process.owner) return;
    counts.takeovers++;
    if (rate === 0) errors.push(new Error("A healthy writer lost its lock."));
  };

  async function write(process: Process, kind: Kind): Promise<void> {
    const [store, host] = [world.storeOf(process), world.hostOf(process)];
    const id = `w${writers.size}`;
    const own = world.pick([[0], [2], [0, 1], [1, 2], [0, 1, 2]]).map((partition) => `${partition}:${id}`);
    const writer = { kind, own, committed: false };
    writers.set(process.owner, writer);
    await host.sleep(world.random() * 20 * world.conditions.latency);
    const commit = {
      format: "csv",
      // An update reads the table and overwrites it with more rows, so it must have the effect of an append.
      mode: kind === "update" ? "overwrite" : kind,
      partitionBy: [{ name: "p", type: INT }],
      inputs: async () => ({ ...NO_INPUTS, readsOutput: kind === "update" }),
      signal: undefined,
    } as const;
    const stage = async (staging: string) => {
      const rows = [...(kind === "update" ? await rowsOf(store, FOLDER) : []), ...own];
      const names: string[] = [];
      for (const partition of new Set(rows.map(partitionOf))) {
        const name = `p=${partition}/part-0-${id}-000000000000.csv`;
        const text = rows.filter((row) => partitionOf(row) === partition).join(" ");
        await world.request(process, () => world.put(`${staging}/${name}`, text));
        names.push(name);
      }
      return names;
    };
    const failure = await runTransaction({ store, folder: FOLDER, owner: process.owner, host }, commit, stage).then(
      () => undefined,
      (error: Error & { code?: string }) => error,
    );
    process.alive = false;
    counts[failure ? "refused" : "acknowledged"]++;
    if (!failure) assert.ok(writer.committed, `${id} was acknowledged, but never committed.`);
    else if (!/are safe|is unknown/.test(failure.message)) assert.ok(!writer.committed, `${id}: ${failure.message}`);
    else if (/are safe/.test(failure.message)) assert.ok(writer.committed, `${id}: ${failure.message}`);
    if (failure && (!process.faulty || rate === 0) && kind !== "update" && kind !== "error") throw failure;
  }

  async function read(process: Process, partition: string): Promise<void> {
    for (let reads = 0; reads < 4; reads++) {
      await world.hostOf(process).sleep(world.random() * 30 * world.conditions.latency);
      const oldest = history.length - 1;
      const rows = await rowsOf(world.storeOf(process), FOLDER + (partition && `/p=${partition}`)).catch(
        () => undefined,
      );
      if (!rows) continue;
      counts.reads++;
      const allowed = history.slice(oldest).map((state) => state.filter((row) => row.startsWith(partition)).join());
      assert.ok(
        allowed.includes(rows.join()),
        `A read gave [${rows}], but the table was one of: ${allowed.join(" | ")}`,
      );
    }
  }

  for (let i = 0; i < 5; i++) start(write(world.spawn(true), world.pick(KINDS)));
  for (const partition of ["", "", "1"]) start(read(world.spawn(true), partition));
  await world.run();

  // Then one healthy writer, after which the files alone must be the table.
  start(write(world.spawn(false), "append"));
  await world.run();
  const stored = [...world.files].filter(([path]) => isVisible(path)).flatMap(([, { text }]) => text.split(" "));
  try {
    if (errors.length > 0) throw errors[0];
    assert.deepEqual(stored.sort(), history.at(-1));
    assert.ok(!world.files.has(`${FOLDER}/${JOURNAL}`));
    for (const [owner, { committed }] of writers)
      assert.ok(!committed || ![...world.files.keys()].some((path) => path.includes(owner)), "Staged parts were left.");
  } catch (cause) {
    throw new Error(`Seed ${seed}: ${(cause as Error).message}`, { cause });
  }
  return { ...counts, ...world.faults };
}

export async function simulateSeeds(first: number, count: number): Promise<Record<string, number>> {
  const totals: Record<string, number> = {};
  for (let seed = first; seed < first + count; seed++)
    for (const [name, value] of Object.entries(await simulate(seed))) totals[name] = (totals[name] ?? 0) + value;
  return totals;
}
