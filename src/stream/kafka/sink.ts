import { jsonEncoder } from "../../engines/json-row.js";
import type { KafkaSink } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import type { Sink } from "../connector.js";
import type { Chunk, Job } from "../job.js";
import { valueReader } from "../state/keys.js";
import { Cluster, type Signals } from "./cluster.js";
import { type Message, messageBytes, produce } from "./produce.js";

/** Half of a broker's default limit for one record batch. */
const REQUEST_BYTES = 1 << 19;
/** MESSAGE_TOO_LARGE and RECORD_LIST_TOO_LARGE: a record batch exceeds `max.message.bytes` or `segment.bytes`. */
const TOO_LARGE = [10, 18];

interface Queue {
  readonly partition: number;
  readonly messages: Message[];
}

/** Sends each row as JSON, at least once. A batch is complete only when every replica in sync has all of it. */
export class KafkaWriter implements Sink {
  #requests = 0;
  /** The size of a record batch. It halves whenever the topic refuses one: reading the limit would need another permission. */
  #batchBytes = REQUEST_BYTES;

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
        const bytes = messageBytes(message);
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
      const queues = leaders.map((_, partition): Queue => ({ partition, messages: [] }));
      for (const message of waiting) {
        // As Java's producer does it, so that a key goes to the same partition from either engine.
        const hash = message.key ? cluster.client.murmur2(message.key, false) & 0x7fffffff : turn;
        queues[hash % leaders.length].messages.push(message);
      }
      const ledBy = (leader: string): Queue[] => queues.filter(({ partition }) => leaders[partition] === leader);
      const results = await Promise.allSettled(
        [...new Set(leaders)].map((leader) => this.#drain(leader, ledBy(leader), batch)),
      );
      waiting = queues.flatMap((queue) => queue.messages);
      for (const result of results) if (result.status === "rejected") throw result.reason;
    }, refresh);
  }

  /** Empties the queues of one broker's partitions, in order. After a failure they hold what was not acknowledged. */
  async #drain(leader: string, queues: readonly Queue[], batch: number): Promise<void> {
    for (;;) {
      const sent = queues.flatMap((queue) => (queue.messages.length > 0 ? { queue, ...this.#head(queue) } : []));
      if (sent.length === 0) return;
      const partitions = sent.map(({ queue, count }) => [queue.partition, queue.messages.slice(0, count)] as const);
      const codes = await produce(this.cluster, leader, partitions, batch);
      let failure: Error | undefined;
      for (const { queue, count, bytes } of sent) {
        const code = codes.get(queue.partition) ?? -1;
        if (code === 0) queue.messages.splice(0, count);
        else if (!TOO_LARGE.includes(code)) failure ??= new this.cluster.client.ProtocolError(code);
        else if (count > 1) this.#batchBytes = Math.min(this.#batchBytes, bytes / 2);
        else
          failure = new RowcastError(
            "KAFKA_FAILED",
            `A row of ${queue.messages[0].value?.length} bytes is larger than the Kafka topic "${this.cluster.address.topic}" allows (MESSAGE_TOO_LARGE). Raise the topic's max.message.bytes, or leave the row out.`,
          );
      }
      if (failure) throw failure;
    }
  }

  /** How many of a queue's messages fit in a record batch: at least one. */
  #head({ messages }: Queue): { count: number; bytes: number } {
    let [count, bytes] = [1, messageBytes(messages[0])];
    while (count < messages.length && bytes + messageBytes(messages[count]) <= this.#batchBytes)
      bytes += messageBytes(messages[count++]);
    return { count, bytes };
  }
}
