// These tests need a broker of their own: one that asks for TLS and a login, and that may be killed.
import { execFileSync } from "node:child_process";
import { pbkdf2Sync } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { alterUserScramCredentialsV0 } from "@platformatic/kafka";
import { readStream } from "rowcast";
import { connect } from "rowcast/spark";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type KafkaServer, startKafka } from "../../../scripts/servers/kafka.js";
import { Event, eventsOf, finished, namesOf, readParts, rowsOf, until, workspace } from "../../stream/support.js";
import { serverVariable } from "../support/env.js";
import { newTopic } from "./kafka-support.js";

const PASSWORD = 'op"en\\ sesame';
const WRONG = "wrong-s3cret";
const folder = mkdtempSync(join(tmpdir(), "rowcast-tls-"));
const [keyFile, certFile, bothFile] = ["key.pem", "cert.pem", "both.pem"].map((name) => join(folder, name));
let kafka: KafkaServer;
let security: {
  tls: { ca: string; cert: string; key: string };
  sasl: { mechanism: "PLAIN"; username: string; password: string };
};

beforeAll(async () => {
  const subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    "openssl",
    ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-keyout", keyFile, "-out", certFile, ...subject],
    { stdio: "ignore" },
  );
  const [key, cert] = [keyFile, certFile].map((file) => readFileSync(file, "utf8"));
  writeFileSync(bothFile, key + cert);
  security = { tls: { ca: cert, cert, key }, sasl: { mechanism: "PLAIN", username: "etl", password: PASSWORD } };
  const login = (module: string, rest = "") =>
    `org.apache.kafka.common.security.${module}LoginModule required ${rest};`.replaceAll("\\", "\\\\");
  const listener = {
    "ssl.keystore.type": "PEM",
    "ssl.keystore.location": bothFile,
    "ssl.truststore.type": "PEM",
    "ssl.truststore.location": certFile,
    "ssl.client.auth": "required",
    "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512,OAUTHBEARER",
    "plain.sasl.jaas.config": login("plain.Plain", `user_etl=${JSON.stringify(PASSWORD)}`),
    "scram-sha-512.sasl.jaas.config": login("scram.Scram"),
    "oauthbearer.sasl.jaas.config": login("oauthbearer.OAuthBearer", 'unsecuredLoginStringClaim_sub="broker"'),
  };
  const config = Object.fromEntries(
    Object.entries(listener).map(([name, value]) => [`listener.name.client.${name}`, value]),
  );
  kafka = await startKafka({ protocol: "SASL_SSL", config: { ...config, "log.cleaner.backoff.ms": 100 } });
});
afterAll(async () => {
  await kafka?.stop();
  rmSync(folder, { recursive: true });
});

async function securedTopic(partitions = 1, configs = {}) {
  const topic = await newTopic(partitions, { broker: kafka.broker, security, configs });
  return { ...topic, source: { ...topic.source, ...security } };
}

async function refusal(running: Promise<unknown>) {
  const error = await running.catch((error) => error);
  for (const secret of [WRONG, "sesame", security.tls.key.split("\n")[1]])
    expect(inspect(error, { depth: 20 })).not.toContain(secret);
  return error.code;
}

test("TLS with a client certificate, and each kind of login", async () => {
  const { root, once } = workspace();
  const topic = await securedTopic();
  await topic.send(eventsOf("A@1"));
  const salt = Buffer.from("salt");
  const saltedPassword = pbkdf2Sync(PASSWORD, salt, 4096, 64, "sha512");
  await topic.request(
    alterUserScramCredentialsV0,
    [],
    [{ name: "etl", mechanism: 2, iterations: 4096, salt, saltedPassword }],
  );
  const claims = [{ alg: "none" }, { sub: "etl", exp: Date.now() / 1000 + 600 }];
  const token = async () =>
    `${claims.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".")}.`;
  for (const sasl of [
    security.sasl,
    { mechanism: "OAUTHBEARER", token },
    { ...security.sasl, mechanism: "SCRAM-SHA-512" },
  ] as const)
    expect(
      await namesOf(readStream.kafka({ ...topic.source, sasl }, Event), {
        ...once,
        checkpoint: join(root, sasl.mechanism),
      }),
    ).toBe("A@1");
});

