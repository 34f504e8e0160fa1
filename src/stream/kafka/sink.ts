import type { KafkaSink } from "../../engines/streams.js";
import type { Chunk, Job } from "../job.js";
import type { Sink } from "../ports.js";
import { valueReader } from "../state/keys.js";
import { Cluster, type Signals } from "./cluster.js";
import { jsonEncoder } from "./json.js";
import { type Message, produce, RECORD_OVERHEAD } from "./produce.js";

/** Half of what a broker takes by default in one batch. */
const REQUEST_BYTES = 1 << 19;

/** Sends each row as JSON, at least once. A batch is complete only when every replica in sync has all of it. */
export class KafkaWriter implements Sink {
  #requests = 0;

  private constructor(
    private readonly job: Job,
    private readonly cluster: Cluster,
  ) {}

  static async open(job: Job, { address }: KafkaSink, signals: Signals): Promise<KafkaWriter> {
    const cluster = await Cluster.open(address, true, signals);
    await cluster
      .retrying(async () => {})
      .catch((error) => {
        cluster.close();
        throw error;
      });
    return new KafkaWriter(job, cluster);
  }

  async write(batch: number, chunks: AsyncIterable<Chunk>): Promise<void> {
    let messages: Message[] = [];
    let size = 0;
    let first = true;
    const flush = async (): Promise<void> => {
      await this.#send(messages, batch, first);
      [messages, size, first] = [[], 0, false];
    };
    for await (const { rows, layout } of chunks) {
      const column = (this.job.sinkFor(layout) as KafkaSink).key;
      const keyOf = column === undefined ? () => null : valueReader(layout, column);
      const encode = jsonEncoder(layout);
      for (const row of rows) {
        const key = keyOf(row) as string | null;
        const message = { key: key === null ? null : Buffer.from(key), value: Buffer.from(encode(row)) };
        const bytes = (message.key?.length ?? 0) + message.value.length + RECORD_OVERHEAD;
        if (size > 0 && size + bytes > REQUEST_BYTES) await flush();
        messages.push(message);
        size += bytes;
      }
    }
    if (size > 0) await flush();
  }

  close(): void {
    this.cluster.close();
  }

  async #send(messages: readonly Message[], batch: number, refresh: boolean): Promise<void> {
    const { cluster } = this;
    const turn = this.#requests++;
    let waiting = messages;
    await cluster.retrying(async ({ leaders }) => {
      const routes = leaders.map((_, partition): [number, Message[]] => [partition, []]);
      for (const message of waiting) {
        // As Java's producer does it, so that a key goes to the same partition from either engine.
        const hash = message.key ? cluster.client.murmur2(message.key, false) & 0x7fffffff : turn;
        routes[hash % leaders.length][1].push(message);
      }
      const results = await Promise.allSettled(
        [...new Set(leaders)].map(async (leader) => {
          const own = routes.filter(([partition, routed]) => leaders[partition] === leader && routed.length > 0);
          if (own.length > 0) await produce(cluster, leader, own, batch);
          for (const route of own) route[1] = [];
        }),
      );
      waiting = routes.flatMap(([, routed]) => routed);
      for (const result of results) if (result.status === "rejected") throw result.reason;
    }, refresh);
  }
}
