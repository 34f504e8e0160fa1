import { test } from "vitest";
import { engines } from "../support/engines.js";
import { checkObjects, checkTables } from "./ragged.js";

// On both sides of the first chunks' sizes and of the sample's.
const SIZES = [0, 1, 15, 17, 33, 70, 999, 1001, 1500];

test("random pipelines over ragged objects give what arrays do", () => checkObjects(SIZES, 150));

test.each(engines)("closures run once, and late values widen, on $name", ({ name, from }) =>
  checkTables(from, SIZES, name === "memory" ? 100 : 30),
);
