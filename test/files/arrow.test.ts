import { readFileSync } from "node:fs";
import { Dataset, fromArrow, schema, t, toArrow } from "rowcast";
import { expect, test } from "vitest";
import { Everything, everything, exactly } from "../servers/spark/support.js";
import { failure } from "./read-support.js";

const pyarrow = (name: string) => readFileSync(new URL(`fixtures/pyarrow/${name}.arrow`, import.meta.url));

test.each(["stream", "lz4", "zstd"])("what pyarrow writes: %s", async (name) => {
  const first = {
    small: -1,
    long: 2 ** 53 - 1,
    big: 2n ** 53n + 1n,
    unsigned: "18446744073709551615",
    text: "São 😀 ".repeat(40),
    category: "a",
    price: "-19.99",
    wide: "19.990",
    day: "1969-12-31",
    at: "-1 µs",
    time: "13:05:09.5",
    list: [{ n: 1 }, null],
    map: new Map([["k", [1.5]]]),
  };
  const nulls = Object.fromEntries(Object.keys(first).map((key) => [key, null]));
  expect(exactly(await fromArrow(pyarrow(name)).collect())).toEqual([first, nulls]);
});

test("a schema binds by name, and checks", async () => {
  const bytes = pyarrow("stream");
  expect(await fromArrow(bytes, schema({ LONG: t.bigint.nullable() })).first()).toEqual({ LONG: 2n ** 53n - 1n });
  expect(await failure(fromArrow(bytes, schema({ small: t.int })).collect())).toMatchObject({
    code: "NULL_VALUE",
    column: "small",
  });
  expect(await failure(fromArrow(bytes, schema("big INT")).collect())).toMatchObject({ column: "big" });
  expect(await failure(fromArrow(bytes, schema("other INT NOT NULL")).collect())).toMatchObject({
    code: "MISSING_COLUMN",
  });
  expect(await failure(fromArrow(bytes, schema("small STRING")).collect())).toMatchObject({ code: "TYPE_MISMATCH" });
  const Row = schema("price DOUBLE, day TIMESTAMP, list ARRAY<STRUCT<N: DECIMAL(2,1), m: INT>>, other INT");
  expect(await fromArrow(bytes, Row).first()).toEqual({
    price: -19.99,
    day: new Date("1969-12-31"),
    list: [{ N: "1.0", m: null }, null],
    other: null,
  });
});

test("every type comes back", async () => {
  const bytes = await toArrow(Dataset.from(everything, Everything));
  expect(exactly(await fromArrow(bytes, Everything).collect())).toEqual(exactly(everything));
});

test("no rows, ragged objects, and more rows than a batch", async () => {
  const empty = fromArrow(await toArrow(Dataset.from([], schema("a INT"))));
  expect([await empty.count(), await empty.schemaString()]).toEqual([0, expect.stringContaining("a: int")]);
  const ragged = await toArrow(Dataset.of([{ a: 1 }, { b: "x" }]));
  expect(await fromArrow(ragged).collect()).toEqual([
    { a: 1, b: null },
    { a: null, b: "x" },
  ]);
  const many = fromArrow(await toArrow(Dataset.range(70_000)), schema({ id: t.int }));
  expect(await many.where("id >= 69999").collect()).toEqual([{ id: 69_999 }]);
});

test.each([0, 8, 200])("bytes that lack their last %i, or are text, are refused", async (cut) => {
  const bytes = cut === 0 ? Buffer.from("a,b\n1,2\n") : pyarrow("stream").subarray(0, -cut);
  expect(await failure(fromArrow(bytes).count())).toMatchObject({ code: "INVALID_FILE" });
});

test("a second stream is not dropped", async () => {
  const twice = Buffer.concat([pyarrow("stream"), pyarrow("stream")]);
  expect(await failure(fromArrow(twice).count())).toMatchObject({ code: "INVALID_FILE" });
});

test("a column that claims more values than it holds is refused", async () => {
  const bytes = Buffer.from(await toArrow(Dataset.range(777)));
  const count = (n: bigint) => Buffer.from(BigInt64Array.of(n).buffer);
  for (let at = bytes.indexOf(count(777n)); at >= 0; at = bytes.indexOf(count(777n))) bytes.set(count(2n ** 30n), at);
  expect(await failure(fromArrow(bytes).count())).toMatchObject({ code: "INVALID_FILE" });
});

test("a decimal with a negative scale is refused by name", async () => {
  expect(await failure(fromArrow(pyarrow("negative-scale")).collect())).toMatchObject({
    code: "UNSUPPORTED",
    column: "coût",
  });
});
