// Late rows and resets, the same on either engine.
import { join } from "node:path";
import { expect, test } from "vitest";
import { Event, eventsOf, finished, readLines, readParts, warnings, workspace } from "./support.js";

const YEAR_2099 = Date.UTC(2099, 0) / 1000;
const namesIn = (rows) => rows.map(({ event }) => event).sort();

export function lateRowTests(reader) {
  test("after a row from 2099, late rows are announced and kept, and a reset repairs the checkpoint", async () => {
    const seen = warnings();
    const { root, input, output, arrive, events, once } = workspace();
    const late = join(root, "logs", "late.jsonl");
    const { writeStream } = reader
      .json(input, Event)
      .withWatermark("at", "10 seconds")
      .dropDuplicatesWithinWatermark(["key"]);
    const run = (options) => finished(writeStream.json(output, { ...once, late, ...options }));
    events(`A@100 X@${YEAR_2099}`);
    await run({});
    arrive(
      eventsOf("B@101 C@102.000001")
        .map((row) => JSON.stringify(row))
        .join("\n"),
      "né 100%.json",
    );
    expect(await run({})).toMatchObject({ late: 2, written: 0 });
    expect(seen.splice(0)).toEqual([expect.stringMatching(/2 rows as late.*2098-12-31T23:59:50.*resetWatermark/)]);
    expect(readLines(late).sort((a, b) => a.key.localeCompare(b.key))).toEqual([
      { event: "B@101", key: "B", at: "1970-01-01T00:01:41.000Z" },
      { event: "C@102.000001", key: "C", at: "1970-01-01T00:01:42.000001Z" },
    ]);

    events("D@103 X@104");
    expect(await run({ resetWatermark: true })).toEqual({ read: 2, late: 0, duplicate: 1, rejected: 0, written: 1 });
    events("D@105 E@93 F@106");
    expect(await run({})).toEqual({ read: 3, late: 1, duplicate: 1, rejected: 0, written: 1 });
    expect(seen).toEqual([expect.stringContaining("1 row as late")]);
    expect(namesIn(readParts(output))).toEqual(["A@100", "D@103", "F@106", `X@${YEAR_2099}`]);
    expect(namesIn(readLines(late))).toEqual(["B@101", "C@102.000001", "E@93"]);
  });

  test("late rows are kept as the dedupe met them, once, though their batch fails", async () => {
    warnings();
    const { root, input, events, once } = workspace();
    const late = join(root, "late.jsonl");
    events("A@100", "B@200", "C@50 Z@51", "D@190 E@null");
    const { writeStream } = reader
      .json(input, Event, { maxFilesPerTrigger: 1 })
      .withWatermark("at", "10 seconds")
      .where("key != 'Z'")
      .drop("event")
      .dropDuplicatesWithinWatermark(["key"])
      .select("key");
    const fail = (_, id) => id === 2 && Promise.reject(new Error("no room"));
    await expect(finished(writeStream.foreachBatch(fail, { ...once, late }))).rejects.toThrow("no room");
    await finished(writeStream.foreachBatch(() => {}, { ...once, late }));
    expect(readLines(late)).toEqual([
      { key: "C", at: "1970-01-01T00:00:50.000Z" },
      { key: "D", at: "1970-01-01T00:03:10.000Z" },
    ]);
  });
}
