import { setImmediate as turn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Dataset } from "rowcast";
import { expect, test } from "vitest";
import { engines } from "../support/engines.js";

setFlagsFromString("--expose-gc");
const collectGarbage: () => void = runInNewContext("gc");

const ROWS = 100_000;

test.each([...engines, { name: "objects", from: Dataset.of }])(
  "an action lets go of the rows that it has passed on, on $name",
  async ({ from }: any) => {
    let early: WeakRef<object> | undefined;
    let held: boolean | undefined;
    async function* source() {
      for (let id = 0; id < ROWS; id++) {
        const row = { id, tags: ["a"] };
        // Types are inferred from the first chunk, which may stay.
        if (id === 20_000) early = new WeakRef(row);
        yield row;
      }
      await turn();
      collectGarbage();
      held = early?.deref() !== undefined;
    }
    let rows = 0;
    for await (const batch of from(source).explode("tags").batches(1000)) rows += batch.length;
    expect({ rows, held }).toEqual({ rows: ROWS, held: false });
  },
);
