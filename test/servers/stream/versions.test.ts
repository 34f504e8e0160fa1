import { join } from "node:path";
import { readStream } from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { oldKafkaJars } from "../../../scripts/servers/install.js";
import { startKafka } from "../../../scripts/servers/kafka.js";
import { finished, jsonLines, Line, rowsOf, workspace } from "../../stream/support.js";

test("a Kafka 3.4 broker is written and read", async () => {
  const kafka = await startKafka({ jars: oldKafkaJars, config: { "num.partitions": 3 } });
  onTestFinished(() => kafka.stop());
  const { root, input, arrive, once } = workspace();
  const topic = { brokers: [kafka.broker], topic: "lines", retryFor: "1 minute" };
  const lines = Array.from({ length: 1000 }, (_, qty) => ({ sku: `é${qty}`, qty }));
  arrive(jsonLines(lines));
  await finished(readStream.json(input, Line).writeStream.kafka({ ...topic, key: "sku" }, once));
  const rows = await rowsOf(readStream.kafka(topic, Line), { ...once, checkpoint: join(root, "back") });
  expect(rows.sort((a, b) => a.qty - b.qty)).toEqual(lines);
});
