import { Dataset, expr } from "rowcast";
import { afterEach, describe, expect, test, vi } from "vitest";
import { progressBar } from "../../src/display/progress-bar.js";
import { engines, expectError } from "../support/engines.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

describe.each(engines)("on $name", (engine) => {
  test("explain with analyze shows where rows multiplied", async () => {
    const orders = engine.from([
      { qty: 3, xs: [1, 2] },
      { qty: 1, xs: [] },
    ]);
    const text = await orders.replicate("qty").explode("xs").where("xs > 1").explainString({ analyze: true });
    expect(text).toMatch(
      /Replicate qty +\(rows in: 2, out: 4\)\nGenerate explode\(xs\) +\(rows in: 4, out: 6\)\n.*Filter.*\(rows in: 6, out: 3\)/s,
    );
  });

  test("explain with analyze calls a closure once for each row", async () => {
    let calls = 0;
    const numbered = engine.range(1500).map(({ id }) => ({ id, n: calls++ }));
    const text = await numbered.where("n < 10").replicate(2).union(numbered).explainString({ analyze: true });
    expect(calls).toBe(1500);
    expect(text).toMatch(/Closure map +\(rows in: 1500, out: 1500\)\nFilter.*out: 10\).*Union.*20 \+ 1500, out: 1520/s);
  });

  test("a signal stops endless work", async () => {
    const endless = engine.range(Number.MAX_SAFE_INTEGER).withColumn("next", expr("id + 1"));
    await expectError(() => endless.foreach(() => {}, { signal: AbortSignal.timeout(50) }), "ABORTED");
    await expectError(() => endless.count({ signal: AbortSignal.abort() }), "ABORTED");
    await expectError(() => endless.map((row) => row).count({ signal: AbortSignal.timeout(50) }), "ABORTED");
  });

  test("a signal that is never aborted changes no count", async () => {
    const { signal } = new AbortController();
    const orders = engine.from([{ qty: 2_000_000_000 }, { qty: 0 }, { qty: 3 }]);
    expect(await orders.explodeQuantity("qty").count({ signal })).toBe(2_000_000_003);
    expect(await orders.filter(({ qty }) => qty > 0).count({ signal })).toBe(2);
  });

  test("an abort from inside a closure gives no result", async () => {
    const controller = new AbortController();
    const sorted = engine.range(10).filter(({ id }) => id < 9 || controller.abort());
    await expectError(() => sorted.orderBy("id").collect({ signal: controller.signal }), "ABORTED");
  });

  test("an async test is refused, since its promise would keep every row", async () => {
    await expectError(() => engine.range(1).filter((async () => false) as never), "INVALID_ARGUMENT");
  });

  test("onProgress ends with every row", async () => {
    const onProgress = vi.fn();
    await engine.range(5000).collect({ onProgress });
    expect(onProgress).toHaveBeenLastCalledWith({ rows: 5000, fraction: 1 });
  });
});

test("show prints at once in memory, awaited or not", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  void Dataset.from([{ a: 1 }]).show();
  expect(log).toHaveBeenCalledWith("+---+\n|  a|\n+---+\n|  1|\n+---+\n");
});

test("the progress bar waits, draws on a terminal only, and clears its line", () => {
  const write = vi.fn();
  vi.useFakeTimers();
  vi.stubGlobal("process", { stderr: { isTTY: false, write } });
  expect(progressBar()).toBeUndefined();
  vi.stubGlobal("process", { stderr: { isTTY: true, write } });
  const bar = progressBar()!;
  bar.report({ rows: 1 });
  vi.advanceTimersByTime(2000);
  bar.report({ rows: 1200, fraction: 0.5 });
  bar.close();
  vi.unstubAllGlobals();
  expect(write.mock.calls.flat()).toEqual(["\r\x1b[K[############------------] 50%  1,200 rows  2 s", "\r\x1b[K"]);
});
