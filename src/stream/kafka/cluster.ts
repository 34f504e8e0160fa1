import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection, ConnectionOptions, ResponseParser, Writer } from "@platformatic/kafka";
import { DEFAULT_RETRY_MS, type KafkaAddress, type QueryControl } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import { fatalError, hasApiError, reasonOf } from "./failure.js";
import { negotiate, REQUESTS, type RequestName, type VersionChooser } from "./versions.js";

export type KafkaClient = typeof import("@platformatic/kafka");
export type Signals = Pick<QueryControl, "stopping" | "signal">;

const REQUEST_LIMIT_MS = 40_000;
const MAX_PAUSE_MS = 1000;
/** A topic that was created a moment ago may not have reached this broker. */
const NEW_TOPIC_MS = 2000;

export interface Topic {
  /** It changes when the topic is deleted and created again. */
  readonly id: string;
  /** The address of each partition's leader. */
  readonly leaders: readonly string[];
}

interface OpenConnection {
  readonly connection: Connection;
  readonly ready: Promise<VersionChooser>;
}

interface Codec<Result> {
  encode(): Writer;
  readonly decode: ResponseParser<Result>;
}

/**
 * The brokers of one topic. It uses the client's connections and requests, but not its consumer:
 * a stream keeps its own offsets, so it needs no group, and a restart waits for no rebalance.
 */
export class Cluster {
  readonly #connections = new Map<string, OpenConnection>();
  readonly #closing = new AbortController();
  readonly #signal: AbortSignal;
  #topic: Topic | undefined;
  #brokers: readonly string[] = [];
  #reached = false;

  private constructor(
    readonly client: KafkaClient,
    readonly address: KafkaAddress,
    private readonly createsTopic: boolean,
    private readonly signals: Signals,
  ) {
    this.#signal = AbortSignal.any([signals.stopping, this.#closing.signal]);
    signals.signal.addEventListener("abort", this.close);
  }

  /** Once `stopping` is aborted, requests are still sent, but not retried. `signal` cancels them. */
  static async open(address: KafkaAddress, createsTopic: boolean, signals: Signals): Promise<Cluster> {
    const client = await optional(import("@platformatic/kafka"), "@platformatic/kafka@1.22", "A Kafka stream");
    signals.signal.throwIfAborted();
    return new Cluster(client, address, createsTopic, signals);
  }

  /** Runs the work until it succeeds, with fresh metadata after each failure. */
  async retrying<Result>(work: (topic: Topic) => Promise<Result>, refresh = false): Promise<Result> {
    let since: number | undefined;
    for (let pause = 50; ; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
      try {
        const topic = refresh || !this.#topic ? await this.#describe() : this.#topic;
        const result = await work(topic);
        this.#reached = true;
        return result;
      } catch (error) {
        this.#topic = undefined;
        since ??= Date.now();
        const failure = fatalError(error, this.address.topic) ?? this.#timeoutError(error, Date.now() - since);
        if (failure) throw failure;
      }
      await sleep(pause, undefined, { signal: this.#signal }).catch(() => this.#signal.throwIfAborted());
    }
  }

  /** Sends one request. The client has no time limit of its own, and a broker may vanish without closing. */
  async request<Result>(broker: string, name: RequestName, codec: (version: number) => Codec<Result>): Promise<Result> {
    this.#closing.signal.throwIfAborted();
    const { connection, ready } = this.#connections.get(broker) ?? this.#connect(broker);
    const limit = Math.min(REQUEST_LIMIT_MS, Math.max(this.#retryTimeout, DEFAULT_RETRY_MS.atStart));
    const timer = setTimeout(() => connection.socket.destroy(new Error(`No answer from ${broker}`)), limit);
    try {
      const version = (await ready)(name);
      const { encode, decode } = codec(version);
      return await new Promise((resolve, reject) =>
        connection.send(REQUESTS[name].key, version, encode, decode, true, true, (error, result) =>
          error ? reject(error) : resolve(result),
        ),
      );
    } finally {
      clearTimeout(timer);
    }
  }

  readonly close = (): void => {
    this.signals.signal.removeEventListener("abort", this.close);
    this.#closing.abort();
    for (const { connection } of this.#connections.values()) connection.socket?.destroy(new Error("Closed"));
  };

  get #retryTimeout(): number {
    return this.address.retryFor ?? (this.#reached ? DEFAULT_RETRY_MS.onceReached : DEFAULT_RETRY_MS.atStart);
  }

  #timeoutError(error: unknown, waited: number): RowcastError | undefined {
    const { brokers, topic } = this.address;
    const where = brokers.join(", ");
    if (hasApiError(error, "UNKNOWN_TOPIC_OR_PARTITION")) {
      if (waited < (this.#reached || this.createsTopic ? this.#retryTimeout : NEW_TOPIC_MS)) return undefined;
      return new RowcastError("TOPIC_NOT_FOUND", `Kafka at ${where} has no topic "${topic}". Check the name.`);
    }
    if (waited < this.#retryTimeout) return undefined;
    return new RowcastError(
      "KAFKA_UNAVAILABLE",
      `Kafka at ${where} did not serve the topic "${topic}" for ${Math.round(waited / 1000)} s (${reasonOf(error)}). Check the options brokers, tls and sasl, or raise retryFor.`,
    );
  }

  async #describe(): Promise<Topic> {
    const candidates = new Set([...this.#connections.keys(), ...this.address.brokers, ...this.#brokers]);
    const errors: unknown[] = [];
    for (const broker of candidates) {
      try {
        const { brokers, topics } = await this.request(broker, "Metadata", (version) => {
          const { createRequest, parseResponse } = version === 12 ? this.client.metadataV12 : this.client.metadataV10;
          return { encode: () => createRequest([this.address.topic], this.createsTopic, false), decode: parseResponse };
        });
        const nodes = new Map(brokers.map(({ nodeId, host, port }) => [nodeId, `${host}:${port}`]));
        this.#brokers = [...nodes.values()];
        const leaders: string[] = [];
        for (const { partitionIndex, leaderId } of topics[0].partitions) {
          const leader = nodes.get(leaderId);
          if (leader === undefined) throw new Error(`Partition ${partitionIndex} has no leader`);
          leaders[partitionIndex] = leader;
        }
        this.#topic = { id: topics[0].topicId, leaders };
        return this.#topic;
      } catch (error) {
        errors.push(error);
      }
    }
    throw new AggregateError(errors);
  }

  #connect(broker: string): OpenConnection {
    const colon = broker.lastIndexOf(":");
    const host = broker.slice(0, colon).replace(/^\[|\]$/g, "");
    const { tls, sasl } = this.address;
    const options = { tls, tlsServerName: isIP(host) === 0, sasl } as ConnectionOptions;
    const connection = new this.client.Connection("rowcast", options);
    const forget = (): void => {
      if (this.#connections.get(broker)?.connection === connection) this.#connections.delete(broker);
      connection.socket?.destroy();
    };
    connection.on("error", forget).on("close", forget);
    const connected = connection.connect(host, Number(broker.slice(colon + 1))) as Promise<void>;
    const ready = connected.then(() => negotiate(this.client, connection, broker));
    ready.catch(forget);
    const entry = { connection, ready };
    this.#connections.set(broker, entry);
    return entry;
  }
}
