import { once as event } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { readStream } from "rowcast";
import { expect, onTestFinished, test } from "vitest";
import { Event, workspace } from "./support.js";

// A request waits 40 s for its answer, and the test less.
test.each(["source", "sink"])(
  "an abort does not wait for the silent broker of a %s",
  { timeout: 35_000 },
  async (end) => {
    const { input, output, checkpoint } = workspace();
    const aborting = new AbortController();
    const server = createServer((socket) => socket.on("error", () => {}).once("data", () => aborting.abort()));
    await event(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const topic = { brokers: [`127.0.0.1:${(server.address() as AddressInfo).port}`], topic: "a", retryFor: "1 hour" };
    const options = { checkpoint, signal: aborting.signal };
    await expect(
      end === "source"
        ? readStream.kafka(topic, Event).writeStream.json(output, options)
        : readStream.json(input, Event).writeStream.kafka(topic, options),
    ).rejects.toMatchObject({ code: "ABORTED" });
  },
);
