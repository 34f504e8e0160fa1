import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Dataset, expr, read, schema, t, toCsv, toCsvStream } from "rowcast";
import { describe, expect, test } from "vitest";
import { Everything, everything } from "./support/awkward.js";
import { scratchFolder } from "./support/folders.js";

const Id = schema({ id: t.int });
const bytesOf = async (stream: ReadableStream<Uint8Array>) => Buffer.from(await new Response(stream).arrayBuffer());
const range = (length: number) => Array.from({ length }, (_, id) => ({ id }));
const late = (at: number) => (row: { id: number }) => (row.id === at ? { ...row, note: "late" } : row);

async function expectSameAsFile(dataset: Dataset<unknown>, options = {}): Promise<void> {
  const path = join(scratchFolder(), "out.csv");
  await dataset.write.csv(path, options);
  expect(await toCsv(dataset, options)).toBe(readFileSync(path, "utf8"));
  expect((await bytesOf(toCsvStream(dataset, options))).equals(readFileSync(path))).toBe(true);
}

function endless() {
  const state = { made: 0, closed: false };
  async function* rows() {
    try {
      for (;;) yield { id: state.made++ };
    } finally {
      state.closed = true;
    }
  }
  return { state, dataset: Dataset.from(rows, Id) };
}

describe("the bytes are those of write.csv", () => {
  test.each([
    {},
    { header: false },
    { forSpreadsheet: true },
    ...[..."\t;.-e1 \\§│"].map((delimiter) => ({ delimiter })),
  ])("for every type, with %j", (options) => expectSameAsFile(Dataset.from(everything, Everything), options));

  test("for rows on DuckDB", async () => {
    const path = join(scratchFolder(), "in.parquet");
    await Dataset.from(everything, Everything).write.parquet(path);
    await expectSameAsFile(read.parquet(path, Everything));
    await expectSameAsFile(read.parquet(path));
  });

  test.each<[string, () => Dataset<unknown>]>([
    ["no rows", () => Dataset.from([], Id)],
    ["no rows after a filter", () => Dataset.from(range(3)).where("id < 0")],
    ["bare values", () => Dataset.from(range(3)).map(({ id }) => (id === 1 ? null : `é${id}`))],
    ["awkward names", () => Dataset.from([{ "=a": 1, "b,c": 2, '"': 3, "#": 4 }])],
    ["a column of nulls", () => Dataset.from([{ a: null, b: [], c: [null] }])],
    ["ragged rows", () => Dataset.from(range(5000).map(late(4999)))],
    ["ragged objects", () => Dataset.of(range(5000).map(late(4999)))],
    ["a closure's ragged results", () => Dataset.from(range(5000)).map(late(900))],
    [
      "a late value in a column of nulls",
      () => Dataset.from(range(5000)).map(({ id }) => ({ a: id > 4000 ? id : null })),
    ],
    ["computed numbers", () => Dataset.from(range(99)).withColumn("x", expr("pow(-7.3, id - 40)"))],
  ])("for %s", async (_, dataset) => {
    await expectSameAsFile(dataset());
    await expectSameAsFile(dataset(), { forSpreadsheet: true });
  });
});

test("a delimiter outside ASCII reads back", async () => {
  const path = join(scratchFolder(), "out");
  const Note = schema({ "a§b": t.string.nullable(), c: t.string.nullable() });
  const rows = [
    { "a§b": 'x§"y"', c: null },
    { "a§b": "", c: "é,\n" },
  ];
  await Dataset.from(rows, Note).write.csv(path, { delimiter: "§" });
  expect(await read.csv(path, Note, { delimiter: "§" }).collect()).toEqual(rows);
});

test("text is quoted, and a formula is escaped for a spreadsheet", async () => {
  const rows = Dataset.from([{ a: '=1+"2"', b: -1, c: "", d: null }]);
  expect(await toCsv(rows)).toBe('a,b,c,d\n"=1+""2""",-1,"",\n');
  expect(await toCsv(rows, { forSpreadsheet: true, header: false })).toBe('\uFEFF"\'=1+""2""",-1,"",\n');
});

test("a column that appears after the header was sent errors the stream", async () => {
  const rows = Dataset.from(range(20_000)).map(late(19_999));
  await expect(bytesOf(toCsvStream(rows))).rejects.toMatchObject({ code: "SCHEMA_MISMATCH", column: "note" });
  expect(await toCsv(rows)).toMatch(/^id,note\n0,\n.*\n19999,late\n$/s);
});

test("a stream makes rows as they are read, and closes its source when cancelled", async () => {
  const { state, dataset } = endless();
  const reader = toCsvStream(dataset).getReader();
  await new Promise(setImmediate);
  expect(state.made).toBe(0);
  expect(new TextDecoder().decode((await reader.read()).value)).toMatch(/^id\n0\n/);
  await new Promise(setImmediate);
  expect(state.made).toBeLessThan(100);
  await reader.cancel();
  expect(state.closed).toBe(true);
});

test("an abort errors a stream that nobody is reading, and closes its source", async () => {
  const { state, dataset } = endless();
  const abort = new AbortController();
  const reader = toCsvStream(dataset, { signal: abort.signal }).getReader();
  await reader.read();
  abort.abort();
  await expect(reader.closed).rejects.toMatchObject({ code: "ABORTED" });
  expect(state.closed).toBe(true);
});

test("a failure after the first bytes errors the stream", async () => {
  const rows = Dataset.from(range(9000)).map((row) => {
    if (row.id === 8000) throw new Error("row 8000");
    return row;
  }, Id);
  const stream = toCsvStream(rows);
  const reader = stream.getReader();
  expect((await reader.read()).done).toBe(false);
  reader.releaseLock();
  await expect(stream.pipeTo(new WritableStream())).rejects.toThrow("row 8000");
});

test("bad arguments are refused", async () => {
  const rows = Dataset.from(range(1));
  const invalid = { code: "INVALID_ARGUMENT" };
  await expect(toCsv([] as never)).rejects.toMatchObject(invalid);
  await expect(toCsv(rows, { delimiter: '"' })).rejects.toMatchObject(invalid);
  await expect(toCsv(Dataset.from([]))).rejects.toMatchObject(invalid);
  await expect(toCsv(Dataset.of([{ call() {} }]))).rejects.toMatchObject({ column: "call" });
  expect(() => toCsvStream(rows, { mode: "append" } as never)).toThrow("mode");
});
