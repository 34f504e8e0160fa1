import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { deflateRawSync } from "node:zlib";
import { Dataset, type Reject, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { run } from "../../src/cli/run.js";
import { crc32 } from "../../src/files/crc32.js";
import { listFiles } from "../../src/files/listing.js";
import { Archive } from "../../src/formats/xlsx/archive.js";
import { Everything, everything, exactly } from "../servers/spark/support.js";
import { failure, file, fresh } from "./read-support.js";

const workbook = (name: string) => fileURLToPath(new URL(`fixtures/workbooks/${name}.xlsx`, import.meta.url));

const Order = schema(
  "id STRING NOT NULL, qty INT, price DECIMAL(9,2), day DATE, at TIMESTAMP, paid BOOLEAN, zip STRING",
);
const ORDERS = [
  {
    id: "007",
    qty: 2,
    price: "0.30",
    day: "2024-02-29",
    at: new Date("2024-03-31T23:59:59Z"),
    paid: true,
    zip: "00420",
  },
  { id: "#N/A", qty: 1, price: "1234.50", day: "1904-01-02", at: new Date("2024-04-01"), paid: false, zip: "98101" },
];

describe("reading", () => {
  test.each(["openpyxl", "openpyxl-1904", "openpyxl-iso", "libreoffice", "libreoffice-1904"])("%s", async (name) => {
    expect(await read.xlsx(workbook(name), Order).collect()).toEqual(ORDERS);
    const rows = await read.xlsx(workbook(name)).collect();
    expect(Object.keys(rows[0])).toEqual(["ID", "Qty", "Price", "Day", "At", "Paid", "Zip", "Note"]);
    expect(rows.map(Object.values)).toEqual([
      ["007", 2, 0.3, "2024-02-29", ORDERS[0].at, true, "00420", "São 😀 <&>"],
      ["#N/A", 1, 1234.5, "1904-01-02", ORDERS[1].at, false, "98101", " two\nlines "],
    ]);
  });

  test("rich text, escapes and the days around February 1900", async () => {
    expect(await read.xlsx(new Blob([readFileSync(workbook("xlsxwriter"))])).collect()).toEqual([
      { text: "plain bold", day: "1900-02-28" },
      { text: "bell\x07 _x0041_", day: "1900-03-01" },
    ]);
  });

  test("numbers have 15 digits, and the options of text leave them alone", async () => {
    const Row = schema("time STRING, span DOUBLE, large STRING, mixed STRING, typed DOUBLE");
    expect(await read.xlsx(workbook("libreoffice"), Row, { sheet: "other", decimal: "," }).collect()).toEqual([
      { time: "13:05:09", span: 1.5, large: "12345678901234600000", mixed: "1.234", typed: 1234.5 },
      { time: null, span: null, large: "1e-7", mixed: "x", typed: 1.234 },
    ]);
  });

  test("formulas give their results, and an error cell is a bad row", async () => {
    const bad: Reject[] = [];
    const options = { sheet: 2, nullValue: "#N/A", rejects: (reject: Reject) => void bad.push(reject) };
    const rows = await read.xlsx(workbook("libreoffice"), schema("result STRING"), options).collect();
    expect(rows).toEqual([{ result: "2" }, { result: null }, { result: "42" }]);
    expect(bad).toMatchObject([{ line: 3, column: "result", value: "#DIV/0!" }]);
    expect(bad[0].reason).toContain('B3 of the sheet "Formulas"');
  });

  test("a formula that was never computed is not null", async () => {
    const error = await failure(read.xlsx(workbook("openpyxl"), schema("result INT"), { sheet: "Formulas" }).count());
    expect(error).toMatchObject({ code: "INVALID_VALUE", line: 2, message: expect.stringContaining("no result") });
  });

  test("header, skip and timeZone", async () => {
    const path = workbook("openpyxl");
    expect(await read.xlsx(path, undefined, { header: false, skip: 3 }).select("_c1").collect()).toEqual([
      { _c1: "007" },
      { _c1: "#N/A" },
    ]);
    const local = read.xlsx(path, schema("at TIMESTAMP"), { skip: 2, timeZone: "Europe/Berlin" });
    expect(await local.first()).toEqual({ at: new Date("2024-03-31T21:59:59Z") });
  });

  test("a Standard Schema's fault names the cell", async () => {
    const error = await failure(
      read.xlsx(workbook("libreoffice"), z.object({ id: z.string(), qty: z.number().min(2) })).collect(),
    );
    expect(error).toMatchObject({ line: 6, column: "qty", message: expect.stringContaining("C6") });
  });

  test("bytes, a response and a stream are sources", async () => {
    const bytes = readFileSync(workbook("openpyxl"));
    for (const source of [bytes, new Response(bytes), new Blob([bytes]).stream()])
      expect(await read.xlsx(source, Order).collect()).toEqual(ORDERS);
  });

  test.each([
    [["show"], 0, "| 007|  2|"],
    [["infer"], 0, "Day: t.date,"],
    [["check", "--sheet", "Formulas", "--schema", "result STRING"], 1, 'B3 of the sheet "Formulas"'],
  ])("rowcast %s", async ([command, ...flags], status, expected) => {
    const printed: string[] = [];
    const print = (line: string) => void printed.push(line);
    expect(await run([command, workbook("libreoffice"), ...flags], { out: print, error: print })).toBe(status);
    expect(printed.join("\n")).toContain(expected);
  });

  test("what is missing is named", async () => {
    const path = workbook("openpyxl");
    expect((await failure(read.xlsx(path, Order, { sheet: "Formula" }).count())).message).toContain('"März & April"');
    expect(await failure(read.xlsx(path, schema("id STRING, size INT")).count())).toMatchObject({
      code: "MISSING_COLUMN",
      message: expect.stringContaining('"März & April"'),
    });
  });
});

/** A zip file whose one sheet has this XML. `declared` overrides what its directory says of the sheet. */
function withSheet(xml: string, declared: { size?: number; crc?: number } = {}, shared = ""): string {
  const link = (type: string, target: string) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const parts = Object.entries({
    "_rels/.rels": link("officeDocument", "book.xml"),
    "_rels/book.xml.rels": `<all>${link("worksheet", "/sheet.xml")}${link("sharedStrings", "text.xml")}</all>`,
    "text.xml": `<sst>${shared}</sst>`,
    "book.xml": '<workbook><sheet name="S" r:id="worksheet"/></workbook>',
    "sheet.xml": `<x:worksheet><x:sheetData><row><c t="str"><v>n</v></c></row>${xml}</x:sheetData></x:worksheet>`,
  });
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const [files, directory]: Buffer[][] = [[], []];
  for (const [name, text] of parts) {
    const [data, own] = [deflateRawSync(text), name === "sheet.xml" ? declared : {}];
    const sizes = words(own.crc ?? crc32(Buffer.from(text)), data.length, own.size ?? text.length, name.length);
    const header = Buffer.concat([words(20), Buffer.of(8, 0), words(0), sizes]);
    const offset = Buffer.concat(files).length;
    directory.push(words(0x02014b50), Buffer.of(20, 0), header, Buffer.alloc(10), words(offset), Buffer.from(name));
    files.push(words(0x04034b50), header, Buffer.from(name), data);
  }
  const [body, index] = [Buffer.concat(files), Buffer.concat(directory)];
  return file(
    Buffer.concat([
      body,
      index,
      words(0x06054b50, 0, parts.length * 0x10001, index.length, body.length),
      Buffer.alloc(2),
    ]),
    "made.xlsx",
  );
}

test("a title right above two columns is not their header", async () => {
  const cells = (...values: (string | number)[]) =>
    `<row>${values.map((value) => `<c${typeof value === "string" ? ' t="str"' : ""}><v>${value}</v></c>`).join("")}</row>`;
  expect(await read.xlsx(withSheet(cells("sku", "qty") + cells("nut", 2))).collect()).toEqual([{ sku: "nut", qty: 2 }]);
  expect(await read.xlsx(withSheet(cells("pin", 1) + cells("nut", 2))).count()).toBe(2);
  const report = withSheet(cells("Sales") + cells("region", 2023, 2024) + cells("north", 1, 2));
  expect(await read.xlsx(report).collect()).toEqual([{ region: "north", 2023: 1, 2024: 2 }]);
});

describe("limits and damage", () => {
  const row = "<row><c><v>1</v></c></row>";

  test("cells need no addresses", async () => {
    expect(await read.xlsx(withSheet(row.repeat(5000))).count()).toBe(5000);
  });

  test.each<[string, () => string, string]>([
    ["a sheet that unpacks to 2 GB", () => withSheet(row, { size: 2 ** 31 }), "LIMIT_EXCEEDED"],
    ["a sheet that is larger than it says", () => withSheet(row.repeat(5000), { size: 200 }), "INVALID_FILE"],
    ["an endless cell", () => withSheet(`<row><c t="str"><v>${"x".repeat(9 << 20)}</v></c></row>`), "LIMIT_EXCEEDED"],
    [
      "a long text that every cell refers to",
      () => withSheet('<row><c t="s"><v>0</v></c></row>'.repeat(300), {}, `<si><t>${"x".repeat(4 << 20)}</t></si>`),
      "LIMIT_EXCEEDED",
    ],
    ["a row past the last", () => withSheet('<row r="1048577"/>'), "LIMIT_EXCEEDED"],
    ["a column past the last", () => withSheet('<row><c r="XFE2"><v>1</v></c></row>'), "LIMIT_EXCEEDED"],
    ["a wrong checksum", () => withSheet(row, { crc: 1 }), "INVALID_FILE"],
    ["a shared text that is missing", () => withSheet('<row><c t="s"><v>0</v></c></row>'), "INVALID_FILE"],
    [
      "a file that is cut short",
      () => file(readFileSync(workbook("openpyxl")).subarray(0, -30), "a.xlsx"),
      "INVALID_FILE",
    ],
    ["CSV", () => file("n\n1\n", "a.xlsx"), "INVALID_FILE"],
  ])("%s is refused", async (_, make, code) => {
    const path = make();
    expect(await failure(read.xlsx(path, schema("n STRING")).count())).toMatchObject({ code, file: path });
  });
});

describe("writing", () => {
  test("every type comes back, doubles with 15 digits", async () => {
    const path = fresh("all.xlsx");
    expect(await Dataset.from(everything, Everything).write.xlsx(path)).toEqual({ rows: everything.length });
    const rounded = (everything as { double: number | null }[]).map((row) => ({
      ...row,
      double: row.double === 0 ? 0 : row.double,
    }));
    expect(exactly(await read.xlsx(path, Everything).collect())).toEqual(exactly(rounded));
  });

  test("text stays text, and a row of nulls stays a row", async () => {
    const path = fresh("text.xlsx");
    const rows = ["=1+1", null, "#N/A", "007", "_x0041_", "2024-01-01", null].map((text) => ({ "=a": text }));
    await Dataset.from(rows).write.xlsx(path, { sheet: "Codes" });
    expect(await read.xlsx(path, undefined, { sheet: "Codes" }).collect()).toEqual(rows);
  });

  test("the sheet holds no character that XML forbids", async () => {
    const [path, rows] = [fresh("marks.xlsx"), [{ text: "\0\x1b\r\n\ufffe\uffff" }]];
    await Dataset.from(rows).write.xlsx(path);
    const [data] = await listFiles([path]);
    const texts: string[] = [];
    await (await Archive.open(data)).parse("xl/worksheets/sheet1.xml", {
      open() {},
      text: (text) => void texts.push(text),
    });
    expect(texts.join("")).toMatch(/^[\n -~]*_xFFFF_\s*$/);
    expect(await read.xlsx(path).collect()).toEqual(rows);
  });

  test("more rows than a sheet holds are refused", async () => {
    const path = fresh("long.xlsx");
    expect(await failure(Dataset.range(1_048_576).write.xlsx(path))).toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(existsSync(path)).toBe(false);
  });

  test("overwriting the input may not erase its other sheets", async () => {
    const path = file(readFileSync(workbook("libreoffice")), "sheets.xlsx");
    const error = await failure(read.xlsx(path).write.xlsx(path, { mode: "overwrite" }));
    expect(error).toMatchObject({ code: "UNDECLARED_COLUMNS", message: expect.stringContaining('"Formulas"') });
    await read.xlsx(path).write.xlsx(path, { mode: "overwrite", dropUndeclared: true });
    expect(await read.xlsx(path, Order).write.xlsx(fresh("copy.xlsx"))).toEqual({ rows: 2 });
  });

  test("what a sheet cannot hold is refused, and the old file stays", async () => {
    const path = file("old", "kept.xlsx");
    const long = Dataset.from([{ text: "x".repeat(32_768) }], schema({ text: t.string }));
    expect(await failure(long.write.xlsx(path, { mode: "overwrite" }))).toMatchObject({
      code: "LIMIT_EXCEEDED",
      column: "text",
    });
    expect(await failure(long.write.xlsx(path, { mode: "overwrite", sheet: "a/b" }))).toMatchObject({
      code: "INVALID_ARGUMENT",
    });
    expect(readFileSync(path, "utf8")).toBe("old");
  });
});
