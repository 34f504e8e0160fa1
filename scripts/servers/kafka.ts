import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { kafkaJars } from "./install.js";
import { freePort, LOOPBACK, launch, type Server, serverFolder } from "./process.js";

export interface KafkaOptions {
  readonly port?: number;
  /** The folder of the broker's jars, for a release other than the newest. */
  readonly jars?: string;
  /** Broker settings, which replace the defaults of the same name. */
  readonly config?: Record<string, string | number | boolean>;
  /** The protocol of the listener that clients use, such as `SASL_SSL`. Its settings are `listener.name.client.*`. */
  readonly protocol?: string;
}

export interface KafkaServer extends Server {
  /** The broker's `host:port`. */
  readonly broker: string;
}

/** Starts one KRaft node that is both broker and controller. */
export async function startKafka(options: KafkaOptions = {}): Promise<KafkaServer> {
  const port = options.port ?? (await freePort());
  const folder = serverFolder("kafka");
  const broker = `${LOOPBACK}:${port}`;
  const internal = `${LOOPBACK}:${await freePort()}`;
  const controller = `${LOOPBACK}:${await freePort()}`;
  const config = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${controller}`,
    listeners: `CLIENT://${broker},INTERNAL://${internal},CONTROLLER://${controller}`,
    "listener.security.protocol.map": `CLIENT:${options.protocol ?? "PLAINTEXT"},INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT`,
    "inter.broker.listener.name": "INTERNAL",
    "controller.listener.names": "CONTROLLER",
    "log.dirs": join(folder, "data"),
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    "transaction.state.log.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    ...options.config,
  };
  const file = join(folder, "server.properties");
  const lines = Object.entries(config).map(([key, value]) => `${key}=${value}\n`);
  writeFileSync(file, lines.join(""));

  const java = ["-Xmx768m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", join(options.jars ?? kafkaJars, "*")];
  // A cluster id is 16 bytes in base64url; one that starts with "-" would be read as an option.
  const id = `A${randomBytes(16).toString("base64url").slice(1)}`;
  await promisify(execFile)("java", [...java, "kafka.tools.StorageTool", "format", "-t", id, "-c", file]);
  const server = await launch({
    name: "kafka",
    folder,
    port,
    command: "java",
    args: [...java, "kafka.Kafka", file],
  });
  return { ...server, broker };
}
