import { randomUUID } from "node:crypto";
import { Admin, Connection, Consumer, deleteRecordsV2, Producer } from "@platformatic/kafka";
import { onTestFinished } from "vitest";
import { Cluster } from "../../../src/stream/kafka/cluster.js";
import { produce } from "../../../src/stream/kafka/produce.js";
import { until } from "../../stream/support.js";
import { serverVariable } from "../support/env.js";

/** A topic that lasts as long as the test, with clients that are not rowcast's. */
export async function newTopic(
  partitions = 1,
  { broker = serverVariable("KAFKA_BROKERS"), configs = {}, security = {} } = {},
) {
  const topic = `stream-${randomUUID()}`;
  const client = { clientId: "test", bootstrapBrokers: [broker], retries: 30, retryDelay: 500, ...security };
  async function using(made, work) {
    try {
      return await work(made);
    } finally {
      await made.close();
    }
  }
  async function request(api, ...args) {
    const [host, port] = broker.split(":");
    return using(new Connection("test", security), async (connection) => {
      await connection.connect(host, Number(port));
      return api.api.async(connection, ...args);
    });
  }
  const settings = Object.entries(configs).map(([name, value]) => ({ name, value: String(value) }));
  const ends = (timestamp = -1n): Promise<number[]> =>
    using(new Consumer({ ...client, groupId: topic }), async (consumer) =>
      (await consumer.listOffsets({ topics: [topic], timestamp })).get(topic).map(Number),
    );
  async function create() {
    await using(new Admin(client), (admin) =>
      admin.createTopics({ topics: [topic], partitions, replicas: 1, configs: settings }),
    );
    await until(() => ends().catch(() => false));
  }
  const remove = () => using(new Admin({ ...client, retries: 0 }), (admin) => admin.deleteTopics({ topics: [topic] }));
  await create();
  onTestFinished(() => remove().catch(() => {}));

  const bytes = (value) =>
    value === null || value instanceof Buffer
      ? value
      : Buffer.from(typeof value === "string" ? value : JSON.stringify(value));
  return {
    source: { brokers: [broker], topic },
    ends,
    request,
    recreate: () => remove().then(create),
    deleteBefore: (offset: number) =>
      request(deleteRecordsV2, [{ name: topic, partitions: [{ partitionIndex: 0, offset: BigInt(offset) }] }], 10_000),
    /** Sends objects as JSON, and text and bytes as they are. */
    send: (
      values: readonly unknown[],
      partitionOf = (i: number) => i % partitions,
      keyOf = (_: any): string | null => null,
    ) =>
      using(new Producer(client), async (producer) => {
        const messages = values.map((value, i) => ({
          topic,
          partition: partitionOf(i),
          key: bytes(keyOf(value)),
          value: bytes(value),
        }));
        for (let i = 0; i < messages.length; i += 2000)
          await producer.send({ messages: messages.slice(i, i + 2000), acks: -1 });
      }),
    /** The client would send an empty value in its place. */
    async sendNull(partition: number) {
      const { signal } = new AbortController();
      const cluster = await Cluster.open({ brokers: [broker], topic } as never, false, { signal, stopping: signal });
      await using(cluster, () => produce(cluster, broker, [[partition, [{ key: null, value: null }]]], 0));
    },
    async messages() {
      const total = (await ends()).reduce((sum, end) => sum + end);
      return using(new Consumer({ ...client, groupId: topic, maxWaitTime: 100 }), async (consumer) => {
        const found: { partition: number; key: string; value: string; batch: string }[] = [];
        const stream = await consumer.consume({ topics: [topic], mode: "earliest", autocommit: false });
        for await (const { partition, key, value, headers } of stream)
          if (
            found.push({ partition, key: String(key), value: String(value), batch: [...headers.values()].join() }) ===
            total
          )
            break;
        await stream.close();
        return found;
      });
    },
  };
}
