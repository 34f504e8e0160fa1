import { once } from "node:events";
import { type AddressInfo, createConnection, createServer } from "node:net";
import { connect } from "rowcast/spark";
import { expect, onTestFinished, test } from "vitest";
import { serverVariable } from "../support/env.js";
import { failure } from "./support.js";

/** The address of a proxy through which the server seems to be of another minor version. */
async function claiming(version: string): Promise<string> {
  const port = Number(new URL(serverVariable("SPARK_REMOTE")).port);
  const proxy = createServer((client) => {
    const server = createConnection(port, "127.0.0.1");
    client.on("error", () => server.destroy()).pipe(server);
    server.on("error", () => client.destroy());
    server.on("data", (bytes) => client.write(bytes.toString("latin1").replace(/4\.3(?=\.\d)/, version), "latin1"));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  return `sc://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

test("a server before 4.0 is called too old", async () => {
  const error = await failure(connect(await claiming("3.5")));
  expect(error).toMatchObject({ code: "UNSUPPORTED", message: expect.stringMatching(/Spark 3\.5\..*too old/) });
});