test("a refused login or certificate fails at once, and shows no secret", async () => {
  const { once } = workspace();
  const { source } = await securedTopic();
  const codeOf = (options) => refusal(namesOf(readStream.kafka({ ...source, ...options }, Event), once));
  expect(await codeOf({ sasl: { ...security.sasl, password: WRONG } })).toBe("KAFKA_DENIED");
  expect(await codeOf({ sasl: { ...security.sasl, mechanism: "SCRAM-SHA-512", password: WRONG } })).toBe(
    "KAFKA_DENIED",
  );
  expect(await codeOf({ sasl: { ...security.sasl, mechanism: "SCRAM-SHA-256" } })).toBe("KAFKA_DENIED");
  expect(await codeOf({ sasl: { mechanism: "OAUTHBEARER", token: WRONG } })).toBe("KAFKA_DENIED");
  expect(await codeOf({ tls: true })).toBe("KAFKA_DENIED");
  expect(await codeOf({ tls: { ...security.tls, key: WRONG } })).toBe("KAFKA_DENIED");
  // The broker just closes such connections, as one that is restarting does.
  expect(await codeOf({ tls: false, retryFor: "200 milliseconds" })).toBe("KAFKA_UNAVAILABLE");
  expect(await codeOf({ sasl: undefined, retryFor: "200 milliseconds" })).toBe("KAFKA_UNAVAILABLE");
});

test("Spark takes the same options, and shows no secret either", async () => {
  const spark = await connect(serverVariable("SPARK_REMOTE"));
  onTestFinished(() => spark.close());
  const { once } = workspace();
  const [from, to] = [await securedTopic(), await securedTopic()];
  await from.send(eventsOf("A@1"));
  const run = (options) =>
    finished(spark.readStream.kafka({ ...from.source, ...options }, Event).writeStream.kafka(to.source, once));
  expect(await refusal(run({ sasl: { ...security.sasl, password: WRONG } }))).toBe("KAFKA_DENIED");
  await run({});
  expect((await to.messages()).map(({ value }) => JSON.parse(value))).toEqual(eventsOf("A@1"));
});

test("the gaps of a compacted topic are no loss", async () => {
  const { once } = workspace();
  const topic = await securedTopic(1, { "cleanup.policy": "compact", "segment.ms": 1, "min.cleanable.dirty.ratio": 0 });
  for (const batch of ["A@1 B@2 A@3 C@4", "C@5 D@6 D@7", "E@8"]) {
    await topic.send(eventsOf(batch), undefined, ({ key }) => key);
    await sleep(20);
  }
  const stream = readStream.kafka({ ...topic.source, maxOffsetsPerTrigger: 2 }, Event);
  const readAnew = () => {
    rmSync(once.checkpoint, { recursive: true, force: true });
    return namesOf(stream, once);
  };
  await until(async () => !(await readAnew()).includes("D@6"));
  // The read that first missed D@6 may have begun before the compaction.
  expect(await readAnew()).toBe("B@2 A@3 C@5 D@7 E@8");
});

test("queries outlast a restart of the broker, unless they are stopped or out of patience", async () => {
  const { root, input, output, checkpoint, events, once } = workspace();
  const [topic, copies] = [await securedTopic(3), await securedTopic()];
  const unique = (options = {}) => readStream.kafka({ ...topic.source, ...options }, Event).dropDuplicates(["key"]);
  const query = await unique().writeStream.json(output, { checkpoint });
  const sender = await readStream
    .json(input, Event)
    .writeStream.kafka(copies.source, { checkpoint: join(root, "sender") });
  const stopped = await unique().writeStream.foreachBatch(() => {}, { checkpoint: join(root, "stopped") });
  const impatient = await unique({ retryFor: "1 second" }).writeStream.foreachBatch(() => {}, {
    checkpoint: join(root, "impatient"),
  });
  onTestFinished(async () => void (await Promise.all([query.stop(), sender.stop()])));
  await topic.send(eventsOf("A@1 B@2 C@3"));
  await until(() => query.progress.read === 3);

  await kafka.kill();
  events("X@1");
  await expect(impatient.awaitTermination()).rejects.toMatchObject({
    code: "KAFKA_UNAVAILABLE",
    message: expect.stringContaining(kafka.broker),
  });
  await stopped.stop();
  await kafka.restart();

  await until(() => topic.ends().catch(() => false));
  await topic.send(eventsOf("C@4 D@5 A@6"));
  await until(
    () => (query.progress.read === 6 && sender.progress.written === 1) || !query.isActive || !sender.isActive,
  );
  expect(
    readParts(output)
      .map(({ event }) => event)
      .sort(),
  ).toEqual(["A@1", "B@2", "C@3", "D@5"]);
  expect(
    await rowsOf(readStream.kafka(copies.source, Event).distinct(), { ...once, checkpoint: join(root, "copies") }),
  ).toMatchObject([{ key: "X" }]);
});
