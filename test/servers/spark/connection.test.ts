import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, type SparkOptions } from "rowcast/spark";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../../../scripts/servers/process.js";
import { serverVariable } from "../support/env.js";
import { startProxy } from "../support/proxy.js";
import { failure, scratchFiles, sparkForFile } from "./support.js";

const remote = serverVariable("SPARK_REMOTE");
const file = scratchFiles();
const direct = await sparkForFile();

async function proxied(options?: SparkOptions) {
  const proxy = await startProxy(remote);
  const spark = await connect(`sc://127.0.0.1:${proxy.port}`, options);
  onTestFinished(() => spark.close().then(proxy.close));
  return { proxy, spark };
}

test("an unreachable server is an error at once", async () => {
  const port = await freePort();
  const error = await failure(connect(`sc://127.0.0.1:${port}`));
  expect(error).toMatchObject({ code: "SPARK_UNREACHABLE", message: expect.stringContaining(`127.0.0.1:${port}`) });
});

test("a server that accepts and never answers is an error too", async () => {
  const proxy = await startProxy(remote);
  onTestFinished(proxy.close);
  proxy.fallSilent();
  expect(await failure(connect(`sc://127.0.0.1:${proxy.port}`, { timeout: 600 }))).toMatchObject({
    code: "SPARK_UNREACHABLE",
  });
});

test("after dropped connections, every row still arrives exactly once", async () => {
  const { proxy, spark } = await proxied();
  const total = 3_000_000;
  let next = 0;
  proxy.drop();
  await spark.range(total).foreach(({ id }) => {
    if (id !== next++) throw new Error(`Row ${next - 1} is ${id}`);
    if (id % 700_000 === 1) proxy.drop();
  });
  expect(next).toBe(total);
  expect(proxy.seen.connections).toBeGreaterThan(3);
});

test("a link that falls silent mid-query is an error in bounded time", async () => {
  const { proxy, spark } = await proxied({ timeout: 3000 });
  expect(await failure(spark.range(3_000_000).foreach(proxy.fallSilent))).toMatchObject({ code: "SPARK_UNREACHABLE" });
});

test("a slow reader holds the server back, and the work stays on the cluster", async () => {
  const { proxy, spark } = await proxied();
  expect(
    await spark
      .range(1_000_000)
      .filter(({ id }) => id % 2 === 0)
      .distinct()
      .count(),
  ).toBe(500_000);
  expect(proxy.seen.bytes).toBeLessThan(200_000);
  for await (const _ of spark.range(5_000_000)) {
    await sleep(2000);
    break;
  }
  // The whole result is 40 MB.
  expect(proxy.seen.bytes).toBeLessThan(12_000_000);
});

test("an abort stops the job on the server", async () => {
  const controller = new AbortController();
  const endless = direct
    .range(1e13)
    .where("id % 1000000007 = -1")
    .count({
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
  expect(await failure(endless)).toMatchObject({ code: "ABORTED" });
  // The job would keep both of the server's task slots for hours.
  expect(await direct.range(10).repartition(2).count()).toBe(10);
});

test("close stops the session's jobs", async () => {
  const spark = await connect();
  const endless = spark
    .range(1e13)
    .where("id % 1000000007 = -1")
    .count({ onProgress: () => void spark.close() });
  expect(await failure(endless)).toMatchObject({ code: "ENGINE_CLOSED" });
  expect(await direct.range(10).repartition(2).count()).toBe(10);
});

test("TLS works with a trusted certificate, and only with one", async () => {
  const [key, cert] = [file("key.pem"), file("cert.pem")];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"];
  execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject], {
    stdio: "ignore",
  });
  const proxy = await startProxy(remote, { key: readFileSync(key), cert: readFileSync(cert) });
  onTestFinished(proxy.close);
  const url = `sc://localhost:${proxy.port}/;use_ssl=true`;
  expect(await failure(connect(url))).toMatchObject({
    code: "SPARK_UNREACHABLE",
    message: expect.stringContaining("certificate"),
  });
  const spark = await connect(url, { ca: readFileSync(cert, "utf8") });
  expect(await spark.range(3).count()).toBe(3);
  await spark.close();
});
