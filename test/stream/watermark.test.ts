import { copy, lit, readStream } from "rowcast";
import { expect, test } from "vitest";
import recorded from "./recorded/watermarks.json" with { type: "json" };
import { DEDUPES, Event, finished, namesOf, warnings, workspace } from "./support.js";

test.each(recorded.cases)("as in Spark, $step: $name", async ({ step, runs, batches }) => {
  warnings();
  const { input, events, once } = workspace();
  const stream = DEDUPES[step](
    readStream.json(input, Event, { maxFilesPerTrigger: 1 }).withWatermark("at", "10 seconds"),
  );
  const seen: object[] = [];
  for (const run of runs) {
    events(...run);
    let before = { late: 0, duplicate: 0 };
    const onProgress = ({ late, duplicate }) => {
      Object.assign(seen.at(-1)!, { late: late - before.late, duplicate: duplicate - before.duplicate });
      before = { late, duplicate };
    };
    const note = async (rows, id) =>
      seen.push({ id, events: (await rows.collect()).map(({ event }) => event).join(" ") });
    await finished(stream.writeStream.foreachBatch(note, { ...once, onProgress }));
  }
  expect(seen).toEqual(batches);
});

const marked = (input: string) =>
  readStream.json(input, Event, { maxFilesPerTrigger: 1 }).withWatermark("at", "10 seconds");

test.each([
  ["renamed", (events) => events.withColumnRenamed("at", "time"), "A@100 B@200"],
  ["passed through a closure", (events) => events.map((row) => copy(row)), "A@100 B@200"],
  ["replicated", (events) => events.replicate(2), "A@100 B@200"],
  ["dropped", (events) => events.drop("at"), "A@100 B@200 C@50"],
  ["replaced", (events) => events.withColumn("at", lit(new Date(5))), "A@100 B@200 C@50"],
])("late rows are judged by the watermark's column: %s", async (_, steps, expected) => {
  warnings();
  const { input, events, once } = workspace();
  events("A@100", "B@200", "C@50");
  expect(await namesOf(steps(marked(input)).dropDuplicates(["key"]), once)).toBe(expected);
});

test("rows that a later filter drops still move the watermark", async () => {
  const { input, events, once } = workspace();
  events("A@100 X@500", "B@101", "C@102");
  expect(await namesOf(marked(input).where("key != 'X'").dropDuplicatesWithinWatermark(["key"]), once)).toBe(
    "A@100 B@101",
  );
});

test("dropDuplicates warns once if it must keep its keys under a watermark", async () => {
  const seen = warnings();
  for (const step of Object.keys(DEDUPES)) {
    const { input, events, once } = workspace();
    events("A@1", "B@2");
    await namesOf(DEDUPES[step](marked(input)), once);
    expect(seen.splice(0)).toEqual(
      step === "for ever" ? [expect.stringContaining("dropDuplicatesWithinWatermark")] : [],
    );
  }
});

test.each([
  [(events) => events.dropDuplicatesWithinWatermark(["key"]), "INVALID_ARGUMENT", "needs withWatermark"],
  [
    (events) => events.withWatermark("at", "1 hour").drop("at").dropDuplicatesWithinWatermark(["key"]),
    "INVALID_ARGUMENT",
    "drops or replaces",
  ],
  [(events) => events.withWatermark("at", "1 hour").withWatermark("at", "1 day"), "INVALID_ARGUMENT", "one watermark"],
  [(events) => events.withWatermark("key", "1 hour"), "TYPE_MISMATCH", '"key" is string'],
  [(events) => events.withWatermark("time", "1 hour"), "UNKNOWN_COLUMN", '"time"'],
  [(events) => events.withWatermark("at", "-1 hour"), "INVALID_ARGUMENT", "an interval"],
  [(events) => events.withWatermark("at", "1 hour and more"), "INVALID_ARGUMENT", "an interval"],
  [(events) => events.withWatermark("at", 5), "INVALID_ARGUMENT", "an interval"],
  [(events) => events.dropDuplicates(["id"]), "UNKNOWN_COLUMN", '"id"'],
  [(events) => events.dropDuplicates([]), "INVALID_ARGUMENT", "at least one"],
  [(events) => events.dropDuplicates(["key"], { keep: "last" }), "UNSUPPORTED", "no options"],
  [(events) => events.explode("key"), "TYPE_MISMATCH", "key"],
])("a mistake is reported where it is made: %s", (build, code, words) => {
  expect(() => build(readStream.json("in", Event))).toThrow(
    expect.objectContaining({ code, message: expect.stringContaining(words) }),
  );
});
