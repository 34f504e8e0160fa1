import { readStream, schema, t } from "rowcast";
import { expect, test } from "vitest";
import { rowsOf, workspace } from "./support.js";

test.each([
  ["text", t.string.nullable(), ['"a"', '"A"', '""', "null", '"null"', '"~"', '"\\n"'], ['"\\u0061"', "null"]],
  [
    "doubles",
    t.double.nullable(),
    ["0", '"NaN"', '"Infinity"', '"-Infinity"', "null", "0.1"],
    ["-0.0", '"NaN"', '"Infinity"', "null"],
  ],
  ["bigints", t.bigint, ["9007199254740992", "9007199254740993"], ["9007199254740993"]],
  [
    "times",
    t.timestamp,
    ['"2026-01-01T00:00:00.000001Z"', '"2026-01-01T00:00:00.000002Z"'],
    ['"2026-01-01T01:00:00.000001+01:00"'],
  ],
  ["arrays", t.array(t.string.nullable()), ['["a,b"]', '["a","b"]', "[]", "[null]", '[""]', '["~"]'], ['["a", "b"]']],
  [
    "maps",
    t.map(t.string, t.int.nullable()),
    ['{"a":1,"b":2}', '{"a":2,"b":1}', "{}", '{"a":null}'],
    ['{"b":2,"a":1}'],
  ],
  [
    "structs",
    t.struct({ a: t.int.nullable(), b: t.int.nullable() }).nullable(),
    ['{"a":1}', '{"b":1}', "{}", "null"],
    ['{"a":1,"b":null}'],
  ],
])("%s are equal keys when Spark groups them, also after a restart", async (_, type, different, repeats) => {
  for (const keys of [["key"], ["key", "other"]] as const) {
    const { input, arrive, once } = workspace();
    const stream = readStream.json(input, schema({ key: type, other: t.int })).dropDuplicates(keys);
    const send = (values: string[]) => arrive(values.map((value) => `{"key":${value},"other":1}\n`).join(""));
    send(different);
    expect(await rowsOf(stream, once)).toHaveLength(different.length);
    send([...repeats, ...different]);
    expect(await rowsOf(stream, once)).toEqual([]);
  }
});

test("keys outlast a change from long to bigint", async () => {
  for (const keys of [["key"], ["key", "other"]] as const) {
    const { input, arrive, once } = workspace();
    const run = (key) => rowsOf(readStream.json(input, schema({ key, other: t.int })).dropDuplicates(keys), once);
    arrive('{"key":1,"other":1}');
    await run(t.long);
    arrive('{"key":1,"other":1}\n{"key":2,"other":1}');
    expect(await run(t.bigint)).toEqual([{ key: 2n, other: 1 }]);
  }
});
