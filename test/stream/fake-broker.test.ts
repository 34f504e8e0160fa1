import { once as event } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { readStream } from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { Event, workspace } from "./support.js";

async function fakeBroker(onRequest) {
  const server = createServer((socket) => socket.on("error", () => {}).on("data", (data) => onRequest(data, socket)));
  await event(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { brokers: [`127.0.0.1:${(server.address() as AddressInfo).port}`], topic: "a", retryFor: "1 hour" };
}

// A request waits 40 s for its answer, and the test less.
test.each(["source", "sink"])(
  "an abort does not wait for the silent broker of a %s",
  { timeout: 35_000 },
  async (end) => {
    const { input, output, checkpoint } = workspace();
    const aborting = new AbortController();
    const topic = await fakeBroker(() => aborting.abort());
    const options = { checkpoint, signal: aborting.signal };
    await expect(
      end === "source"
        ? readStream.kafka(topic, Event).writeStream.json(output, options)
        : readStream.json(input, Event).writeStream.kafka(topic, options),
    ).rejects.toMatchObject({ code: "ABORTED" });
  },
);

test.each([
  [9, "versions 0 to 9 of the Metadata request.*Kafka 2.8 or later", 0],
  [99, "versions 50 to 99 of the Metadata request.*Upgrade rowcast", 50],
])("a broker whose newest Metadata is %d is refused at once, for its version", async (newest, words, oldest) => {
  const { output, checkpoint } = workspace();
  const topic = await fakeBroker((request, socket) => {
    // ApiVersions v3: no error, one entry for the key 3, no throttle.
    const body = Buffer.of(0, 0, 2, 0, 3, 0, oldest, 0, newest, 0, 0, 0, 0, 0, 0);
    socket.write(Buffer.concat([Buffer.of(0, 0, 0, 4 + body.length), request.subarray(8, 12), body]));
  });
  await expect(readStream.kafka(topic, Event).writeStream.json(output, { checkpoint })).rejects.toMatchObject({
    code: "KAFKA_FAILED",
    message: expect.stringMatching(words),
  });
});
