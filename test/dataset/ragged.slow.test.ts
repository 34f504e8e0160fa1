import { test } from "vitest";
import { engines } from "../support/engines.js";
import { checkObjects, checkTables } from "./ragged.js";

// On both sides of the larger chunks' sizes, and of where shared rows are stored.
const SIZES = [4095, 4097, 16_385, 32_767, 33_800, 70_000];

test("random pipelines over many ragged objects give what arrays do", () => checkObjects(SIZES, 20), 300_000);

test.each(engines)(
  "closures over many rows run once, and late values widen, on $name",
  ({ from }) => checkTables(from, SIZES, 15),
  300_000,
);
