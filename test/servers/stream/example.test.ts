import { expect, test } from "vitest";
import { workspace } from "../../stream/support.js";
import { runExample } from "../../support/example.js";
import { newTopic } from "./kafka-support.js";

test("examples/kafka.ts writes each event once, however often it runs", async () => {
  const { root } = workspace();
  const { source } = await newTopic(3);
  const [first, second] = [
    await runExample("kafka", root, source.topic),
    await runExample("kafka", root, source.topic),
  ];
  expect(first.summary).toBe("Read 3 events, dropped 1 as duplicates, wrote 2.");
  expect(second.summary).toBe("Read 3 events, dropped 3 as duplicates, wrote 0.");
  expect(second.firstColumn).toEqual(["id", "a", "b"]);
});
