import { Readable } from "node:stream";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { Dataset, expr, parseCsv, RowcastError, read, schema, t } from "rowcast";
import { describe, expect, test } from "vitest";
import { quoteText } from "../../src/engines/duckdb/quote.js";
import type { DataFile } from "../../src/files/listing.js";
import { SampledSpellings } from "../../src/formats/csv/duckdb/spellings.js";
import { csvHead, csvRows, csvTable } from "../../src/formats/csv/file.js";
import { csvFields } from "../../src/formats/csv/table.js";
import { jsonRows } from "../../src/formats/json/file.js";
import type { BadRow } from "../../src/formats/rows/fault.js";
import { nativeValue } from "../../src/formats/spellings/duckdb/read.js";
import { fieldsOf } from "../../src/schema/declare.js";
import { file, fresh, rejectsIn } from "./read-support.js";

const runs = (numRuns: number) => ({ seed: 7, numRuns: numRuns * Number(process.env.ROWCAST_FUZZ ?? 1) });
const soup = (pieces: readonly string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

/** A file that arrives in chunks of the given size. */
function chunked(content: string | Uint8Array, size: number): DataFile {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  );
  return { path: "fuzz", size: bytes.length, modified: 0, partitions: {}, open: async () => Readable.from(chunks) };
}

async function outcome<Result>(work: () => Promise<Result> | Result): Promise<Result | string> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RowcastError) return error.code;
    throw error;
  }
}

/** What the JavaScript reader alone makes of a file. */
function inJavaScript(format: "csv" | "json", source: DataFile, declared?: unknown) {
  return outcome(async () => {
    const head = declared ? undefined : await csvHead(source, {});
    const bad: number[] = [];
    const reading = {
      fields: declared ? fieldsOf(declared) : head ? csvFields(head) : [],
      declared: Boolean(declared),
      options: {},
      reject: (rows: readonly BadRow[]) => void bad.push(...rows.map(({ line }) => line)),
    };
    const table = format === "csv" && (await csvTable(source, reading));
    const rows: unknown[] = [];
    if (table !== undefined)
      for await (const batch of table ? csvRows(table, reading) : jsonRows(source, reading)) rows.push(...batch);
    return { rows, bad };
  });
}

function publicly(format: "csv" | "json", content: string, declared: any) {
  const rejects = fresh("bad.jsonl");
  return outcome(async () => ({
    rows: await read[format](file(content), declared, { rejects }).collect(),
    bad: rejectsIn(rejects).map(({ line }) => line),
  }));
}

const CSV = [...'ab1,,,;\t|"" \n\n\r#é\\', '""', "\r\n", "a,b\n", "sep=;\n", "```", "\ufeff", "1.234", "\0"];
const JSON_PIECES = [...'{}[],:" \n\r\\/*é', '{"a":1}', '{"a":"x","b":', '"a"', "1e999", "null", "//", "\n{"];

describe("any input gives a result or a RowcastError, however it is cut into chunks", () => {
  const bytes = (pieces: string[]) => fc.oneof({ weight: 9, arbitrary: soup(pieces, 30) }, fc.uint8Array());

  test("CSV", async () => {
    const declared = fc.constantFrom(undefined, "a STRING, b DOUBLE", "a DATE");
    const property = fc.asyncProperty(
      bytes(CSV),
      declared,
      fc.integer({ min: 1, max: 9 }),
      async (content, ddl, size) => {
        expect(await inJavaScript("csv", chunked(content, size), ddl)).toEqual(
          await inJavaScript("csv", chunked(content, 999), ddl),
        );
      },
    );
    await fc.assert(property, runs(400));
  });

  test("JSON", async () => {
    const ddl = "a INT, b MAP<STRING, ARRAY<DOUBLE>>";
    const property = fc.asyncProperty(bytes(JSON_PIECES), fc.integer({ min: 1, max: 9 }), async (content, size) => {
      expect(await inJavaScript("json", chunked(content, size), ddl)).toEqual(
        await inJavaScript("json", chunked(content, 999), ddl),
      );
    });
    await fc.assert(property, runs(400));
  });

  test("DDL", async () => {
    const words =
      "a b `a b` ` INT STRING DECIMAL ARRAY< MAP< STRUCT< > >> ( ) , : NOT NULL 38 99 0 -1 COMMENT 'x' ' -- /*";
    const ddl = fc.oneof(
      soup(
        words.split(" ").flatMap((word) => [word, `${word} `]),
        12,
      ),
      fc.string({ unit: "binary" }),
    );
    await fc.assert(
      fc.asyncProperty(ddl, async (text) => void (await outcome(() => schema(text)))),
      runs(2000),
    );
    expect(await outcome(() => schema(`a ${"ARRAY<".repeat(50_000)}` as string))).toBe("LIMIT_EXCEEDED");
  });

  test("SQL expressions", async () => {
    const words = `n s xs r r.k 1 0 1.5 1e999 9999999999999999999 'a' ' " \` ( ) [ ] , . + - * / % = <=> < || -> x NULL NOT AND IS IN
      BETWEEN LIKE CASE WHEN THEN ELSE END CAST( AS INT DATE INTERVAL DAY OVER ORDER BY DISTINCT explode( sum( upper( transform(
      array( substring( constructor __proto__ toString( \\ -- /*`;
    const sql = fc.oneof(
      soup(
        words.split(/\s+/).map((word) => `${word} `),
        7,
      ),
      fc.string({ unit: "binary" }),
    );
    const rows: any = Dataset.from([{ n: 2, s: "a", xs: [1], r: { k: true } }]);
    const property = fc.asyncProperty(sql, async (text) => {
      await outcome(() => rows.selectExpr(text).toArray());
      await outcome(() => rows.withColumn("z", expr(text)).toArray());
    });
    await fc.assert(property, runs(2000));
    for (const piece of ["(", "-(", "NOT ", "upper(", "n + "])
      expect(await outcome(() => rows.selectExpr(`${piece.repeat(50_000)}n`).toArray())).toBe("LIMIT_EXCEEDED");
  });
});

