import { expect, test } from "vitest";
import { runExample } from "../../support/example.js";
import { scratchFiles } from "./support.js";

const file = scratchFiles();

test("examples/spark.ts writes one row for each unit of the newest orders", async () => {
  const { stdout } = await runExample("spark", file("."));
  expect(stdout).toContain("Wrote 6 units");
  expect(stdout).toMatch(/bolt.*A1/);
});
