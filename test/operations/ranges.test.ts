import { schema } from "rowcast";
import { describe, expect, it } from "vitest";
import { engines, expectError, expectRows } from "../support/engines.js";

describe.each(engines)("ranges and packs on $name", (engine) => {
  const range = (type: string, from: unknown, to: unknown, options: object, expected: unknown[]) =>
    expectRows(
      engine,
      engine
        .from([{ from, to }], schema(`\`from\` ${type}, \`to\` ${type}`))
        .explodeRange("from", "to", { as: "x", ...options })
        .select("x"),
      expected.map((x) => ({ x })),
    );

  it("counts whole numbers, never backward", async () => {
    await range("INT", -2, 4, { step: 3 }, [-2, 1, 4]);
    await range("INT", -2147483648, 2147483647, { step: 2 ** 31, end: "exclusive" }, [-2147483648, 0]);
    await range("BIGINT", 3, 2, { step: 5 }, []);
  });

  it("counts months from the start", async () => {
    await range("DATE", "2024-01-31", "2024-04-29", { step: "1 month" }, ["2024-01-31", "2024-02-29", "2024-03-31"]);
    await range("STRING", "2024-02-28", "2024-03-27", { step: "2 weeks", end: "exclusive" }, [
      "2024-02-28",
      "2024-03-13",
    ]);
  });

  it("steps through timestamps", async () => {
    const at = (...texts: string[]) => texts.map((text) => new Date(`2024-${text}Z`));
    const [start, end] = at("01-31T23:00:00.250", "03-31T23:00:00.249");
    await range("TIMESTAMP", start, end, { step: "1 month" }, [start, ...at("02-29T23:00:00.250")]);
    await range("TIMESTAMP", start, end, { step: "720 hours" }, [start, ...at("03-01T23:00:00.250")]);
    await range("TIMESTAMP", start, ...(at("01-31T23:00:01") as [Date]), { step: "0.75 seconds" }, [
      start,
      ...at("01-31T23:00:01"),
    ]);
  });

  it("refuses a bad bound or step", async () => {
    await expectError(() => range("DATE", "2024-01-01", null, {}, []), "INVALID_RANGE", '"to"', "drop");
    await range("DATE", null, "2024-01-01", { invalid: "drop" }, []);
    for (const step of [0, -1, 1.5, "0 days", "-1 day", "6 hours", "1 month 1 day", "soon"])
      await expectError(() => range("DATE", null, null, { step }, []), "INVALID_ARGUMENT", "step");
    await expectError(() => range("BOOLEAN", true, true, {}, []), "TYPE_MISMATCH", "from");
  });

  const lines = (type: string, ...rows: unknown[][]) =>
    engine.from(
      rows.map(([qty, total, size = null]) => ({ qty, total, size })),
      schema(`qty BIGINT, total ${type}, size INT`),
    );
  const shares = (dataset, ...expected: unknown[][]) =>
    expectRows(
      engine,
      dataset.drop("size"),
      expected.map(([qty, total]) => ({ qty, total })),
    );

  it("shares an amount among packs", async () => {
    const given = lines("DECIMAL(10,2)", [27, "100.00", 12], [3, "-0.05", 1], [2, null, 5], [0, "0.00", 1]);
    await shares(
      given.explodeQuantity("qty", { size: "size", split: ["total"] }),
      [12, "44.45"],
      [12, "44.44"],
      [3, "11.11"],
      [1, "-0.02"],
      [1, "-0.02"],
      [1, "-0.01"],
      [2, null],
    );
    await shares(
      lines("DOUBLE", [3, 0.1 + 0.2 + 0.7 + 19.99 * 3]).explodeQuantity("qty", { split: { total: 2 } }),
      [1, 20.33],
      [1, 20.32],
      [1, 20.32],
    );
  });

  it("shares all 38 digits", async () => {
    const [most, third] = ["9", "3"].map((digit) => `${digit.repeat(8)}.${digit.repeat(30)}`);
    await shares(
      lines("DECIMAL(38,30)", [3, most]).explodeQuantity("qty", { split: ["total"] }),
      [1, third],
      [1, third],
      [1, third],
    );
  });

  it("refuses to lose an amount", async () => {
    const collect = (dataset, options: object) => () => dataset.explodeQuantity("qty", options).collect();
    await expectError(
      collect(lines("INT", [0, 5]), { split: ["total"] }),
      "INVALID_COUNT",
      '"total" is 5',
      '"qty" is 0',
    );
    expect(await collect(lines("INT", [0, 5]), { split: ["total"], invalid: "drop" })()).toEqual([]);
    await expectError(
      collect(lines("DOUBLE", [2, 1.005]), { split: { total: 2 } }),
      "INVALID_VALUE",
      "1.005",
      "2 places",
    );
    await expectError(collect(lines("DOUBLE"), { split: ["total"] }), "INVALID_ARGUMENT", "total: 2");
    await expectError(collect(lines("INT", [2, 1, 0]), { size: "size" }), "INVALID_COUNT", '"size" is 0');
    await expectError(collect(lines("INT"), { size: 0 }), "INVALID_ARGUMENT", "size");
  });

  it("tells a large number's further place from noise", async () => {
    const halves = (total: number) => lines("DOUBLE", [2, total]).explodeQuantity("qty", { split: { total: 2 } });
    await shares(halves(1234567890123.45), [1, 617283945061.73], [1, 617283945061.72]);
    await expectError(() => halves(123456789012.345).collect(), "INVALID_VALUE", "2 places");
  });

  it("takes any size of pack", () =>
    shares(lines("INT", [5, 7], [0, 0]).explodeQuantity("qty", { size: Number.MAX_SAFE_INTEGER }), [5, 7]));

  it("builds no array", async () => {
    const huge = lines("DECIMAL(12,2)", [2e9, "20000000.01", 1]);
    await shares(huge.explodeQuantity("qty", { split: ["total"] }).limit(3), [1, "0.02"], [1, "0.01"], [1, "0.01"]);
    expect(await huge.explodeQuantity("qty", { size: 3 }).count()).toBe(666_666_667);
    expect(await huge.explodeRange("size", "qty", { as: "x" }).select("x").take(2)).toEqual([{ x: 1 }, { x: 2 }]);
  });
});
