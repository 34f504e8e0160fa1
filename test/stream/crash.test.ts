// A copy of the folders, taken as a file is about to be renamed, is what a kill at that moment would leave.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readStream } from "rowcast";
import { expect, test, vi } from "vitest";
import { Event, eventsOf, finished, jsonLines, readLines, readParts, workspace } from "./support.js";

const hook = vi.hoisted(() => ({ beforeRename: (_to: string) => {} }));
vi.mock("node:fs/promises", async (original) => {
  const real = await original<typeof import("node:fs/promises")>();
  const rename = (from: string, to: string) => {
    hook.beforeRename(to);
    return real.rename(from, to);
  };
  return { ...real, rename };
});

function run(root: string) {
  const events = readStream.json(join(root, "in"), Event, { maxFilesPerTrigger: 1, rejects: join(root, "bad.jsonl") });
  const unique = events.withWatermark("at", "10 seconds").dropDuplicatesWithinWatermark(["key"]);
  return finished(
    unique.writeStream.json(join(root, "out"), { checkpoint: join(root, "state"), trigger: "availableNow" }),
  );
}

test("a kill at any step loses nothing and repeats nothing", async () => {
  const [{ root, arrive }, { root: copies }] = [workspace(), workspace()];
  for (const batch of ["A@100 B@101 A@100", "B@102 C@103"]) arrive(`${jsonLines(eventsOf(batch))}bad ${batch}\n`);
  let count = 0;
  hook.beforeRename = (to) => {
    if (!to.includes(".raw"))
      cpSync(root, join(copies, String(count++)), { recursive: true, preserveTimestamps: true });
  };
  await run(root);
  hook.beforeRename = () => {};
  expect(count).toBeGreaterThan(10);
  for (const copy of Array.from({ length: count }, (_, i) => join(copies, String(i)))) {
    await run(copy);
    expect(readParts(join(copy, "out")).map(({ event }) => event)).toEqual(["A@100", "B@101", "C@103"]);
    expect(readdirSync(join(copy, "out"))).toHaveLength(2);
    expect(readLines(join(copy, "bad.jsonl")).map(({ line }) => line)).toEqual([4, 3]);
  }
});
