import { read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { jsonRowDecoder } from "../../src/formats/json/decoder.js";
import { fieldsOf } from "../../src/schema/declare.js";
import { failure, file, fresh, lines, rejectsIn, tree } from "./read-support.js";

const Order = schema({ item: t.string, qty: t.int, day: t.date, note: t.string.nullable() });
const ORDERS = [
  { item: "Café", qty: 2, day: "2024-02-03", note: 'a "b" }' },
  { item: "Tea", qty: 3, day: "2024-11-28", note: null },
];
const LINES = lines(2, (i) => JSON.stringify(ORDERS[i]));
const ARRAY = JSON.stringify(ORDERS, null, 2);
const json = (content: string | Uint8Array) => file(content, "data.json");

describe("a file as people save it", () => {
  test.each<[string, string | Uint8Array]>([
    ["lines", LINES],
    ["an array", ARRAY],
    ["an array on one line", JSON.stringify(ORDERS)],
    ["indented objects", ORDERS.map((row) => JSON.stringify(row, null, 1)).join("\n")],
    ["byte-order mark", `\ufeff${LINES}`],
    ["UTF-16", Buffer.from(`\ufeff${ARRAY}`, "utf16le")],
    ["Windows-1252", Buffer.from(LINES, "latin1")],
    ["CR and blank lines", LINES.replaceAll("\n", "\r \r")],
    ["comments and trailing commas", `// made today\n${ARRAY.replace("null", "null, /* ] */").replace(/\n]/, ",]")}`],
    ["code fence", `\`\`\`json\n${LINES}\`\`\``],
    ["keys in another case", LINES.replace('"note"', '"Note "').replace('"qty"', '"QTY"')],
    ["a nullable key in another case", LINES.replace('"note"', '"NOTE"')],
    ["absent and further keys", LINES.replace('"note":null', '"more":[{}]')],
    ["numbers as text, and 3.0", LINES.replace(":2", ':"2"').replace(":3", ":3.0")],
    ["day first", LINES.replace("2024-02-03", "03/02/2024").replace("2024-11-28", "28/11/2024")],
  ])("%s", async (_, content) => {
    expect(await read.json(json(content), Order).collect()).toEqual(ORDERS);
  });

  test.each(["", "[]", "\n"])("%j has no rows", async (content) => {
    expect(await read.json(json(content), Order).collect()).toEqual([]);
    expect(await read.json(json(content)).count()).toBe(0);
  });
});

describe("values", () => {
  test("big integers and decimals are exact", async () => {
    const path = json('{"n":9007199254741001,"d":0.12345678901234567891}\n');
    const Exact = schema({ n: t.bigint, d: t.decimal(21, 20) });
    expect(await read.json(path, Exact).collect()).toEqual([{ n: 9007199254741001n, d: "0.12345678901234567891" }]);
    const error = await failure(read.json(path, schema({ n: t.long })).count());
    expect(error).toMatchObject({ code: "INVALID_VALUE", value: "9007199254741001" });
  });

  test("a fault inside a nested value has its path", async () => {
    const Cart = schema({ items: t.array(t.struct({ qty: t.int })) });
    const good = '{"items":[{"qty":1}]}\n';
    expect(await read.json(json(good), Cart).collect()).toEqual([{ items: [{ qty: 1 }] }]);
    const error = await failure(read.json(json(`${good}{"items":[{"qty":1},{"qty":1.5}]}`), Cart).count());
    expect(error).toMatchObject({ column: "items[1].qty", value: 1.5, line: 2 });
  });

  test("a map keeps the order of its keys", async () => {
    const { m } = await read.json(json('{"m":{"9":"a","1":null}}'), schema("m MAP<INT, STRING>")).first();
    expect([...(m as Map<number, unknown>)].flat()).toEqual([9, "a", 1, null]);
  });

  test("without a schema, every row has a say in the types", async () => {
    const path = json(`${lines(3000, () => '{"a":1,"b":1,"c":[1]}')}{"a":1.5,"b":{"x":1.0},"d":{"e":true}}\n`);
    const rows = await read.json(path).collect();
    expect([rows[0], rows[3000]]).toEqual([
      { a: 1, b: "1", c: [1], d: null },
      { a: 1.5, b: '{"x":1.0}', c: null, d: { e: true } },
    ]);
  });

  test("folders give columns", async () => {
    const root = tree({ "y=2023/a.json": '{"n":1}\n', "y=2024/a.json": '{"n":2}\n', "y=2025/a.json": '[{"n":3}]' });
    expect(await read.json(root).collect()).toEqual([1, 2, 3].map((n) => ({ n, y: 2022 + n })));
  });

  test("one message is checked by the same rules", () => {
    const decode = jsonRowDecoder(fieldsOf("n INT NOT NULL"));
    expect(decode('{"N":"4","x":1}')).toEqual({ n: 4 });
    expect(decode("{}")).toMatchObject({ code: "NULL_VALUE", column: "n" });
    expect(decode("{")).toMatchObject({ code: "MALFORMED_ROW", value: "{" });
  });
});

describe("bad input", () => {
  const One = schema({ n: t.int });

  test("a broken line spoils no other", async () => {
    const rejects = fresh("bad.jsonl");
    const path = json('{"n":\n{"n":1}\n\n[1]\nnull\n{"n":true}\n{"n":2} x\n{"n":3}\n');
    expect(await read.json(path, One, { rejects }).collect()).toEqual([{ n: 1 }, { n: 3 }]);
    expect(rejectsIn(rejects).map(({ line }) => line)).toEqual([1, 4, 5, 6, 7]);
  });

  test("in an array, a row's line is where it starts", async () => {
    const error = await failure(read.json(json('[\n {\n "n": 1\n },\n {\n "n": "x"\n }\n]'), One).count());
    expect(error).toMatchObject({ line: 5, column: "n", value: "x" });
  });

  test.each(['[{"n":1},{"n"', '[{"n":1},'])("%j is cut short", async (content) => {
    const dataset = read.json(json(content), One, { rejects: fresh("bad.jsonl") });
    expect((await failure(dataset.count())).code).toBe("INVALID_FILE");
  });

  test.each(["", "["])("deep nesting is refused after %j", async (start) => {
    const path = json(`${start}{"n":1,"deep":${"[".repeat(200_000)}${"]".repeat(200_000)}}\n`);
    expect((await failure(read.json(path, One).count())).code).toBe("LIMIT_EXCEEDED");
    expect((await failure(read.json(path).count())).code).toBe("LIMIT_EXCEEDED");
  });

  test("a large file stays with DuckDB's reader, and is checked to its end", async () => {
    const body = lines(30_000, (i) => `{"n":${i}}`);
    expect(await read.json(json(body), One).explainString()).toMatch(/read_ndjson/i);
    expect(await failure(read.json(json(`${body}{"n":0.5}\n`), One).count())).toMatchObject({ line: 30_001 });
  });
});

test("the schema of a read without one takes its mixed values, where a declared string does not", async () => {
  const path = file('{"a":1,"b":{},"c":[1,{"x":"é"}]}\n{"a":{"n": 1.50},"b":{},"c":[]}\n');
  expect(await read.json(path, await read.json(path).schema()).collect()).toEqual([
    { a: "1", b: "{}", c: ["1", '{"x":"é"}'] },
    { a: '{"n":1.50}', b: "{}", c: [] },
  ]);
  expect(await failure(read.json(path, "a STRING").collect())).toMatchObject({ line: 2, column: "a" });
});

test("an overwrite of its input may not drop the fields of objects that lie among rejected values", async () => {
  const root = tree({ "part-0.json": '{"s":{"a":1,"b":2}}\n{"s":"none"}\n' });
  const rows = read.json(root, "s STRUCT<a: INT>", { rejects: () => {} });
  const error = await failure(rows.write.json(root, { mode: "overwrite" }));
  expect(error).toMatchObject({ code: "UNDECLARED_COLUMNS", column: "s.*" });
});

test("an overwrite of its input may not turn objects into strings", async () => {
  const root = tree({ "part-0.json": '{"id":1,"s":{"any":2}}\n{"id":2,"s":{"any":{"x":3}}}\n' });
  const error = await failure(read.json(root).write.json(root, { mode: "overwrite" }));
  expect(error).toMatchObject({ code: "UNDECLARED_COLUMNS", column: "s" });
  expect(await read.json(root).write.json(root, { mode: "overwrite", dropUndeclared: true })).toEqual({ rows: 2 });
});
