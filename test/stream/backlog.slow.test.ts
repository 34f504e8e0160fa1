import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { readStream } from "rowcast";
import { expect, test } from "vitest";
import { Event, finished, jsonLines, workspace } from "./support.js";

const ROWS = 20_000;

test("a large folder backlog loses no row, though its newest files came first, and keeps few keys", async () => {
  const { input, checkpoint, arrive, once } = workspace();
  const event = "x".repeat(1700);
  // Each file is a batch, and covers ten hours. Its first row repeats the last of the file before it in time.
  for (const file of [3, 2, 0, 1]) {
    const numbers = Array.from({ length: ROWS + 1 }, (_, i) => file * ROWS + i);
    arrive(jsonLines(numbers.map((n) => ({ event, key: `key-${n}`, at: new Date(1e12 + n * 1800) }))));
  }
  const keyBytes: number[] = [];
  const onProgress = () => {
    const logs = readdirSync(checkpoint).filter((name) => name.startsWith("keys-"));
    keyBytes.push(logs.reduce((sum, name) => sum + statSync(join(checkpoint, name)).size, 0));
  };
  const { writeStream } = readStream
    .json(input, Event)
    .withWatermark("at", "1 hour")
    .dropDuplicatesWithinWatermark(["key"])
    .select("key");
  expect(await finished(writeStream.foreachBatch(() => {}, { ...once, onProgress }))).toMatchObject({
    late: 0,
    duplicate: 3,
    written: 4 * ROWS + 1,
  });
  expect(keyBytes.length).toBeGreaterThan(3);
  expect(Math.max(...keyBytes)).toBeLessThan(2.5 * keyBytes[0]);
});
