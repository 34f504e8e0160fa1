import { gzipSync } from "node:zlib";
import { parseCsv, parseJson, type Reject, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { lines } from "./read-support.js";

const Sale = schema({ id: t.string, price: t.decimal(8, 2), day: t.date });
const SALES = [
  { id: "007", price: "1234.50", day: "2024-05-01" },
  { id: "Müller", price: "4.25", day: "2024-05-31" },
];
const failing = (code: string, more = {}) => expect.objectContaining({ code, ...more });

describe("parseCsv", () => {
  const TEXT = "Sales of May\r\n\r\nID;Price;Day\r\n007;1.234,5;01.05.2024\r\nMüller;4,25;31.05.2024";

  test.each([
    ["text", TEXT],
    ["text with a byte-order mark", `\ufeff${TEXT}`],
    ["UTF-8", new TextEncoder().encode(TEXT).buffer],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["Windows-1252", Buffer.from(TEXT, "latin1")],
  ])("detects the dialect and spellings of %s", (_, input) => {
    expect(parseCsv(input, Sale).toArray()).toEqual(SALES);
  });

  test("without a schema every column is text, until as declares them", () => {
    expect(parseCsv("a,,a\n1,2,\n").toArray()).toEqual([{ a0: "1", _c1: "2", a2: null }]);
    expect(parseCsv(TEXT).as(Sale).toArray()).toEqual(SALES);
  });

  test("takes the options of read.csv", () => {
    const options = {
      header: false,
      delimiter: "::",
      skip: 1,
      nullValue: "-",
      dateFormat: "d/M/yy HH:mm",
      timeZone: "Asia/Tokyo",
    };
    expect(parseCsv("x\n-::1/2/24 09:00\n", "n INT, at TIMESTAMP", options).toArray()).toEqual([
      { n: null, at: new Date("2024-02-01T00:00Z") },
    ]);
  });

  test("a late row settles an early one, and quoted line breaks count", () => {
    const text = `note,day\n${lines(12_000, () => '"🔩\r\n",01/02/2024')}x,13/02/2024\ny,never\n`;
    const bad: number[] = [];
    const rows = parseCsv(text, "note STRING, day DATE", { rejects: ({ line }) => void bad.push(line) }).toArray();
    expect(rows.slice(0, -1)).toEqual(new Array(12_000).fill({ note: "🔩\r\n", day: "2024-02-01" }));
    expect(bad).toEqual([24_003]);
  });

  test("the text is parsed once, so each bad row is reported once", () => {
    const bad: Reject[] = [];
    const rows = parseCsv("n\n1\nx\n", "n INT", { rejects: (reject) => void bad.push(reject) });
    expect([rows.toArray(), rows.toArray()]).toEqual([[{ n: 1 }], [{ n: 1 }]]);
    expect(bad).toEqual([{ file: "<text>", line: 3, column: "n", value: "x", reason: '"x" is not a valid int.' }]);
  });

  test("says what is wrong", () => {
    expect(() => parseCsv("n\n1\nx\n", "n INT").toArray()).toThrow(failing("INVALID_VALUE", { line: 3, column: "n" }));
    expect(() => parseCsv("m\n1\n", "n INT").toArray()).toThrow(failing("MISSING_COLUMN"));
    expect(() => parseCsv("", "n INT").toArray()).toThrow(/is empty/);
    expect(() => parseCsv(gzipSync("n\n1\n")).toArray()).toThrow(/gzip/);
    expect(() => parseCsv(new Blob(["n"]) as never)).toThrow(/text or bytes/);
    expect(() => parseCsv("n", undefined, { rejects: "bad.jsonl" as never })).toThrow(/rejects.*function/);
    expect(parseCsv("n\n", "n INT").toArray()).toEqual([]);
  });
});

describe("parseJson", () => {
  test.each([
    ["JSON Lines", SALES.map((sale) => JSON.stringify(sale)).join("\n")],
    ["an array", JSON.stringify(SALES)],
    ["indented objects", SALES.map((sale) => JSON.stringify(sale, null, 2)).join("\n")],
    ["bytes", Buffer.from(JSON.stringify(SALES))],
  ])("reads %s", (_, input) => {
    expect(parseJson(input, Sale).toArray()).toEqual(SALES);
  });

  test("learns types from every row, and keeps every digit", () => {
    expect(parseJson('{"n":1,"who":{"a":1}}\n{"n":9007199254740993,"who":{"b":"x"}}').toArray()).toEqual([
      { n: 1n, who: { a: 1, b: null } },
      { n: 9007199254740993n, who: { a: null, b: "x" } },
    ]);
  });

  test.each([
    '{"type":"FeatureCollection","features":[{"id":1},\n{"id":2}]}\n',
    '{"type":"FeatureCollection", "features": [\r\n{"id":1},\r\n{"id":2}\r\n]}',
    '{"type":"FeatureCollection","features":[{"id":1}\n,{"id":2}\n]}',
    '{\n"type": "FeatureCollection",\n"features": [\n{ "id": 1 },\n{ "id": 2 }\n]\n}\n',
  ])("an object may break its lines anywhere: %j", (text) => {
    const row = { type: "FeatureCollection", features: [{ id: 1 }, { id: 2 }] };
    expect(parseJson(`${text}\n${text}`).toArray()).toEqual([row, row]);
  });

  test("so may an object that is far longer than a chunk", () => {
    const text = `{"features":[${Array.from({ length: 20_000 }, (_, id) => `{"id":${id}}`).join(",\n")}]}`;
    expect(parseJson(text, "features ARRAY<STRUCT<id: INT>>").toArray()[0].features).toHaveLength(20_000);
  });

  test("a broken line spoils no other, but an array that is cut short is an error", () => {
    const bad: number[] = [];
    const rejects = ({ line }: Reject) => void bad.push(line);
    expect(parseJson('{"n":[1,\n{"n":2}\n{"n":3}\n', "n INT", { rejects }).toArray()).toEqual([{ n: 2 }, { n: 3 }]);
    expect(bad).toEqual([1]);
    expect(() => parseJson('[{"n":1},{"n":2}', "n INT", { rejects }).toArray()).toThrow(failing("INVALID_FILE"));
  });
});
