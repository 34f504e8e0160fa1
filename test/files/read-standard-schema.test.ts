import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import { parseCsv, parseJson, type Reject, read } from "rowcast";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { failure, file, fresh, lines, parquet, rejectsIn, tree } from "./read-support.js";

const ORDERS = {
  Zod: z.object({
    sku: z.string().min(2),
    qty: z.int().default(1),
    price: z.number(),
    paid: z.boolean().nullable(),
    at: z.date().optional(),
    big: z.bigint(),
    tags: z.array(z.enum(["a", "b"])),
  }),
  Valibot: toStandardJsonSchema(
    v.object({
      sku: v.pipe(v.string(), v.minLength(2)),
      qty: v.optional(v.pipe(v.number(), v.integer()), 1),
      price: v.number(),
      paid: v.nullable(v.boolean()),
      at: v.optional(v.date()),
      big: v.bigint(),
      tags: v.array(v.picklist(["a", "b"])),
    }),
  ),
  ArkType: type({
    sku: "string >= 2",
    qty: "number.integer = 1",
    price: "number",
    paid: "boolean | null",
    "at?": "Date",
    big: "bigint",
    tags: "('a' | 'b')[]",
  }),
};
const TEXTS = {
  csv: `SKU;Qty;Price;Paid;At;Big;Tags
007;2;1,5;ja;31.05.2024 13:05;9007199254740993;["a"]
bolt;;2;;;1;[]
x;1;1;;;1;[]
pin;1;1;;;1;["c"]
cap;1;;;;1;[]
`,
  json: `
{"sku":"007","qty":2,"price":1.5,"paid":true,"at":"2024-05-31T13:05:00Z","big":9007199254740993,"tags":["a"]}
{"sku":"bolt","price":2,"paid":null,"big":1,"tags":[]}
{"sku":"x","price":1,"paid":null,"big":1,"tags":[]}
{"sku":"pin","price":1,"paid":null,"big":1,"tags":["c"]}
{"sku":"cap","paid":null,"big":1,"tags":[]}`,
};
const GOOD = [
  {
    sku: "007",
    qty: 2,
    price: 1.5,
    paid: true,
    at: new Date("2024-05-31T13:05Z"),
    big: 9007199254740993n,
    tags: ["a"],
  },
  { sku: "bolt", qty: 1, price: 2, paid: null, at: null, big: 1n, tags: [] },
];

describe.each(Object.entries(ORDERS))("%s", (_, Order) => {
  test.each(["csv", "json"] as const)("gives the column types of %s, and then checks each row", async (format) => {
    const parse = format === "csv" ? parseCsv : parseJson;
    const bad: unknown[] = [];
    const options = { rejects: ({ line, column, value }: Reject) => void bad.push([line, column, value]) };
    for (const rows of [parse(TEXTS[format], Order, options), read[format](file(TEXTS[format]), Order, options)]) {
      expect(await rows.collect()).toEqual(GOOD);
      expect(bad.splice(0)).toEqual([
        [4, "sku", "x"],
        [5, "tags[0]", "c"],
        [6, "price", null],
      ]);
    }
    const path = file(TEXTS[format]);
    expect(await failure(read[format](path, Order).count())).toMatchObject({
      code: "INVALID_VALUE",
      file: path,
      line: 4,
    });
  });

  test("a file with no rows has its columns", async () => {
    const output = fresh("orders.parquet");
    await read.csv(file("sku,price,paid,big,tags\n"), Order).write.parquet(output);
    expect(await read.parquet(output, "qty BIGINT NOT NULL, price DOUBLE NOT NULL").count()).toBe(0);
  });
});

const Line = z.object({ sku: z.string(), qty: z.number().positive() });

test("the rows are the schema's output, and it sees each row once", async () => {
  let calls = 0;
  const Priced = Line.transform(({ sku, qty }) => ({ code: sku.toUpperCase(), total: qty * 2, call: ++calls }));
  const rows = read.csv(file(`sku,qty\n${lines(3000, (i) => `n${i},${i < 2999 ? 1 : 0.25}`)}`), Priced);
  expect(await rows.where("total < 1").collect()).toEqual([{ code: "N2999", total: 0.5, call: 3000 }]);
  expect(calls).toBe(3000);
});

test("a field may parse its own text", () => {
  const Own = z.object({
    n: z.coerce.number(),
    tags: z.string().transform((text) => text.split("|")),
    on: z.stringbool(),
    day: z.iso.date(),
    at: z.iso.datetime(),
    when: z.coerce.date(),
    size: z.preprocess((text) => Number.parseInt(String(text), 10), z.number()),
  });
  const text = "n,tags,on,day,at,when,size\n5,a|b,yes,31.05.2024,2024-05-31T13:05:00Z,2024-05-31,12 kg\n";
  expect(parseCsv(text, Own).toArray()).toEqual([
    {
      n: 5,
      tags: ["a", "b"],
      on: true,
      day: "2024-05-31",
      at: "2024-05-31T13:05:00Z",
      when: new Date("2024-05-31"),
      size: 12,
    },
  ]);
});

test("a number that may be a word instead needs no coerce either", () => {
  const Stock = z.object({ qty: z.union([z.number(), z.literal("none")]) });
  expect(parseCsv("qty\n5\nnone\n", Stock).toArray()).toEqual([{ qty: 5 }, { qty: "none" }]);
});