describe("DuckDB's reader and the JavaScript one agree", () => {
  const NUMBERS =
    `0 -0.0 7 007 +7 +-7 1.0 1.5 1. .5 -.5 1e2 1E+2 1e 1e999 1e-999 1_0 0x1 1.50 1.005 99999 2147483648 9007199254740993
    0.1000000000000000055 NaN -NaN nan inf -Infinity infinity 1d 1f --1 1-`.split(/\s+/);
  const TIMES =
    `2024-02-29 2023-02-29 24-01-02 0001-01-01 0000-01-01 2024-1-2 2024/01/02 epoch infinity 2024-01-02T03:04:05Z
    2024-01-02T24:00:00Z 2024-01-02T03:04:60Z 2024-01-02T03:04:05.1234567Z 2024-01-02T03:04:05.5+05:30 1500-01-02T03:04:05-08:00
    2024-01-02T03:04:05+0530 2024-01-02T03:04:05 0000-01-01T00:00:00Z 2024-01-02Z
    2024-01-1x 2024-01-02T03: 2024-01-02T03:04:0 2024-01-02T03:04:05+02 2024-01-02T03:04:05PST 24-01-02T03:04:05.123`.split(
      /\s+/,
    );
  const duckdb = DuckDBInstance.create().then((instance) => instance.connect());
  const WORDS = ["true", "FALSE", "t", "1", "2", "S", "s", " S"];
  const CASES: [string, any, string[], string][] = [
    ["int", t.int, NUMBERS, "7"],
    ["long", t.long, NUMBERS, "-7"],
    ["bigint", t.bigint, NUMBERS, "9007199254740993"],
    ["double", t.double, NUMBERS, "1.5"],
    ["decimal", t.decimal(6, 2), NUMBERS, "1.25"],
    ["date", t.date, TIMES, "2024-02-29"],
    ["timestamp", t.timestamp, TIMES, "2024-01-02T03:04:05.5+05:30"],
    ["boolean", t.boolean, WORDS, "true"],
    ["enum", t.enum(["S"]), WORDS, "S"],
  ];
  const token = (text: string) =>
    /^(?:true|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?)$/i.test(text) ? text : `"${text}"`;

  test.each(CASES)("on spellings of %s", async (_, type, spellings, plain) => {
    for (const format of ["csv", "json"] as const) {
      const One = schema({ v: format === "csv" ? type : t.array(t.struct({ w: type })) });
      const content = (text: string) => (format === "csv" ? `v\n${text}\n` : `{"v":[{"w":${token(text)}}]}\n`);
      // The reader is chosen file by file, so each spelling has a file of its own.
      const contents = (format === "csv" || process.env.ROWCAST_FUZZ ? spellings : [plain]).map(content);
      const expected = await Promise.all(contents.map((text) => inJavaScript(format, chunked(text, 99), One)));
      const actual = await read[format](
        contents.map((text) => file(text)),
        One,
        { rejects: fresh("bad") },
      ).collect();
      expect(actual).toEqual(expected.flatMap((result: any) => result.rows));
      expect(await read[format](file(content(plain)), One).explainString()).toMatch(/READ_(?:CSV|NDJSON)/);
    }
  });

  test.each<[string, string[], object?]>([
    ["DECIMAL(8,2)", ["-$1,234.50", "$0.25"]],
    ["DECIMAL(8,2)", ["1 234,50 €", "-4,25 €"]],
    ["DOUBLE", ["kr. 1.234,5", "10,25"]],
    ["DOUBLE", ["1'234.5", "-0.25"]],
    ["INT", ["1,234", "-12,345,678"]],
    ["BIGINT", ["1.234", "£1.234.567"], { decimal: "," }],
    ["DATE", ["31.05.2024", "1.2.2024"]],
    ["DATE", ["20240229", "19991231"]],
    ["DATE", ["May 31, 2024", "FEB 1, 2024"]],
    ["TIMESTAMP", ["5/31/2024 12:05:09 AM", "12/1/2024 23:05"]],
    ["TIMESTAMP", ["31MAY2024 03:05:09.250", "01Feb2024"]],
    ["TIMESTAMP", ["2024/3/31 2:30", "2024/10/27 02:30:00"], { timeZone: "Europe/Berlin" }],
    ["TIMESTAMP", ["31/05/24 13:05", "01/02/68"], { dateFormat: "dd/MM/yy HH:mm" }],
    ["TIMESTAMP", ["20240531130509", "19991231000000"], { dateFormat: "yyyyMMddHHmmss" }],
    ["BOOLEAN", ["yes", "NEIN"]],
  ])("on every near miss of %s as %j that DuckDB accepts", async (type, samples, options = {}) => {
    const [ddl, given] = [`v ${type}, w INT`, { ...options, delimiter: "," }];
    const content = (cells: readonly string[]) => `v,w\n${cells.map((cell) => `"${cell}",1\n`).join("")}`;
    const reading = { fields: fieldsOf(ddl), declared: true, options: given };
    const table = await csvTable(chunked(content(samples), 99), reading);
    const [{ type: declared }] = reading.fields;
    const native = nativeValue(declared, new SampledSpellings(table!, reading).of(declared, 0))!;
    const misses = samples.flatMap((sample) =>
      [...sample, ""].flatMap((_, at) =>
        ["", ..."01369.,' -+:/$€eaP_"].flatMap((char) =>
          [0, 1].map((cut) => sample.slice(0, at) + char + sample.slice(at + cut)),
        ),
      ),
    );
    const cells = `SELECT unnest([${misses.map(quoteText)}]) AS cell`;
    const sql = `SELECT cell FROM (SELECT cell, ${native.value("cell")} AS value FROM (${cells})) WHERE ${native.test("cell", "value")}`;
    const accepted = (await (await duckdb).runAndReadAll(sql)).getRows().flat() as string[];
    expect(accepted).toEqual(expect.arrayContaining(samples));
    // The samples fill the rows from which the spelling is taken.
    const text = content([...new Array(100).fill(samples).flat(), ...accepted]);
    const rows = read.csv(file(text), ddl, given);
    expect(await rows.explainString()).toContain("READ_CSV");
    expect(await rows.collect()).toEqual(parseCsv(text, ddl, given).toArray());
  });

  test("on the structure of CSV", async () => {
    const body = soup([...'xy,," \n\r', '""', '"q"', "1,2\n", "\r\n", "\n"], 10);
    const header = fc.constantFrom("a,b\n", "a,b\r\n", "a\n", "a,b\r");
    const property = fc.asyncProperty(header, body, async (top, text) => {
      const declared = top.includes("b") ? "a STRING, b STRING" : "a STRING";
      expect(await publicly("csv", top + text, declared)).toEqual(
        await inJavaScript("csv", chunked(top + text, 99), declared),
      );
    });
    await fc.assert(property, runs(60));
  });

  test("on the structure of JSON Lines", async () => {
    const members = [
      '"a":1,',
      '"A":2,',
      '"a":null,',
      '"b":"\\u00e9",',
      '"b":5,',
      '"b":[],',
      '" b":"y",',
      '"c":{"a":null},',
      "}\n{",
      "\n",
    ];
    const property = fc.asyncProperty(fc.shuffledSubarray(members, { maxLength: 4 }), async (chosen) => {
      // Which of two equal keys counts is unspecified.
      const text = [...new Map(chosen.map((member) => [member.split(":")[0], member])).values()].join("");
      const [content, ddl] = [`{"a":0}\n{${text}"z":0}\n`, "a INT, b STRING"];
      expect(await publicly("json", content, ddl)).toEqual(await inJavaScript("json", chunked(content, 99), ddl));
    });
    await fc.assert(property, runs(40));
  });
});
