import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { lit, schema, t } from "rowcast";
import { arbitraryRow } from "rowcast/testing";
import { describe, expect, it } from "vitest";
import { engineFor, upTo } from "./support.js";

const engine = await engineFor();

/** A step that changes nothing, but makes the rows pass through DuckDB. */
const trip = (dataset: any): any => dataset.cache();

const Everything = schema({
  s: t.string.nullable(),
  b: t.boolean.nullable(),
  bytes: t.binary.nullable(),
  i: t.int.nullable(),
  l: t.long.nullable(),
  big: t.bigint.nullable(),
  d: t.double.nullable(),
  d4: t.decimal(4, 2).nullable(),
  d9: t.decimal(9, 0).nullable(),
  d18: t.decimal(18, 18).nullable(),
  d38: t.decimal(38, 10).nullable(),
  day: t.date.nullable(),
  at: t.timestamp.nullable(),
  grid: t.array(t.array(t.string.nullable()).nullable()).nullable(),
  map: t.map(t.string, t.struct({ n: t.long.nullable(), xs: t.array(t.date) }).nullable()).nullable(),
  record: t.struct({ inner: t.struct({ s: t.string }).nullable() }).nullable(),
});

describe("values on their way through DuckDB", () => {
  it("keeps every type, over several chunks", async () => {
    const some = fc.sample(arbitraryRow(Everything), { numRuns: 301, seed: 1 });
    const rows = upTo(4200).map((i) => some[i % some.length]);
    expect(await trip(engine.from(rows, Everything)).collect()).toEqual(rows);
  });

  it("keeps text around the inline limit, repeated or not", async () => {
    const texts = [
      "",
      "\0",
      "a\0b".repeat(9),
      "é",
      "12 bytes: éx",
      "😀😀😀",
      "😀😀😀a",
      "'\"\\",
      "\ufeffmarked",
      "x".repeat(70_000),
    ];
    const rows = [...texts, ...upTo(15).map((n) => "abcdefghijklmno".slice(0, n))].flatMap((s) => [s, s, null, s]);
    expect(await trip(engine.from(rows)).collect()).toEqual(rows);
  });

  it("keeps the limits of numbers and time", async () => {
    const Limits = schema({ l: t.long, big: t.bigint, d: t.double, at: t.timestamp, day: t.date });
    const rows = [
      { l: 2 ** 53 - 1, big: 2n ** 63n - 1n, d: -0, at: new Date(8.64e15), day: "9999-12-31" },
      { l: 1 - 2 ** 53, big: -(2n ** 63n), d: Number.NaN, at: new Date(-8.64e15), day: "0001-01-01" },
      { l: 2 ** 31, big: 0n, d: 5e-324, at: new Date(-1), day: "0000-02-29" },
      { l: -(2 ** 31) - 1, big: -1n, d: -Infinity, at: new Date(2 ** 52 / 1000), day: "1582-10-10" },
    ];
    expect(await trip(engine.from(rows, Limits)).collect()).toEqual(rows);
    for (const row of rows) {
      const constants = Object.fromEntries(Object.entries(row).map(([name, value]) => [name, lit(value as never)]));
      expect(
        await engine
          .range(1)
          .select(() => constants)
          .collect(),
      ).toEqual([row]);
    }
  });

  it.each(["1969-12-31 23:59:59.999999", "2024-02-29 01:02:03.000001", "9999-12-31 23:59:59.999999"])(
    "keeps the microseconds of %s through a closure",
    async (text) => {
      const rows = engine
        .range(1)
        .selectExpr(`TIMESTAMP '${text}' AS at`)
        .map((row: any) => ({ at: row.at }));
      expect(await rows.selectExpr("CAST(at AS STRING) AS text").collect()).toEqual([{ text }]);
    },
  );

  it("keeps columns of nulls, and rows without columns", async () => {
    const rows = [{ a: null, xs: [], inner: { b: null } }];
    expect(await trip(engine.from(rows)).collect()).toEqual(rows);
    expect(
      await trip(engine.from([{}, {}]))
        .replicate(2)
        .collect(),
    ).toEqual([{}, {}, {}, {}]);
  });

  it("treats any name as text", async () => {
    const names = ['a"b', "it's", "", "__proto__", "rowid", "c0", "f1", "t", "x\0y", "${x}", "a.b", "select"];
    const inner = Object.fromEntries(names.map((name, i) => [name, i]));
    const rows = [{ ...inner, inner }];
    const result = await engine.from(rows).orderBy("rowid", "c0").distinct().replicate(1).collect();
    expect(JSON.stringify(result)).toBe(JSON.stringify(rows));
  });

  it("works where code may not be generated", () => {
    const program = `
      const { open } = await import("rowcast/duckdb");
      const rows = await (await open()).from([{ n: 2, s: { a: "x" } }, { n: 1, s: null }]).orderBy("n").collect();
      console.log(JSON.stringify(rows));`;
    const flags = ["--disallow-code-generation-from-strings", "--import", "tsx", "--input-type=module", "-e", program];
    expect(execFileSync(process.execPath, flags, { encoding: "utf8" }).trim()).toBe(
      '[{"n":1,"s":null},{"n":2,"s":{"a":"x"}}]',
    );
  });
});
