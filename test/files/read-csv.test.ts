import { gzipSync } from "node:zlib";
import { read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { failure, file, fresh, lines, rejectsIn, tree } from "./read-support.js";

const Order = schema({ id: t.string, item: t.string, qty: t.int, price: t.double, day: t.date });
const ORDERS = [
  { id: "007", item: "Café crème", qty: 1200, price: 1234.5, day: "2024-02-03" },
  { id: "A2", item: "Müsli", qty: 3, price: -0.99, day: "2024-11-28" },
];
const CLEAN = "id,item,qty,price,day\n007,Café crème,1200,1234.5,2024-02-03\nA2,Müsli,3,-0.99,2024-11-28\n";
const SEMICOLONS = CLEAN.replaceAll(",", ";");
const days = (first: string, second: string) => CLEAN.replace("2024-02-03", first).replace("2024-11-28", second);
const prices = (first: string, second: string) => CLEAN.replace("1234.5", first).replace("-0.99", second);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("a file as people save it", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16 with tabs", utf16(`\ufeff${CLEAN.replaceAll(",", "\t")}`)],
    ["UTF-16, big-endian", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16 with no mark", utf16(CLEAN)],
    ["Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["gzip under a plain name", gzipSync(CLEAN)],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["CR CR LF", CLEAN.replaceAll("\n", "\r\r\n")],
    ["mixed line ends", CLEAN.replace("\n", "\r\n")],
    ["no last line end", CLEAN.trimEnd()],
    ["empty rows", `\n${CLEAN.replace("\nA2", "\n\n  \n,,,,\nA2")},,,,\n\n`],
    ["pipes", CLEAN.replaceAll(",", "|")],
    ["decimal commas", SEMICOLONS.replaceAll(".", ",")],
    ["thousands points", SEMICOLONS.replace("1200;1234.5", "1.200;1.234,5").replace("0.99", "0,99")],
    ["thousands spaces", SEMICOLONS.replace("1200;1234.5", "1\u00a0200;1\u202f234,5").replace("0.99", "0,99")],
    ["thousands commas", CLEAN.replace("1200,1234.5", '"1,200","1,234.5"')],
    ["sep= line", `sep=;\n${SEMICOLONS}`],
    ["title", `Orders of May,,,,\n,,,,\n${CLEAN}`],
    ["export details", `# Exported: 2024-05-01\nShop: A, B\n${SEMICOLONS}`],
    ["code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["header in capitals, with spaces", CLEAN.replace("id,item,qty", " ID ,Item ,QTY")],
    ["columns reversed", CLEAN.replace(/.+/g, (line) => line.split(",").reverse().join())],
    ["a further column", CLEAN.replace(/.+/g, "x,$&")],
    ["trailing delimiter", CLEAN.replaceAll("\n", ",\n")],
    ["space after the delimiter", CLEAN.replaceAll(",", ", ")],
    ["all quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["exponents and 3.0", prices("1.2345E+03", "-9.9e-1").replace(",3,", ",3.0,")],
    ["currency and brackets", prices('"$$1,234.50"', "($$0.99)")],
    ["other minus signs", prices("１２３４．５", "0.99-")],
    ["day first, shown by a later row", days("03/02/2024", "28/11/2024")],
    ["month first", days("2/3/2024", "11/28/2024")],
    ["dotted dates", days("03.02.2024", "28.11.2024")],
    ["month names", days("3 Feb 2024", '"November 28, 2024"')],
    ["year first", days("2024/02/03", "2024-11-28 00:00:00")],
    ["serial dates", days("45325", "45624")],
  ])("%s", async (_, content) => {
    expect(await read.csv(file(content), Order).collect()).toEqual(ORDERS);
  });

  test.each([
    `Orders,,\n,,\na,b,c\n1,2,3\n`,
    `Orders\n\na;b;c\n1;2;3\n`,
    `# made today\na\tb\tc\n1\t2\t3\n`,
    "a,b,c,\n1,2,3,\n",
  ])("without a schema: %j", async (content) => {
    expect(await read.csv(file(content)).collect()).toEqual([{ a: "1", b: "2", c: "3" }]);
  });

  test.each(["dd/MM/yyyy", "dd/MM/yyyy HH:mm"])("the dateFormat %s serves dates and timestamps", async (dateFormat) => {
    const dataset = read.csv(file("a,b\n03/04/2024 17:05,03/04/2024\n"), schema("a TIMESTAMP, b DATE"), { dateFormat });
    expect(await dataset.first()).toEqual({ a: new Date("2024-04-03T17:05Z"), b: "2024-04-03" });
  });

  test("booleans and timestamps", async () => {
    const content = "ok,at\nTRUE,2024-01-02T03:04:05+02:00\nno,2024-01-02 1:04 PM\n1,2024-01-02\n";
    expect(await read.csv(file(content), schema({ ok: t.boolean, at: t.timestamp })).collect()).toEqual([
      { ok: true, at: new Date("2024-01-02T01:04:05Z") },
      { ok: false, at: new Date("2024-01-02T13:04:00Z") },
      { ok: true, at: new Date("2024-01-02T00:00:00Z") },
    ]);
  });
});

describe("what is ambiguous is refused, and the named option settles it", () => {
  const czech = Buffer.from("v\nDvo\xf8\xe1k\n", "latin1");
  test.each<[string, string | Uint8Array, any, object, unknown]>([
    ["day or month", "v\n01/02/2024\n", t.date, { dateFormat: "dd/MM/yyyy" }, "2024-02-01"],
    ["both orders", "v\n01/02/2024\n13/02/2024\n02/13/2024\n", t.date, { dateFormat: "MM/dd/yyyy" }, "2024-01-02"],
    ["short year", "v\n15-Jan-24\n", t.date, { dateFormat: "d-MMM-yy" }, "2024-01-15"],
    ["1.234 beside semicolons", "v;w\n1.234;x\n", t.double, { decimal: "," }, 1234],
    ["1,234", 'v,w\n"1,234",x\n', t.double, { decimal: "," }, 1.234],
    ["Czech", czech, t.string, { encoding: "windows-1250" }, "Dvořák"],
    ["Polish", Buffer.from("v\nWa\xb3\xeasa\n", "latin1"), t.string, { encoding: "cp1250" }, "Wałęsa"],
    ["Turkish", Buffer.from("v\nY\xfdlmaz\n", "latin1"), t.string, { encoding: "windows-1254" }, "Yılmaz"],
    ["Russian", Buffer.from("v\n\xe4\xe0\n", "latin1"), t.string, { encoding: "windows-1251" }, "да"],
    ["Chinese", Buffer.from("v\n\xd6\xd0\xce\xc4\n", "latin1"), t.string, { encoding: "gbk" }, "中文"],
    ["a word for null", "v\nN/A\n", t.int.nullable(), { nullValue: "N/A" }, null],
  ])("%s", async (_, content, type, options, value) => {
    const [path, One] = [file(content), schema({ v: type })];
    const error = await failure(read.csv(path, One).count());
    expect(error).toMatchObject({ file: path, line: 2 });
    expect(error.message).toContain(`${Object.keys(options)[0]} option`);
    expect(await read.csv(path, One, { ...options, rejects: fresh("bad") }).first()).toEqual({ v: value });
  });

  test("the evidence may come 30,000 rows later", async () => {
    const path = file(`v\n${lines(30_000, () => "01/02/2024")}02/13/2024\n`);
    expect(await read.csv(path, schema({ v: t.date })).first()).toEqual({ v: "2024-01-02" });
  });

  test("Western text in Windows-1252 needs no option", async () => {
    const path = file(Buffer.from("v\nS\xf8ren\nS\xe3o Jo\xe3o\nEspa\xf1a\n5 \x80 \x96 it\x92s\n", "latin1"));
    expect((await read.csv(path).collect()).map(({ v }) => v)).toEqual(["Søren", "São João", "España", "5 € – it’s"]);
  });
});

describe("inputs that hurt users of other libraries", () => {
  test("digits in a text column stay text", async () => {
    const values = ["00420", ...Array.from({ length: 50_000 }, (_, i) => String(i + 10_000)), "X9"];
    const path = file(`code\n${values.join("\n")}\n`);
    expect((await read.csv(path).collect()).map(({ code }) => code)).toEqual(values);
  });

  test("a semicolon in a file of one column", async () => {
    const path = file("memo\nhello\ntea;milk\n");
    const rows = [{ memo: "hello" }, { memo: "tea;milk" }];
    expect(await read.csv(path).collect()).toEqual(rows);
    expect(await read.csv(path, schema({ memo: t.string })).collect()).toEqual(rows);
  });

  test.each(["p,q\n1,2,3\n", "p,q\n1,2,3\n4,5,6\n7,8,9\n", "p,q\n1\n", "p\nx,y,z\nu,v,w\n"])(
    "a row of another width: %j",
    async (content) => {
      const path = file(content);
      for (const dataset of [read.csv(path), read.csv(path, schema("p STRING"))])
        expect(await failure(dataset.count())).toMatchObject({ code: "MALFORMED_ROW", file: path, line: 2 });
    },
  );

  test.each(["1.5", "1_000", "0x10", "2147483648", "1e-1", "12 kg"])("%s is no int", async (value) => {
    const error = await failure(read.csv(file(`n\n1\n${value}\n`), schema({ n: t.int })).collect());
    expect(error).toMatchObject({ code: "INVALID_VALUE", column: "n", value, line: 3 });
  });

  test("a first quoted field after 100,000 rows", async () => {
    const path = file(`a,b\n${lines(100_000, (i) => `${i},x`)}7,"one, ""two""\nthree"\n`);
    expect(await read.csv(path).offset(100_000).collect()).toEqual([{ a: "7", b: 'one, "two"\nthree' }]);
  });

  test("a header and no rows", async () => {
    const empty = read.csv(file("id,item,qty,price,day\n"), Order);
    expect(await empty.collect()).toEqual([]);
    expect(await empty.schemaString()).toContain("qty: integer (nullable = false)");
  });

  test("an integer past 2^53", async () => {
    const path = file("n\n9007199254741001\n");
    expect(await read.csv(path, schema({ n: t.bigint })).collect()).toEqual([{ n: 9007199254741001n }]);
    expect((await failure(read.csv(path, schema({ n: t.long })).collect())).message).toContain("t.bigint");
  });

  test("a decimal is never rounded", async () => {
    const Money = schema({ n: t.decimal(5, 2) });
    expect(await read.csv(file("n\n1.5\n2.500\n"), Money).collect()).toEqual([{ n: "1.50" }, { n: "2.50" }]);
    expect(await failure(read.csv(file("n\n1.005\n"), Money).collect())).toMatchObject({ value: "1.005" });
  });

  test("an empty cell is null, and an empty pair of quotes is text", async () => {
    const rows = await read.csv(file('a,b\n,""\n,\n null , pad \n')).collect();
    expect(rows).toEqual([
      { a: null, b: "" },
      { a: null, b: null },
      { a: " null ", b: " pad " },
    ]);
  });
});

describe("a large file", () => {
  const Pair = schema({ n: t.int, s: t.string });
  const body = `n,s\n${lines(60_000, (i) => `${i},row`)}`;

  test("stays with DuckDB's reader if it is clean", async () => {
    expect(await read.csv(file(body), Pair).explainString()).toMatch(/read_csv/i);
  });

  test("is checked in every row and column, whatever the later steps use", async () => {
    const dataset = read.csv(file(`${body}1.5,late\n`), Pair);
    const error = await failure(dataset.where("s = 'row'").select("s").count());
    expect(error).toMatchObject({ code: "INVALID_VALUE", column: "n", line: 60_002 });
  });

  test.each([" 7 ,late\n", "7,late\r\n", "   \n7,late\n"])("gives each row once if %j comes last", async (last) => {
    const rows = await read.csv(file(body + last), Pair).collect();
    expect(rows.every(({ n }, i) => n === (i < 60_000 ? i : 7))).toBe(true);
    expect(rows).toHaveLength(60_001);
  });

  test("keeps a last line that outgrows DuckDB's buffer", async () => {
    expect(await read.csv(file(`${body}7,${"y".repeat(34_000_000)}`), Pair).count()).toBe(60_001);
  });

  test("is refused if its gzip is cut short", async () => {
    const packed = gzipSync(`s\n${lines(100_000, (i) => String((i * 2654435761) % 2 ** 32))}`);
    for (const cut of [4, 1000]) {
      const path = file(packed.subarray(0, -cut), "data.csv.gz");
      expect(await failure(read.csv(path).count())).toMatchObject({ code: "INVALID_FILE", file: path });
    }
  });
});

describe("rejects", () => {
  test("accounts for every row, with its true line", async () => {
    const path = file('Title\n\nn,s\n1,"two\nlines"\n\nx,a\n2,\n3,b,c\n4,"open\n5,"ok"\n6,"z"z\n');
    const rejects = fresh("bad.jsonl");
    const dataset = read.csv(path, schema({ n: t.int, s: t.string }), { rejects });
    expect((await dataset.collect()).map(({ n }) => n)).toEqual([1, 5]);
    const reason = expect.any(String);
    const expected = [
      { file: path, line: 7, column: "n", value: "x", reason },
      { file: path, line: 8, column: "s", value: null, reason },
      { file: path, line: 9, column: null, value: "3,b,c", reason },
      { file: path, line: 10, column: null, value: '4,"open', reason },
      { file: path, line: 12, column: null, value: '6,"z"z', reason },
    ];
    expect(rejectsIn(rejects)).toEqual(expected);
    expect(await dataset.union(dataset.limit(9)).count()).toBe(4);
    expect(rejectsIn(rejects)).toEqual(expected);
  });

  test("is emptied by a clean pass, and is never an input", async () => {
    const [path, rejects] = [file("n\n1\n"), file("old\n", "bad.jsonl")];
    await read.csv(path, undefined, { rejects }).count();
    expect(rejectsIn(rejects)).toEqual([]);
    expect((await failure(read.csv(path, undefined, { rejects: path }).count())).code).toBe("INVALID_ARGUMENT");
    expect(await read.csv(path).count()).toBe(1);
  });
});

test.each([
  ["15-Jan-24", "2024-01-15"],
  ["1/15/24", "2024-01-15"],
  ["15.01.24", "2024-01-15"],
])("the dateFormat that the error offers for %s reads it", async (text, day) => {
  const [path, Day] = [file(`day\n${text}\n`), schema({ day: t.date })];
  const { message } = await failure(read.csv(path, Day).count());
  const dateFormat = /such as "(.*?)"/.exec(message)![1];
  expect(await read.csv(path, Day, { dateFormat }).collect()).toEqual([{ day }]);
});

test("yes and no in other words", async () => {
  const rows = await read.csv(file("ok\nJa\nnein\nOUI\nNão\non\noff\n"), schema({ ok: t.boolean })).collect();
  expect(rows.map(({ ok }) => ok)).toEqual([true, false, true, false, true, false]);
});

describe("headers and files", () => {
  test("a declared column must be there, even if it is nullable", async () => {
    const error = await failure(read.csv(file("name,quantty\na,1\n"), schema("name STRING, quantity INT")).count());
    expect(error).toMatchObject({ code: "MISSING_COLUMN", column: "quantity" });
    expect(error.message).toContain('Did you mean "quantty"?');
  });

  test("a row of data is not taken for the header", async () => {
    const dataset = read.csv(file("key,kind\na,b\nname,text\nc,d\n"), schema({ name: t.string }));
    expect((await failure(dataset.count())).code).toBe("MISSING_COLUMN");
  });

  test("repeated and empty names", async () => {
    const path = file(",a,A,__proto__\n1,2,3,4\n");
    expect(Object.keys(await read.csv(path).first())).toEqual(["_c0", "a1", "A2", "__proto__"]);
    expect((await failure(read.csv(file("a,a\n1,2\n"), schema("a INT")).count())).code).toBe("DUPLICATE_COLUMN");
  });

  test.each(['"x, y",a\n1, pad \n', "a,\n pad ,\n"])("the header of %j is no sign of padding", async (content) => {
    expect(await read.csv(file(content), schema("a STRING")).first()).toEqual({ a: " pad " });
  });

  test("header, skip and delimiter", async () => {
    const path = file('a "title\n1::x\n2::y\n');
    const options = { header: false, skip: 1, delimiter: "::" };
    expect(await read.csv(path, schema("n INT, s STRING"), options).first()).toEqual({ n: 1, s: "x" });
    expect(await read.csv(path, undefined, options).first()).toEqual({ _c0: "1", _c1: "x" });
  });

  test("files of several dialects keep their order and get their folders' values", async () => {
    const root = tree({
      "k=1/a.csv": "n,s\n1,a\n",
      "k=2/[b]*'.csv": "n,s\n2,b\n",
      "k=3/c.csv": "S;N\nc;3,0\n",
      "k=4/d.csv": "",
      "k=__HIVE_DEFAULT_PARTITION__/e.csv.gz": gzipSync("s,n\ne,4\n"),
      _SUCCESS: "",
    });
    expect(await read.csv(root, schema("n INT, s STRING, k INT")).collect()).toEqual([
      { n: 1, s: "a", k: 1 },
      { n: 2, s: "b", k: 2 },
      { n: 3, s: "c", k: 3 },
      { n: 4, s: "e", k: null },
    ]);
  });

  test.each<[string, string | Uint8Array, string]>([
    ["an empty file", "", "INVALID_FILE"],
    ["a workbook", "PK\x03\x04....", "INVALID_FILE"],
    ["UTF-8 with a stray byte", Buffer.concat([Buffer.from("a\né"), Buffer.of(0xff, 10)]), "INVALID_ENCODING"],
    ["too many cells", `a\n${",".repeat(30_000)}x\n`, "LIMIT_EXCEEDED"],
  ])("%s is refused", async (_, content, code) => {
    expect((await failure(read.csv(file(content)).count())).code).toBe(code);
  });

  test("a long cell is read, and one past the limit refused", async () => {
    const cell = (length: number) => file(gzipSync(`a,b\n1,2\n3,"${"x".repeat(length)}"\n`, { level: 1 }));
    expect((await read.csv(cell(3_000_000)).collect())[1].b).toHaveLength(3_000_000);
    expect(await failure(read.csv(cell(68_000_000)).count())).toMatchObject({ code: "LIMIT_EXCEEDED", line: 3 });
  });
});

test("years or months may head the columns under a title, but a row of data may not", async () => {
  expect(await read.csv(file("Sales,,\n,,\nregion,2023,2024\nnorth,1,2\n")).collect()).toEqual([
    { region: "north", 2023: "1", 2024: "2" },
  ]);
  expect(await read.csv(file("Sales\nregion,2024-01,2024-02\nnorth,1,2\n")).columns()).toEqual([
    "region",
    "2024-01",
    "2024-02",
  ]);
  expect(await read.csv(file("name,,\nAnn,1990,2020\nBob,1985,2001\n")).count()).toBe(2);
});
