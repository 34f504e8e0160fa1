import { expect, test } from "vitest";
import { runExample } from "../support/example.js";
import { workspace } from "./support.js";

test("examples/folder-stream.ts writes each order's units once, however often it runs", async () => {
  const { root } = workspace();
  const [first, second] = [await runExample("folder-stream", root), await runExample("folder-stream", root)];
  expect(first.summary).toBe("Read 3 orders, dropped 1 as duplicates, wrote 3 units.");
  expect(second.summary).toBe("Read 3 orders, dropped 3 as duplicates, wrote 0 units.");
  expect(second.firstColumn).toEqual(["order", "A-1", "A-1", "A-2"]);
});
