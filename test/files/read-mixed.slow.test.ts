// Files that are large enough for DuckDB to read their plain rows, and JavaScript only the others. parseCsv and parseJson
// never use DuckDB, so they say what the files mean.
import fc from "fast-check";
import { parseCsv, parseJson, type Reject, RowcastError, read } from "rowcast";
import { describe, expect, test, vi } from "vitest";
import { Action } from "../../src/engines/duckdb/action.js";
import { file, lines } from "./read-support.js";

const runs = (numRuns: number) => ({
  seed: 11,
  numRuns: numRuns * Number(process.env.ROWCAST_FUZZ ?? 1),
  endOnFailure: true,
});
const PAD = "x".repeat(1000);
/** More than the rows from which a file's spellings are taken. */
const ROWS = 280;

async function outcome(
  open: (options: object) => { collect(): Promise<unknown[]> },
  options: object,
  rejecting: boolean,
) {
  const bad: Omit<Reject, "file">[] = [];
  const rejects = ({ file: _, ...reject }: Reject) => void bad.push(reject);
  try {
    const rows = await open(rejecting ? { ...options, rejects } : options).collect();
    return { rows: rows.map((row) => ({ ...(row as object), pad: undefined })), bad };
  } catch (error) {
    if (!(error instanceof RowcastError)) throw error;
    return { code: error.code, line: error.line, column: error.column };
  }
}

async function expectAgreement(
  format: "csv" | "json",
  text: string | Uint8Array,
  ddl: any,
  options = {},
  rejecting = true,
) {
  const parse: any = format === "csv" ? parseCsv : parseJson;
  const expected = await outcome((given) => parse(text, ddl, given), options, rejecting);
  expect(await outcome((given) => read[format](file(text), ddl, given), options, rejecting)).toEqual(expected);
}

/** The number of rows that JavaScript decodes and hands to DuckDB during the work. */
async function decodedInJavaScript(work: () => Promise<unknown>): Promise<number> {
  const { load } = Action.prototype;
  let count = 0;
  const spy = vi.spyOn(Action.prototype, "load").mockImplementation(function (this: Action, batches, ...rest) {
    async function* counted() {
      for await (const batch of batches) {
        count += batch.length;
        yield batch;
      }
    }
    return load.call(this, counted(), ...rest);
  });
  await work().finally(() => spy.mockRestore());
  return count;
}

/** The lines, with each of `odd` put in at its place. */
function spliced(plain: string[], odd: [number, string][]): string[] {
  for (const [at, line] of odd) plain.splice(at, 0, line);
  return plain;
}
const places = fc.oneof(fc.integer({ min: 205, max: ROWS + 3 }), fc.integer({ min: 0, max: ROWS }));

