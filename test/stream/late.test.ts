import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readStream } from "rowcast";
import { expect, test } from "vitest";
import { lateRowTests } from "./late.js";
import { Event, eventsOf, failure, finished, jsonLines, namesOf, warnings, workspace } from "./support.js";

const unique = (input: string, options = {}) =>
  readStream.json(input, Event, options).withWatermark("at", "10 seconds").dropDuplicatesWithinWatermark(["key"]);

lateRowTests(readStream);

test("a run warns of its first late row only", async () => {
  const seen = warnings();
  const { input, events, once } = workspace();
  events("A@100", "B@200", "C@1", "D@2");
  expect(await namesOf(unique(input, { maxFilesPerTrigger: 1 }), once)).toBe("A@100 B@200");
  expect(seen).toEqual([expect.stringMatching(/1 row as late.*option late/)]);
});

test("after a reset, a key that the checkpoint has twice lasts until its later expiry", async () => {
  const { input, events, once } = workspace();
  const run = (options = {}) => namesOf(unique(input, { maxFilesPerTrigger: 1 }), { ...once, ...options });
  events("A@100", "B@130", "C@131", "A@132");
  expect(await run()).toBe("A@100 B@130 C@131 A@132");
  events("D@133", "E@134", "A@135", "F@160", "G@161", "A@162");
  expect(await run({ resetWatermark: true })).toBe("D@133 E@134 F@160 G@161 A@162");
});

test("under a cap, the watermark waits for the subfolder that is furthest behind", async () => {
  const { input, once } = workspace();
  const files = ["east/A@100", "east/B@200", "east/C@300", "west/D@101", "west/E@201", "west/B@202"];
  for (const [i, file] of files.entries()) {
    const [folder, event] = file.split("/");
    mkdirSync(join(input, folder), { recursive: true });
    writeFileSync(join(input, folder, `${i}.json`), jsonLines(eventsOf(event)));
  }
  expect(await namesOf(unique(input, { maxFilesPerTrigger: 1 }), once)).toBe("A@100 B@200 C@300 D@101 E@201");
});

test("the late file must be one of its own, out of readers' way", async () => {
  const { input, output, rejects, once } = workspace();
  const start = (late) => finished(unique(input, { rejects }).writeStream.json(output, { ...once, late }));
  await expect(start(rejects)).rejects.toMatchObject(failure("INVALID_ARGUMENT", "late and rejects"));
  await expect(start(join(input, "late.json"))).rejects.toMatchObject(failure("INVALID_ARGUMENT", "source folder"));
  await expect(start("")).rejects.toMatchObject(failure("INVALID_ARGUMENT", "option late"));
});
