import { Socket } from "node:net";
import { copy, desc, Seq, schema, t } from "rowcast";
import type { SparkEngine } from "rowcast/spark";
import { expect, test } from "vitest";
import { Everything, everything, exactly, failure } from "./support.js";

const Line = schema({ sku: t.string, qty: t.int });
const Pids = schema({ first: t.int, second: t.int });
const lines = [
  { sku: "nut", qty: 2 },
  { sku: "bolt", qty: 1 },
  { sku: "nail", qty: 0 },
];

/** What must hold of closures both on one machine and across executor processes. */
export function closureCases(spark: () => SparkEngine): void {
  test("all five kinds run with what they capture", async () => {
    const prices = new Map([
      ["nut", 5],
      ["bolt", 7],
    ]);
    const since = new Date("2024-01-01T00:00:00Z");
    const priceOf = (sku: string) => prices.get(sku) ?? 0;
    const rows = spark()
      .from(lines, Line)
      .filter((line) => line.qty > 0)
      .flatMap((line) => Seq.fill(line.qty)(copy(line, { qty: 1 })))
      .map((line) => ({ ...line, price: priceOf(line.sku), since }))
      .explodeWith("sku", "part", (sku) => [sku[0], sku.slice(1)])
      .mapPartitions(function* (all) {
        for (const { part, price, since } of all) yield `${part} ${price} ${since.getUTCFullYear()}`;
      });
    expect((await rows.collect()).sort()).toEqual([
      "b 7 2024",
      "n 5 2024",
      "n 5 2024",
      "olt 7 2024",
      "ut 5 2024",
      "ut 5 2024",
    ]);
  });

  test("neighbours share one process for each partition, and it is not this one", async () => {
    const pids = await spark()
      .range(100)
      .repartition(3)
      .map(() => ({ first: process.pid }), schema({ first: t.int }))
      .map(({ first }) => ({ first, second: process.pid }), Pids)
      .distinct()
      .collect();
    expect(pids).toHaveLength(3);
    for (const { first, second } of pids) expect([first === second, first === process.pid]).toEqual([true, false]);
  });

  test("every type makes the round trip exactly, whatever the closure prints", async () => {
    const rows = spark()
      .from(everything, Everything)
      .map((row) => {
        console.log(row.text);
        return row;
      }, Everything);
    expect(exactly(await rows.orderBy("id").collect())).toEqual(exactly(everything));
  });

  test("a closure sees each value as this process would", async () => {
    const describe = (row: object) =>
      JSON.stringify(row, (_, v) => (v instanceof Map ? [...v] : typeof v === "object" ? v : `${typeof v} ${v}`));
    const seen = await spark().from(everything, Everything).orderBy("id").map(describe).collect();
    expect(seen).toEqual(everything.map(describe));
  });

  test("an ordering holds through a closure that drops its columns, and a shuffle", async () => {
    const newest = spark()
      .range(20_000)
      .selectExpr("id", "cast(id AS STRING) AS text", "id % 3 AS k")
      .orderBy(desc("text"))
      .flatMap(({ k, id }) => [0, 1].map((copy) => ({ k, label: `${id}/${copy}` })))
      .repartition(5)
      .dropDuplicates(["k"]);
    expect((await newest.collect()).map(({ label }) => label)).toEqual(["9999/0", "9998/0", "9997/0"]);
  });

  test("an exception arrives with its class and message", async () => {
    const rows = spark()
      .range(2000)
      .map(({ id }) => {
        if (id === 1999) throw new RangeError(`no price for "é" ${id}\nsecond line`);
        return { id };
      });
    const error = await failure(rows.collect());
    expect(error).toBeInstanceOf(RangeError);
    expect(error.message).toBe('no price for "é" 1999\nsecond line');
  });

  test("a result that does not fit is an error that names the column", async () => {
    const rows = spark()
      .from(lines, Line)
      .map((line) => ({ ...line, qty: line.qty / 2 }), Line);
    expect(await failure(rows.collect())).toMatchObject({ code: "INVALID_VALUE", column: "qty", value: 0.5 });
  });

  test("a process that exits early is an error, never a short result", async () => {
    for (const status of [0, 3]) {
      const rows = spark()
        .from(lines, Line)
        .filter(({ qty }) => qty > 0 || process.exit(status));
      expect(await failure(rows.collect())).toMatchObject({ code: "CLOSURE_FAILED" });
    }
  });

  test("take ends an endless flatMap", async () => {
    const rows = spark()
      .from(lines.slice(0, 1), Line)
      .flatMap((line) => Seq.fill(2e15)(line), Line);
    expect(await rows.take(3)).toEqual([lines[0], lines[0], lines[0]]);
  });

  test("what cannot be shipped is refused before it runs anywhere", async () => {
    const socket = new Socket();
    let calls = 0;
    const rows = spark().from(lines, Line);
    expect((await failure(rows.map(() => calls++).collect())).message).toContain('"calls"');
    expect(calls).toBe(0);
    expect(await failure(rows.filter(() => socket.write("x")).count())).toMatchObject({
      code: "CLOSURE_NOT_SHIPPABLE",
    });
  });
}
