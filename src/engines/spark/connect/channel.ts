import { setTimeout as sleep } from "node:timers/promises";
import type * as Grpc from "@grpc/grpc-js";
import { RowcastError } from "../../../errors/error.js";
import type { Address } from "./address.js";
import type { Codec } from "./codec.js";
import { Outage, SparkFailure } from "./failure.js";

export type Method =
  | "ExecutePlan"
  | "ReattachExecute"
  | "ReleaseExecute"
  | "Interrupt"
  | "AnalyzePlan"
  | "Config"
  | "AddArtifacts"
  | "FetchErrorDetails"
  | "ReleaseSession";

export interface ChannelOptions {
  readonly address: Address;
  readonly ca: string | Uint8Array | undefined;
  /** How long the server may stay out of reach, in milliseconds. */
  readonly timeout: number;
  /** The fields that name the session in every request. */
  readonly identity: () => object;
}

interface CallOptions {
  readonly signal?: AbortSignal | undefined;
  /** A time limit in milliseconds. A call without one is watched by pings instead. */
  readonly limit?: number;
}

interface ErrorDetails {
  errors: {
    errorTypeHierarchy: string[];
    message?: string;
    sparkThrowable?: {
      errorClass?: string;
      messageParameters: Record<string, string>;
      queryContexts: { fragment?: string }[];
    };
  }[];
}

const CHANNEL_SETTINGS: Grpc.ChannelOptions = {
  "grpc.max_receive_message_length": -1,
  "grpc.use_local_subchannel_pool": 1,
  "grpc.service_config_disable_resolution": 1,
  "grpc.enable_retries": 0,
  // Below the 10 MB that Spark keeps for a reattach, so that whatever was in flight can be sent again.
  "grpc-node.flow_control_window": 4 << 20,
};

const unchanged = (bytes: Buffer): Buffer => bytes;

/** The gRPC connection of one session: calls that never hang, and failures classified by whether a retry may help. */
export class Channel {
  readonly #grpc: typeof Grpc;
  readonly #codec: Codec;
  readonly #options: ChannelOptions;
  #client: Grpc.Client | undefined;
  #lastHeard: number | undefined;

  constructor(grpc: typeof Grpc, codec: Codec, options: ChannelOptions) {
    this.#grpc = grpc;
    this.#codec = codec;
    this.#options = options;
  }

