// fixtures/format-1 was written by release 1.0.0. Never write it again: every later release must go on from it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readStream, schema, t } from "rowcast";
import { expect, test } from "vitest";
import { finished, readParts, workspace } from "./support.js";

const Wide = schema({
  id: t.string,
  at: t.timestamp,
  big: t.bigint,
  ratio: t.double,
  price: t.decimal(6, 2),
  day: t.date,
  ok: t.boolean,
  bytes: t.binary,
  tags: t.array(t.string.nullable()),
  counts: t.map(t.string, t.int),
  place: t.struct({ city: t.string, zip: t.int.nullable() }),
});

test("a checkpoint of format 1 goes on, with its files, keys, watermark and unpublished batch", async () => {
  const { root } = workspace();
  cpSync(new URL("fixtures/format-1/folder", import.meta.url), root, { recursive: true });
  // It has read A at 100 s and B at 200 s, and was killed before B's part came into view. The watermark is 190 s.
  const [a, b] = ["a.json", "b.json"].map((name) => readFileSync(join(root, "input", name), "utf8"));
  const row = (id: string, seconds: number, ratio: number) =>
    `${JSON.stringify({ ...JSON.parse(b), id, at: new Date(seconds * 1000), ratio })}\n`;
  writeFileSync(
    join(root, "input", "c.json"),
    a + b + row("B", 205, 1) + row("A", 205, 2) + row("C", 90, 3) + row("D", 91, 4),
  );
  const stream = readStream
    .json(join(root, "input"), Wide, { maxFilesPerTrigger: 1 })
    .distinct()
    .withWatermark("at", "10 seconds")
    .dropDuplicatesWithinWatermark(["id"])
    .select("id", "ratio");
  const options = { checkpoint: join(root, "state"), trigger: "availableNow" };
  expect(await finished(stream.writeStream.json(join(root, "output"), options))).toEqual({
    read: 6,
    late: 1,
    duplicate: 4,
    rejected: 0,
    written: 1,
  });
  expect(readParts(join(root, "output")).map(({ id }) => id)).toEqual(["A", "B", "D"]);
  writeFileSync(join(root, "input", "d.json"), row("A", 206, 5) + row("B", 206, 6));
  await finished(stream.writeStream.json(join(root, "output"), options));
  expect(readParts(join(root, "output")).slice(3)).toEqual([{ id: "A", ratio: 5 }]);
  expect(readdirSync(join(root, "output")).map((name) => Number(name.split("-")[1]))).toEqual([0, 1, 2, 4]);
});
