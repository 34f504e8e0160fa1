import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { families } from "./oracle/case.js";
import { differences } from "./oracle/compare.js";
import { recorded } from "./oracle/recording.js";

const others = engines.filter(({ name }) => name !== "memory");

for (const [family, trials] of families) {
  describe(family, () => {
    for (const trial of trials) {
      test(trial.name, async () => {
        const found = await differences(trial, recorded(family, trial), others, 3);
        expect(found.slice(0, 20).join("\n")).toBe("");
      });
    }
  });
}