  /** One attempt at a call. On the wire every kind of call is a stream each way. */
  async *stream<T>(
    method: Method,
    requests: readonly object[],
    { signal, limit }: CallOptions = {},
  ): AsyncGenerator<T> {
    signal?.throwIfAborted();
    const identity = this.#options.identity();
    const payloads = requests.map((request) => this.#codec.encode(`${method}Request`, { ...identity, ...request }));
    const responseType = method === "ReattachExecute" ? "ExecutePlanResponse" : `${method}Response`;
    const client = this.#connect();
    const path = `/spark.connect.SparkConnectService/${method}`;
    const deadline = limit === undefined ? {} : { deadline: Date.now() + limit };
    const call = client.makeBidiStreamRequest(path, unchanged, unchanged, this.#headers(), deadline);
    const cancel = (): void => call.cancel();
    call.on("error", () => {}); // Cancelling reports an error after the reader has left.
    signal?.addEventListener("abort", cancel);
    const watchdog = limit === undefined ? this.#watch(cancel) : undefined;
    try {
      for (const payload of payloads) call.write(payload);
      call.end();
      for await (const bytes of call) {
        this.#lastHeard = Date.now();
        yield this.#codec.decode<T>(responseType, bytes);
      }
    } catch (error) {
      signal?.throwIfAborted();
      const sorted = await this.#sort(error as Grpc.ServiceError, method);
      if (sorted instanceof Outage && this.#client === client) this.close();
      throw sorted;
    } finally {
      clearInterval(watchdog);
      signal?.removeEventListener("abort", cancel);
      cancel();
    }
  }

  /** A call with one response, retried through an outage unless it has a time limit. */
  async call<T>(method: Method, requests: readonly object[], options: CallOptions = {}): Promise<T> {
    for (const start = Date.now(); ; ) {
      try {
        let answer: T | undefined;
        for await (const response of this.stream<T>(method, requests, options)) answer = response;
        if (answer === undefined) throw new Outage("the server sent no answer");
        return answer;
      } catch (error) {
        if (!(error instanceof Outage) || options.limit !== undefined) throw error;
        await this.awaitRecovery(error, start);
      }
    }
  }

  /** Pauses before another try, or gives up if nothing was heard for too long since `start`. */
  async awaitRecovery(outage: Outage, start: number): Promise<void> {
    const { address, timeout } = this.#options;
    const silence = Date.now() - Math.max(start, this.#lastHeard ?? 0);
    const reason = outage.message;
    if (this.#lastHeard === undefined) {
      const hint = address.tls ? "use_ssl and the `ca` option match it" : "it does not need use_ssl=true";
      const fix = `Check that a Spark Connect server runs there, and that ${hint}.`;
      throw new RowcastError("SPARK_UNREACHABLE", `Cannot reach Spark at ${address.target}: ${reason}. ${fix}`);
    }
    if (silence > timeout) {
      const what = `Lost the connection to Spark at ${address.target}, and it did not return in ${timeout} ms`;
      const fix = "Check the server, then run the action again; the `timeout` option sets the wait.";
      throw new RowcastError("SPARK_UNREACHABLE", `${what}: ${reason}. ${fix}`);
    }
    await sleep(Math.min(50 + silence / 2, 1000));
  }

  /** Drops the connection once its calls have ended. The next call opens a new one. */
  close(): void {
    this.#client?.close();
    this.#client = undefined;
  }

  #connect(): Grpc.Client {
    const { address, ca } = this.#options;
    const { credentials, Client } = this.#grpc;
    if (this.#client !== undefined) return this.#client;
    const security = address.tls ? credentials.createSsl(ca ? Buffer.from(ca) : null) : credentials.createInsecure();
    this.#client = new Client(`dns:${address.target}`, security, CHANNEL_SETTINGS);
    return this.#client;
  }

  #headers(): Grpc.Metadata {
    const { token, headers } = this.#options.address;
    const metadata = new this.#grpc.Metadata();
    for (const [name, value] of Object.entries(headers)) metadata.set(name, value);
    if (token !== undefined) metadata.set("authorization", `Bearer ${token}`);
    return metadata;
  }

  // A long query may be silent, and so is a dead link. gRPC's keep-alive cannot tell them apart here, as Spark hangs
  // up on a client that pings more often than every five minutes.
  #watch(cancel: () => void): NodeJS.Timeout {
    const limit = Math.ceil(this.#options.timeout / 3);
    const ping = (): void => {
      if (Date.now() - (this.#lastHeard ?? 0) < limit) return;
      this.call("Config", [{ operation: { set: {} } }], { limit: 2 * limit }).catch((error) => {
        if (error instanceof Outage) cancel();
      });
    };
    return setInterval(ping, limit).unref();
  }

  #redact(text: string): string {
    const { token } = this.#options.address;
    return token ? text.replaceAll(token, "<token>") : text;
  }

  async #sort(error: Grpc.ServiceError, method: Method): Promise<Error> {
    const { status } = this.#grpc;
    const { target, token } = this.#options.address;
    const details = this.#redact(error.details ?? error.message).replace(/\.?\s*Resolution note:.*$/s, "");
    if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED) {
      const problem = token === undefined ? "asks for a token" : "refused the token";
      const fix = "Give a valid one as ;token=... in the address, or as the `token` option.";
      return new RowcastError("SPARK_UNAUTHENTICATED", `Spark at ${target} ${problem} (${details}). ${fix}`);
    }
    const [trailer] = error.metadata?.get("grpc-status-details-bin") ?? [];
    if (trailer instanceof Buffer) return this.#describe(details, trailer, method);
    if (error.code === status.CANCELLED || error.code === status.DEADLINE_EXCEEDED) return new Outage("no answer");
    if (error.code === status.UNAVAILABLE || /RST_STREAM|ECONNRESET|EPIPE/.test(details)) return new Outage(details);
    return new SparkFailure([{ message: details, errorClass: undefined, parameters: {} }]);
  }

  // The status holds a shortened message; the whole chain of exceptions takes a second call.
  async #describe(message: string, trailer: Buffer, method: Method): Promise<SparkFailure> {
    this.#lastHeard = Date.now();
    const { details } = this.#codec.decode<{ details: { typeUrl: string; value: Uint8Array }[] }>("Status", trailer);
    const info = details.find(({ typeUrl }) => typeUrl.endsWith("ErrorInfo"));
    const {
      errorId,
      errorClass,
      messageParameters = "{}",
    } = info
      ? this.#codec.decode<{ metadata: Record<string, string> }>("ErrorInfo", info.value).metadata
      : ({} as Record<string, string>);
    const brief = new SparkFailure([{ message, errorClass, parameters: JSON.parse(messageParameters) }]);
    // Spark fails that call for an exception without a message, and offers details of that failure too.
    if (errorId === undefined || method === "FetchErrorDetails") return brief;
    const limit = this.#options.timeout;
    const full = await this.call<ErrorDetails>("FetchErrorDetails", [{ errorId }], { limit }).catch(() => undefined);
    if (!full?.errors.length) return brief;
    return new SparkFailure(
      full.errors.map(({ message = "", errorTypeHierarchy, sparkThrowable }) => ({
        javaClass: errorTypeHierarchy[0],
        message: this.#redact(message),
        errorClass: sparkThrowable?.errorClass,
        fragment: sparkThrowable?.queryContexts[0]?.fragment && this.#redact(sparkThrowable.queryContexts[0].fragment),
        parameters: sparkThrowable?.messageParameters ?? {},
      })),
    );
  }
}
