import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import picomatch from "picomatch";
import { read, readStream } from "rowcast";
import { expect, test } from "vitest";
import { numbersFrom } from "../../src/engines/spark/stream/checkpoint-files.js";
import { Event, eventsOf, jsonLines, namesOf, workspace } from "./support.js";

/** A folder as Spark 4.3's file sink writes it. */
function sparkOutput(folder: string) {
  function put(name: string, text: string) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    return name;
  }
  const entry = (name: string) => ({ path: `file:///moved/since/${name}`, isDir: false, action: "add" });
  return {
    put,
    part: (events: string, under = "") =>
      put(`${under}part-00000-${randomUUID()}.c000.json`, jsonLines(eventsOf(events))),
    log: (batch: string, ...parts: string[]) => put(`_spark_metadata/${batch}`, `v1\n${jsonLines(parts.map(entry))}`),
  };
}

const keysIn = async (path: string) => (await read.json(path, Event).orderBy("key").collect()).map(({ key }) => key);

test("of a Spark stream's output, only the parts in its log are read", async () => {
  const { input, once } = workspace();
  const { part, log } = sparkOutput(input);
  const [a, b, c] = [part("A@1", "day=1/"), part("B@2", "day=2/"), part("C@3", "day=2/")];
  part("B@2", "day=2/");
  log("8", a);
  log("9.compact", a, b);
  log(".10.tmp", c);
  const stream = readStream.json(input, Event);
  expect(await keysIn(input)).toEqual(["A", "B"]);
  expect((await namesOf(stream, once)).split(" ").sort()).toEqual(["A@1", "B@2"]);
  log("10", c);
  expect(await keysIn(join(input, "day=*"))).toEqual(["A", "B", "C"]);
  expect(await namesOf(stream, once)).toBe("C@3");
});

test("parts that another write has added there are read too", async () => {
  const { input } = workspace();
  const { put, part, log } = sparkOutput(input);
  log("0", part("A@1"));
  put("extra.json", jsonLines(eventsOf("B@2")));
  expect(await keysIn(input)).toEqual(["A", "B"]);
  part("C@3");
  put("_SUCCESS", "");
  expect(await keysIn(input)).toEqual(["A", "B", "C"]);
});

test.each([0, 8, 9, 10, 99, 109, 990])("the globs for the batches from %d match those and no others", (least) => {
  const batches = Array.from({ length: 1200 }, (_, batch) => String(batch));
  const matches = picomatch(numbersFrom(least));
  expect(batches.filter((batch) => matches(batch))).toEqual(batches.slice(least));
});
