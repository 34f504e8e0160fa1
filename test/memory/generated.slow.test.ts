import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { Dataset, lit, schema, t } from "rowcast";
import { arbitraryRow } from "rowcast/testing";
import { describe, expect, it } from "vitest";
import { fastAdmitter } from "../../src/engines/generated-check.js";
import { KeyTable } from "../../src/engines/memory/key-table.js";
import { admitter } from "../../src/schema/check.js";
import { layoutOf } from "../../src/schema/declare.js";
import { columnType, runs } from "../support/arbitraries.js";

describe("generated code", () => {
  it("is not needed: a process that forbids it gives the same rows, and prints nothing else", () => {
    const program = `import { Dataset, desc } from "./src/index.ts";
      const rows = Dataset.from([{ id: 1, xs: [1, 2] }, { id: 2, xs: [2] }]).explode("xs").explodeQuantity("xs");
      console.log(JSON.stringify(rows.groupBy("id").count().orderBy(desc("count")).toArray()));`;
    const flags = ["--disallow-code-generation-from-strings", "--import", "tsx", "--input-type=module", "-e", program];
    expect(execFileSync(process.execPath, flags, { encoding: "utf8" })).toBe(
      '[{"id":1,"count":3},{"id":2,"count":2}]\n',
    );
  });

  it("shares a loop between plans of one shape, but none of their values", () => {
    const one = lit(1);
    const pair = (a, b) =>
      Dataset.range(1)
        .select(() => ({ a, b }))
        .toArray();
    expect([pair(one, one), pair(one, lit(2)), pair(lit("x"), one)]).toEqual([
      [{ a: 1, b: 1 }],
      [{ a: 1, b: 2 }],
      [{ a: "x", b: 1 }],
    ]);
    const sized = (sizes: string[]) => Dataset.from([{ size: "S" }], schema({ size: t.enum(sizes) })).toArray();
    expect(sized(["S"])).toEqual([{ size: "S" }]);
    expect(() => sized(["M"])).toThrow("one of M");
  });

  it("leaves very deep and very wide expressions to the closures", () => {
    const deep = Dataset.range(1).where(($) =>
      Array.from({ length: 150 })
        .reduce((sum: any) => sum.plus(1), $.id)
        .eq(150),
    );
    expect(deep.where(($) => $.id.isIn(Array.from({ length: 3000 }, (_, i) => i))).toArray()).toEqual([{ id: 0 }]);
  });

  it("admits exactly the rows that the plain check does", () => {
    const nearMisses = [
      "-0.00",
      "01.00",
      "1.0",
      "1.00\n",
      "2023-02-29",
      "2024-04-31",
      "2024-1-1",
      -0,
      2 ** 31,
      2 ** 53,
      0.5,
      2n ** 63n,
      new Date(Number.NaN),
      undefined,
      Array(1),
      new Map([[null, 1]]),
      { x: 1 },
    ];
    const cases = fc.tuple(columnType(), columnType()).chain(([type, other]) =>
      fc.tuple(
        fc.constant(schema({ a: type })),
        fc.oneof(
          arbitraryRow(schema({ a: type })),
          arbitraryRow(schema({ a: other })),
          arbitraryRow(schema({ a: type, b: other })),
          fc.constantFrom(...nearMisses).map((a) => ({ a })),
          fc.anything(),
        ),
      ),
    );
    const property = fc.property(cases, fc.boolean(), ([declaration, row], declared) => {
      const [fast, plain] = [fastAdmitter, admitter].map((make) => {
        try {
          const result = make(layoutOf(declaration), { origin: "test", declared })(row, 0);
          return { result, same: result === row };
        } catch (error) {
          return String(error);
        }
      });
      expect(fast).toStrictEqual(plain);
    });
    fc.assert(property, runs(600));
  });
});

describe("the table of keys", () => {
  it("numbers keys of every kind as a Map would", () => {
    const kinds = [
      (n) => n,
      (n) => -n,
      (n) => n / 7,
      (n) => n * 2 ** 30,
      (n) => `key ${n}`,
      (n) => BigInt(n),
      (n) => [null, Number.NaN, true, "1"][n % 4],
    ];
    const [table, map] = [new KeyTable(), new Map()];
    for (let i = 0; i < 200_000; i++) {
      const key = kinds[i % kinds.length]((i * 7919) % 10_000);
      const known = map.get(key) ?? -1;
      if (known < 0) map.set(key, map.size);
      if (table.find(key) !== known || table.add(key) !== map.get(key)) expect.fail(`${typeof key} ${key}`);
    }
    expect(table.size).toBe(map.size);
  });

  it("passes the 16.7 million keys at which a Map gives up", () => {
    const table = new KeyTable();
    const size = 2 ** 24 + 10;
    for (let key = 0; key < size; key++) table.add(key);
    expect([table.size, table.add(5), table.add(size - 1), table.find(-1)]).toEqual([size, 5, size - 1, -1]);
  });
});