test("a default serves a key or a column that is absent, but not a null that is allowed", () => {
  const Noted = z.object({ n: z.int().nullable(), note: z.string().nullable().default("none") });
  expect(parseJson('{}\n{"note":null}', Noted).toArray()).toEqual([
    { n: null, note: "none" },
    { n: null, note: null },
  ]);
  expect(parseCsv("n\n1", Noted).toArray()).toEqual([{ n: 1, note: "none" }]);
  expect(parseCsv("n,note\n1,", Noted).toArray()).toEqual([{ n: 1, note: null }]);
});

test("an empty row is kept if the schema has room for it", () => {
  const Defaulted = z.object({ sku: z.string().nullable(), qty: z.int().default(1) });
  expect(parseCsv("sku,qty\n,\n", Defaulted).toArray()).toEqual([{ sku: null, qty: 1 }]);
  expect(parseCsv("sku,qty\n,\n", Line).toArray()).toEqual([]);
});

test("the reads of one action may share a rejects file, which the next action writes anew", async () => {
  const [rejects, { signal }] = [fresh("bad.jsonl"), new AbortController()];
  const input = (qty: string) => file(`sku,qty\nnut,${qty}\npin,1\n`);
  const all = read
    .csv(input("-1"), Line, { rejects })
    .union(
      read.csv(
        input("-2"),
        Line.transform((line) => line),
        { rejects },
      ),
    )
    .union(read.csv(input("x"), "sku STRING NOT NULL, qty DOUBLE NOT NULL", { rejects }));
  for (const options of [{}, { signal }, { signal }]) {
    await all.count(options);
    expect(
      rejectsIn(rejects)
        .map(({ value }) => value)
        .sort(),
    ).toEqual([-1, -2, "x"]);
  }
});

test("a tagged union has the columns of all its members", async () => {
  const Event = z.discriminatedUnion("kind", [
    z.strictObject({ kind: z.literal("sale"), qty: z.int() }),
    z.strictObject({ kind: z.literal("note"), text: z.string() }),
  ]);
  expect(await read.csv(file("kind,qty,text\nsale,2,\nnote,,hi\n"), Event).collect()).toEqual([
    { kind: "sale", qty: 2, text: null },
    { kind: "note", qty: null, text: "hi" },
  ]);
});

test("nested objects and records keep their defaults and keys", async () => {
  const Cart = z.object({
    who: z.object({ tier: z.string().default("new") }),
    sizes: z.record(z.string(), z.number()),
  });
  const text = '{"who":{},"sizes":{"s":1}}\n{"who":{"tier":"gold"},"sizes":{"m":2}}';
  const expected = [
    { who: { tier: "new" }, sizes: { s: 1 } },
    { who: { tier: "gold" }, sizes: { m: 2 } },
  ];
  expect(parseJson(text, Cart).toArray()).toMatchObject(expected);
  expect(await read.json(file(text), Cart).collect()).toMatchObject(expected);
});

test("a check of the whole row has no column", () => {
  const bad: Reject[] = [];
  const Cheap = Line.refine(({ qty }) => qty < 5, "Too many");
  parseCsv("sku,qty\nnut,9\n", Cheap, { rejects: (reject) => void bad.push(reject) }).toArray();
  expect(bad).toMatchObject([{ line: 2, column: null, reason: expect.stringContaining("Too many") }]);
});

test("folders, fileColumn and uploads work as with any schema", async () => {
  const root = tree({ "sku=nut/0.csv": "qty\n2\n" });
  expect(await read.csv([root, new File(["sku,qty\npin,1"], "up")], Line, { fileColumn: "from" }).collect()).toEqual([
    { sku: "nut", qty: 2, from: `${root}/sku=nut/0.csv` },
    { sku: "pin", qty: 1, from: "up" },
  ]);
});

test("in Parquet, the line is the row's number", async () => {
  const bad: number[] = [];
  const path = await parquet("FROM (VALUES ('a', 1), ('b', -1), (NULL, 2), ('d', 3)) AS t(sku, qty)");
  const rows = await read.parquet(path, Line, { rejects: ({ line }) => void bad.push(line) }).collect();
  expect([rows.map(({ sku }) => sku), bad]).toEqual([
    ["a", "d"],
    [2, 3],
  ]);
});

test("a dataset that is used twice reports each bad row once", async () => {
  const bad: number[] = [];
  const rows = read.csv(file("sku,qty\nnut,2\npin,0\n"), Line, { rejects: ({ line }) => void bad.push(line) });
  expect([await rows.union(rows).count(), bad]).toEqual([2, [3]]);
});

test("a job may not overwrite an input whose other columns the schema leaves out", async () => {
  for (const Partial of [Line, Line.transform((line) => line)]) {
    const path = file("sku,qty,note\nnut,2,keep\n");
    expect((await failure(read.csv(path, Partial).write.csv(path, { mode: "overwrite" }))).message).toContain("note");
  }
});

test("what cannot give column types is refused, with the way out", async () => {
  expect(() => parseCsv("n\n1", v.object({ n: v.number() }))).toThrow(/toStandardJsonSchema/);
  expect(() => parseCsv("n\n1", z.string())).toThrow(/an object with named fields/);
  expect(() =>
    parseCsv(
      "sku,qty\na,1",
      Line.refine(async () => true),
    ).toArray(),
  ).toThrow(/synchronously/);
  expect((await failure(read.csv(file("sku\nnut\n"), Line).count())).code).toBe("MISSING_COLUMN");
});
