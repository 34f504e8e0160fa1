// The row-wise steps and the keys of a dedupe, the same on either engine.
import { join } from "node:path";
import { currentTimestamp, lower, rand, schema, t, upper, uuid } from "rowcast";
import { expect, test } from "vitest";
import {
  batchesOf,
  Event,
  failure,
  finished,
  jsonLines,
  Line,
  readLines,
  readParts,
  rowsOf,
  warnings,
  workspace,
} from "./support.js";

const Booking = schema({
  guest: t.struct({ name: t.string }),
  from: t.date,
  to: t.date,
  beds: t.int,
  total: t.decimal(6, 2),
  rooms: t.array(t.string),
  floors: t.array(t.int),
  food: t.int.nullable(),
  spa: t.int.nullable(),
});

const sorted = (rows) => rows.map((row) => Object.values(row).join(" ")).sort();

export function stepTests(reader) {
  test("packs, shares, ranges, arrays in step, unpivot and unnest", async () => {
    const { input, output, arrive, once } = workspace();
    const stay = { from: "2024-02-28", to: "2024-03-01", rooms: ["a", "b"], floors: [7], food: 5, spa: null };
    arrive(jsonLines([{ ...stay, guest: { name: "Zoë" }, beds: 3, total: "100.00" }]));
    const stream = reader
      .json(input, Booking)
      .unnest("guest")
      .expect("beds > 0")
      .explodeQuantity("beds", { size: 2, split: ["total"] })
      .explodeRange("from", "to", { as: "night", end: "exclusive" })
      .explode(["rooms", "floors"])
      .unpivot(["food", "spa"], { name: "extra", value: "price" })
      .withColumnsRenamed({ rooms: "room" })
      .selectExpr(
        "concat_ws('|', name, cast(beds as string), cast(total as string), cast(night as string), room, cast(floors as string), extra, cast(price as string)) AS line",
      );
    await finished(stream.writeStream.json(output, once));
    const expected = ["2|66.67", "1|33.33"].flatMap((pack) =>
      ["2024-02-28", "2024-02-29"].flatMap((night) =>
        ["a|7", "b"].flatMap((room) => ["food|5", "spa"].map((extra) => `Zoë|${pack}|${night}|${room}|${extra}`)),
      ),
    );
    expect(sorted(readParts(output))).toEqual(expected.sort());
  });

  test("an unmet expectation commits nothing of its batch, though a later step drops the row", async () => {
    const { input, output, arrive, once } = workspace();
    arrive(
      jsonLines([
        { sku: "a", qty: 1 },
        { sku: "b", qty: -1 },
      ]),
    );
    const run = (condition: string) =>
      finished(reader.json(input, Line).expect(condition).where("sku = 'a'").writeStream.json(output, once));
    await expect(run("qty > 0")).rejects.toMatchObject(failure("EXPECTATION_FAILED", "qty: -1"));
    expect(await run("qty != 0")).toMatchObject({ read: 2, written: 1 });
  });

  test("a key may be an expression, which the checkpoint knows and no output shows", async () => {
    warnings();
    const { root, input, output, events, once } = workspace();
    const late = join(root, "late.jsonl");
    const run = (keys) =>
      finished(
        reader
          .json(input, Event)
          .withWatermark("at", "10 seconds")
          .dropDuplicatesWithinWatermark(keys)
          .writeStream.json(output, { ...once, late }),
      );
    events("É@100");
    await run(($) => [lower($.key), $.key.like("%.`X").cast(t.int)]);
    events("é@101 b@102 c@5");
    await expect(run(($) => [upper($.key)])).rejects.toMatchObject(failure("CHECKPOINT_MISMATCH", "lower(key)"));
    await run(($) => [lower($.key), $.key.like("%.`X").cast(t.int)]);
    expect(readParts(output).map(Object.keys)).toEqual(Array(2).fill(["event", "key", "at"]));
    expect(
      readParts(output)
        .map(({ key }) => key)
        .sort(),
    ).toEqual(["b", "É"]);
    expect(readLines(late)).toEqual([{ event: "c@5", key: "c", at: "1970-01-01T00:00:05.000Z" }]);
  });

  test("a key may be one name, or an expression over bare values", async () => {
    const { input, events, once } = workspace();
    events("A@1 A@2", "a@3 b@4");
    const stream = reader
      .json(input, Event, { maxFilesPerTrigger: 1 })
      .dropDuplicates("key")
      .map(({ key }) => key)
      .dropDuplicates(($) => [lower($.value)]);
    expect(await rowsOf(stream, once)).toEqual(["A", "b"]);
  });

  test("each batch has one current time, and each row its own random values", async () => {
    const { input, arrive, once } = workspace();
    for (const sku of "ab") arrive(jsonLines(Array.from({ length: 5000 }, (_, qty) => ({ sku, qty }))));
    const stream = reader
      .json(input, Line, { maxFilesPerTrigger: 1 })
      .select(() => ({ now: currentTimestamp(), id: uuid(), draw: rand(7) }));
    const batches = [...(await batchesOf(stream, once)).values()];
    const distinct = (rows, name: string) => new Set(rows.map((row) => row[name].valueOf())).size;
    expect(batches.map((rows) => distinct(rows, "now"))).toEqual([1, 1]);
    expect(["now", "id", "draw"].map((name) => distinct(batches.flat(), name))).toEqual([2, 10_000, 10_000]);
  });

  test("a time without a zone is read in the zone of the option", async () => {
    const { input, arrive, once } = workspace();
    arrive("event,key,at\na,a,2026-07-01 12:00:00\n", "a.csv");
    const [{ at }] = await rowsOf(reader.csv(input, Event, { timeZone: "Europe/Berlin" }), once);
    expect(at).toEqual(new Date("2026-07-01T10:00:00Z"));
  });
}
