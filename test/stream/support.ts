import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { schema, t } from "rowcast";
import { expect, onTestFinished } from "vitest";

export const Event = schema({ event: t.string, key: t.string, at: t.timestamp.nullable() });
export const Line = schema({ sku: t.string, qty: t.int });
export const Mixed = schema({
  day: t.date,
  at: t.timestamp,
  price: t.decimal(6, 2),
  tags: t.array(t.string),
  note: t.string.nullable(),
});

/** Two rows of `Mixed`, on different days. */
export const mixedRows = (note: string) =>
  [
    { day: "2026-01-01", at: new Date(1), price: "1.50", tags: ["a,b"], note },
    { day: "2026-01-02", at: new Date(2), price: "-0.01", tags: [], note: null },
  ] as const;

export const DEDUPES = {
  within: (events) => events.dropDuplicatesWithinWatermark(["key"]),
  "for ever": (events) => events.dropDuplicates(["key"]),
  "with time": (events) => events.dropDuplicates(["key", "at"]),
  none: (events) => events,
};

/** Rows for text such as `A@100 B@100.5`: keys, and their times in seconds. */
export function eventsOf(batch: string) {
  return (batch.match(/\S+/g) ?? []).map((event) => {
    const [key, seconds] = event.split("@");
    if (seconds === "null") return { event, key, at: null };
    const micros = Math.round(Number(seconds) * 1e6);
    const millis = Math.floor(micros / 1000);
    const at = new Date(millis).toISOString().replace("Z", `${String(micros - millis * 1000).padStart(3, "0")}Z`);
    return { event, key, at };
  });
}

export const jsonLines = (rows: readonly unknown[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

/** Folders that last as long as the test. */
export function workspace() {
  const root = mkdtempSync(join(tmpdir(), "rowcast-stream-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  const [input, output, checkpoint, rejects] = ["in", "out", "state", "bad.jsonl"].map((name) => join(root, name));
  mkdirSync(input);
  let files = 0;
  /** Puts a file in the source folder, whole, and newer than the last. */
  function arrive(content: string | Uint8Array, name = `${String(files).padStart(4, "0")}.json`) {
    const time = Date.now() / 1000 - 10_000 + files++;
    writeFileSync(join(root, "arriving"), content);
    utimesSync(join(root, "arriving"), time, time);
    renameSync(join(root, "arriving"), join(input, name));
    return join(input, name);
  }
  const events = (...batches: string[]) => batches.map((batch) => arrive(jsonLines(eventsOf(batch))));
  return { root, input, output, checkpoint, rejects, arrive, events, once: { checkpoint, trigger: "availableNow" } };
}

/** Runs a query to its end, and gives its progress. */
export async function finished(starting) {
  const query = await starting;
  await query.awaitTermination();
  return query.progress;
}

/** The rows of each batch, by its id. */
export async function batchesOf(stream, options) {
  const batches = new Map<number, any[]>();
  await finished(stream.writeStream.foreachBatch(async (rows, id) => batches.set(id, await rows.collect()), options));
  return batches;
}

export async function rowsOf(stream, options) {
  return [...(await batchesOf(stream, options)).values()].flat();
}

export async function namesOf(stream, options) {
  return (await rowsOf(stream, options)).map(({ event }) => event).join(" ");
}

export function readLines(file: string) {
  return (readFileSync(file, "utf8").match(/.+/g) ?? []).map((line) => JSON.parse(line));
}

/** The rows of the JSON parts that a reader can see, read without rowcast. */
export function readParts(folder: string) {
  const parts = readdirSync(folder).filter((name) => !/^[._]/.test(name));
  return parts.sort().flatMap((name) => readLines(join(folder, name)));
}

export const failure = (code: string, words = "") => ({ code, message: expect.stringContaining(words) });

export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 240_000; !(await condition()); await sleep(10))
    if (Date.now() > deadline) throw new Error(`Never true: ${condition}`);
}

/** The warnings that rowcast gives during the test. */
export function warnings() {
  const seen: string[] = [];
  const { emitWarning } = process;
  process.emitWarning = (message) => void seen.push(String(message));
  onTestFinished(() => {
    process.emitWarning = emitWarning;
  });
  return seen;
}

export function seeded(seed: number) {
  let state = seed + 1;
  return (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}