describe("CSV", () => {
  const DDL = "n INT, price DECIMAL(8,2), rate DOUBLE, day DATE, at TIMESTAMP, pad STRING";
  const STYLES = [
    { delimiter: ",", cells: ["7", "4.25", "1.234", "2024-05-31", "2024-05-31 13:05:09"] },
    { delimiter: ";", cells: ["1.234", "1.234,50", "1,234", "31.05.2024", "1.5.2024 13:05"] },
    { delimiter: ";", cells: ["7", "4", "5", "01.05.2024", "2024-05-31T13:05:09Z"] },
    { delimiter: "\t", cells: ["1,234", "1,234.5", "0.5", "5/31/2024", "5/1/2024 1:05:09 PM"] },
    { delimiter: ",", cells: ['"1,234"', '"-$1,234.50"', "$5", '"May 31, 2024"', "2024/05/31 13:05:09.250"] },
    { delimiter: ";", cells: ["1\u00a0234", "1 234,50 €", "kr. 1.234,5", "20240531", "31-MAY-2024 13:05"] },
    { delimiter: "|", cells: ["1'234", "CHF 1'234.50", "5.5", "1 January 2024", "2024-5-1 1:05 PM"] },
  ];
  const VALUES =
    `|x| 8|-0|007|1.234|1,234|4,25|4.25|1.234,5|1,234.5|12.34,5|1,2345|0,5|,5|5,|1e2|(5)|$5|5 €|NaN|99999999999
    |31.05.2024|05.31.2024|01.02.2024|31.02.2024|1/2/2024|13/2/2024|2/13/2024|31.05.24|31.05.0024|2024-02-29|45000|31 Jan 2024
    |31.05.2024 24:00|31.05.2024 00:00|31.05.2024 1:5|31.03.2024 02:30|5/1/2024 12:00 AM|5/1/2024 13:00 PM|1950-01-01 10:00:00
    |$1,234|€5|-$0.00|$-5|$$5|1 23|1 234 €|1'2345|kr.5|20241301|18990101|2024531|31-Feb-2024|31-Mai-2024|May 1, 24|2024/5/1 0:05 AM
    |2024-10-27 02:30:00|2024-05-31 13:05:09+02:00|2024-05-31 13:05:09 UTC|"a""b"|"a\nb"|"a|a"b|"a"b|"a\\"b"| "7"|""`.split(
      /(?:\n +)?\|/,
    );

  test("DuckDB itself reads each style", async () => {
    for (const { delimiter, cells } of STYLES) {
      const text =
        `n,price,rate,day,at,pad\n`.replaceAll(",", delimiter) +
        lines(ROWS, (i) => [...cells, PAD].join(delimiter).replace("01.05.2024", i > 250 ? "13.05.2024" : "$&"));
      expect(
        await decodedInJavaScript(() => expectAgreement("csv", text, DDL, { timeZone: "Europe/Berlin" }, false)),
      ).toBe(0);
    }
  });

  test.each([
    ["dd/MM/yy", "31/05/24", "01/02/68 1:05 PM", "01/02/69|1/2/24|2024-05-31|31/05/2024|31/04/24"],
    ["MM-dd-yyyy HH:mm", "05-31-2024", "05-01-2024 13:05", "05-31-2024 00:00|2024-05-01|05-01-2024 24:00|5-1-2024 1:5"],
    ["yyyy-dd-MM", "2024-31-05", "2024-01-02 03:04:05", "2024-05-31|2024-01-02T03:04:05Z|2024-1-2"],
    ["ddMMyyyy", "31052024", "01022024 13:05", "1022024|01021850|20240102"],
    [
      "d MMM yyyy'T'h:mm:ss a",
      "1 Feb 2024",
      "1 FEB 2024T12:00:00 AM",
      "1 feb 2024|1 February 2024|1  Feb 2024|1 Feb 2024T0:00:00 PM",
    ],
  ])("DuckDB reads the dateFormat %s, and leaves its odd values to JavaScript", async (dateFormat, day, at, odd) => {
    const text = `day,at,pad\n${lines(ROWS, () => `${day},${at},${PAD}`)}`;
    const agree = (content: string) => expectAgreement("csv", content, "day DATE, at TIMESTAMP", { dateFormat });
    expect(await decodedInJavaScript(() => agree(text))).toBe(0);
    await agree(
      text +
        odd
          .split("|")
          .map((value) => `${value},${at},\n${day},${value},\n`)
          .join(""),
    );
  });

  test("DuckDB reads booleans that are words", async () => {
    const words = ["yes", "NO", "Wahr", "sí", "NÃO", "0", "yES", " y", "maybe"];
    const text = `on,pad\n${lines(ROWS, (i) => `${words[i < ROWS - 9 ? i % 6 : i % 9]},${PAD}`)}`;
    expect(await decodedInJavaScript(() => expectAgreement("csv", text, "on BOOLEAN"))).toBe(2);
  });

  test.each<[string, (text: string) => string | Uint8Array, object?]>([
    ["a title", (text) => `Sales, "May"\r\n\n${text}`],
    ["skipped lines with an open quote", (text) => `"Sales\n${text}`, { skip: 1 }],
    ["a byte-order mark and CRLF", (text) => `\ufeffSales\n${text}`.replaceAll("\n", "\r\n")],
    ["sep=", (text) => `sep=,\n${text}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
    ["a stated code page", (text) => Buffer.from(text, "latin1"), { encoding: "windows-1251" }],
  ])("DuckDB reads a copy of a file with %s, whose bad rows keep their lines", async (_, save, options) => {
    const text = `who,n,pad\n${lines(ROWS, (i) => `"Müller\n",${i === 250 ? "x" : i},${PAD}`)}short\n`;
    const agree = (rejecting: boolean) => expectAgreement("csv", save(text), "who STRING, n INT", options, rejecting);
    expect(await decodedInJavaScript(() => agree(true))).toBe(0);
    await agree(false);
  });

  test("a late byte that the encoding lacks is an error", async () => {
    const text = `who,pad\n${lines(ROWS, (i) => `${i === 270 ? "Dvoøák" : "Müller"},${PAD}`)}`;
    await expect(read.csv(file(Buffer.from(text, "latin1"))).count()).rejects.toMatchObject({
      code: "INVALID_ENCODING",
    });
  });

  test("JavaScript decodes the bad rows of a European file, and none of the others", async () => {
    const row = `${STYLES[1].cells.join(";")};"${PAD}\n"\n`;
    const text = `n;price;rate;day;at;pad\n${row.repeat(ROWS)}1;2\n\nx${row} 8${row.slice(5)}${row}`;
    const bad: number[] = [];
    const loaded = vi.spyOn(Action.prototype, "load");
    const rows = await read.csv(file(text), DDL, { rejects: ({ line }) => void bad.push(line) }).collect();
    expect([rows.length, rows.at(-2)?.n, bad]).toEqual([ROWS + 2, 8, [2 * ROWS + 2, 2 * ROWS + 4]]);
    expect(loaded.mock.calls.map(([batches]) => [...(batches as unknown[][])].flat().length)).toEqual([1]);
    loaded.mockRestore();
  });

  test("odd values and broken rows mean the same to both readers", async () => {
    const edit = fc.tuple(places, fc.integer({ min: -3, max: 5 }), fc.constantFrom(...VALUES));
    const options = fc.constantFrom(
      {},
      {},
      { timeZone: "Europe/Berlin" },
      { decimal: "," },
      { dateFormat: "dd.MM.yyyy" },
      { nullValue: "x" },
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...STYLES),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      fc.constantFrom("\n", "\r\n"),
      options,
      fc.constantFrom(true, true, false),
      async ({ delimiter, cells }, edits, end, options, rejecting) => {
        const row = [...cells, PAD];
        const edited = (at: number, value: string): string[] =>
          at >= 0 ? row.with(at, value) : [[value], [...row, value], row.slice(0, 5)][-1 - at];
        const odd = edits.map(([place, at, value]): [number, string] => [place, edited(at, value).join(delimiter)]);
        const rows = spliced(new Array(ROWS).fill(row.join(delimiter)), odd);
        const text = ["n,price,rate,day,at,pad".replaceAll(",", delimiter), ...rows].join(end) + (rejecting ? "" : end);
        await expectAgreement("csv", text, DDL, options, rejecting);
      },
    );
    await fc.assert(property, runs(50));
  });
});

describe("JSON", () => {
  const DDL =
    "n INT NOT NULL, big BIGINT, price DECIMAL(8,2), at TIMESTAMP, items ARRAY<STRUCT<sku: STRING NOT NULL, day: DATE, w: DOUBLE>>, pad STRING";
  const MEMBERS = {
    n: "7",
    BIG: "123456789012",
    price: "4.25",
    extra: '{"a":[1,"]"]}',
    at: '"2024-05-31T13:05:09.123456"',
    items: '[{"sku":"é\\n","day":"2024-05-31","w":0.1}, {"sku":"b"}]',
    pad: `"${PAD}"`,
  };
  const VALUES =
    String.raw`null|-0|1.0|1.5|1.005|1e2|0.000001|2147483648|9007199254740993|"7"|"1.234"|true|[]|{}|[null]|[1]|NaN|"x
    |"2024-02-30T00:00:00"|"2024-02-29T00:00:00Z"|"2024-05-31 13:05:09+02:00"|"01/02/2024"|"\ud800"|"\u0000"|[{}]|[{"SKU":"a"}]
    |[{"sku":1.50}]|[{"sku":"a","w":-0}]|[{"w":1e99,"sku":"a"}]|[{"sku":"a","day":"2023-02-29"}]|[{"sku":"a"},]|1,"N":2`.split(
      /(?:\n +)?\|/,
    );
  const object = (members: Record<string, string | undefined>): string =>
    `{${Object.entries(members).flatMap(([key, value]) => (value === undefined ? [] : `"${key}":${value}`))}}`;
  const usual = object(MEMBERS);

  test("JavaScript decodes the bad lines, and none of the others", async () => {
    const text = `${lines(ROWS, () => usual)}{"n":\n\n{"n":"x"}\n{"n":"8"}\n{"pad":null,"n":9}\n`;
    const bad: number[] = [];
    const loaded = vi.spyOn(Action.prototype, "load");
    const rows = await read.json(file(text), DDL, { rejects: ({ line }) => void bad.push(line) }).collect();
    expect([rows.slice(-3).map(({ n }) => n), bad]).toEqual([
      [7, 8, 9],
      [ROWS + 1, ROWS + 3],
    ]);
    expect(loaded.mock.calls.map(([batches]) => [...(batches as unknown[][])].flat().length)).toEqual([1]);
    loaded.mockRestore();
  });

  test.each(["utf8", "utf16le"] as const)(
    "DuckDB reads a copy of a file in %s with a byte-order mark",
    async (encoding) => {
      const bytes = Buffer.from(`\ufeff${lines(ROWS, () => usual)}{"n":"x"}\n`, encoding);
      expect(await decodedInJavaScript(() => expectAgreement("json", bytes, DDL))).toBe(0);
    },
  );

  test("odd values and broken rows mean the same to both readers", async () => {
    const changed = fc
      .tuple(fc.constantFrom(...Object.keys(MEMBERS), "big", "other"), fc.constantFrom(undefined, ...VALUES))
      .map(([key, value]) => object({ ...MEMBERS, [key]: value }));
    const broken = fc.constantFrom(
      "",
      "5",
      "// note",
      "{",
      `${usual}\r${usual}`,
      `{"n":1,"extra":[\n${usual}\n]}`,
      usual + usual,
    );
    const property = fc.asyncProperty(
      fc.array(fc.tuple(places, fc.oneof({ weight: 5, arbitrary: changed }, broken)), { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      fc.constantFrom({}, { timeZone: "Asia/Tokyo" }),
      fc.constantFrom(true, true, false),
      async (odd, array, options, rejecting) => {
        const rows = spliced(new Array(ROWS).fill(usual), odd);
        await expectAgreement("json", array ? `[${rows.join(",\n")}]` : rows.join("\n"), DDL, options, rejecting);
      },
    );
    await fc.assert(property, runs(30));
  });

  test("DuckDB reads an array, but never takes one that is cut short for whole, nor passes over what follows it", async () => {
    const [text, ddl] = ['[{"a":[1],"s":"]"},\n {"a":[[]]}, {"a":[2]}]', "a ARRAY<INT>"];
    expect(await read.json(file('[{"a":[1]}]'), ddl).explainString()).toContain("READ_JSON_OBJECTS");
    const plain = text.replace("[[]]", "[]");
    for (const [at, char] of [...plain].entries())
      if (char === "]") await expectAgreement("json", plain.slice(0, at + 1), ddl);
    for (const rest of ['\n[{"a":[3]}]', ',{"a":[3]}]', "]"]) await expectAgreement("json", plain + rest, ddl);
  });
});
