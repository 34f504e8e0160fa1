import { afterAll, describe, expect, test } from "vitest";
import { families } from "../../functions/oracle/case.js";
import { differences } from "../../functions/oracle/compare.js";
import { HOW_TO_RECORD, record, recorded } from "../../functions/oracle/recording.js";
import { rawSpark } from "../support/raw-spark.js";
import { ask } from "./ask.js";

const recording = process.env.ROWCAST_RECORD === "1";
const spark = await rawSpark();
afterAll(() => spark.close());
// The local suite holds memory and DuckDB to the recording, and this one holds the recording to Spark.
const { engines } = recording ? { engines: [] } : await import("../../support/engines.js");

for (const [family, trials] of families) {
  describe(family, () => {
    for (const trial of trials) {
      test(trial.name, async () => {
        const answers = await ask(spark, trial);
        if (recording) return record(family, trials, trial, answers);
        expect(recorded(family, trial), HOW_TO_RECORD).toEqual(answers);
        expect((await differences(trial, answers, engines, 1)).slice(0, 20).join("\n")).toBe("");
      });
    }
  });
}
