import { createHash, randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { RowcastError } from "../../../errors/error.js";
import { translateFailure } from "../failures.js";
import type { SparkOptions } from "../options.js";
import { parseAddress } from "./address.js";
import { artifactRequests } from "./artifacts.js";
import { Channel, type Method } from "./channel.js";
import { Codec } from "./codec.js";
import { CLEANUP_TIMEOUT, execute } from "./execution.js";
import { SparkFailure } from "./failure.js";
import { Interruption, runsJobs } from "./interruption.js";
import type { Command, ExecuteResponse, Operation, Relation, SparkField, SparkType } from "./messages.js";
import { loadPackages, type Packages } from "./packages.js";

const DEFAULT_TIMEOUT = 30_000;

const DEFAULT_CONFIG = {
  // An abort may wait for the next report.
  "spark.connect.progress.reportInterval": "500ms",
  // Each level of nested lambdas in generated SQL takes an analyser iteration, and the default allows 100.
  "spark.sql.analyzer.maxIterations": "1000",
};

/** The meaning of every query depends on these, so they overrule the cluster's defaults. */
const REQUIRED_CONFIG: Readonly<Record<string, string>> = {
  "spark.sql.ansi.enabled": "true",
  "spark.sql.ansi.doubleQuotedIdentifiers": "false",
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.caseSensitive": "false",
  // Otherwise `${env:...}` in a user's value or column name is replaced before the query is parsed.
  "spark.sql.variable.substitute": "false",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.parser.quotedRegexColumnNames": "false",
  // Past 128 groups, that operator merges a group's rows out of order, which `collect_list` and `mapGroups` would show.
  "spark.sql.execution.useObjectHashAggregateExec": "false",
  "spark.sql.mapKeyDedupPolicy": "EXCEPTION",
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",
  "spark.sql.datetime.java8API.enabled": "true",
  "spark.sql.execution.arrow.useLargeVarTypes": "false",
  "spark.sql.execution.arrow.compression.codec": "none",
  "spark.sql.files.ignoreCorruptFiles": "false",
  "spark.sql.files.ignoreMissingFiles": "false",
  "spark.sql.legacy.javaCharsets": "true",
  "spark.sql.timestampNanosTypes.enabled": "true",
  "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
  "spark.sql.parquet.inferTimestampNTZ.enabled": "true",
};

/** One Spark Connect session. Every method throws only RowcastError, or the reason of an aborted signal. */
export class Session {
  // Private, so that printing a dataset does not walk through whole libraries.
  readonly #packages: Packages;
  readonly #codec: Codec;
  readonly #channel: Channel;
  readonly #closing = new AbortController();
  readonly #uploads = new Map<string, Promise<void>>();
  readonly #interruptions = new Set<Interruption>();
  #serverSideId: string | undefined;
  #version = "";

  private constructor(
    packages: Packages,
    url: string | undefined,
    { token, ca, timeout = DEFAULT_TIMEOUT }: SparkOptions,
  ) {
    this.#packages = packages;
    setMaxListeners(0, this.#closing.signal);
    const address = parseAddress(url, token);
    const names = { sessionId: randomUUID(), userContext: { userId: address.userId }, clientType: address.userAgent };
    // With the server's own id in each request, a restarted server refuses us rather than start a blank session.
    const identity = (): object => ({ ...names, clientObservedServerSideSessionId: this.#serverSideId });
    this.#codec = new Codec(packages.protobuf);
    this.#channel = new Channel(packages.grpc, this.#codec, { address, ca, timeout, identity });
  }

  get packages(): Packages {
    return this.#packages;
  }

  static async open(url: string | undefined, options: SparkOptions = {}): Promise<Session> {
    const session = new Session(await loadPackages(), url, options);
    try {
      await session.#requireVersion();
      await session.configure({ ...DEFAULT_CONFIG, ...options.config, ...REQUIRED_CONFIG });
    } catch (error) {
      await session.close();
      throw error;
    }
    return session;
  }

  /** Whether the server's version is this one or a later one. */
  isAtLeast(major: number, minor: number): boolean {
    const [ownMajor, ownMinor] = this.#version.split(".").map((part) => Number.parseInt(part, 10));
    return !(ownMajor < major || (ownMajor === major && ownMinor < minor));
  }

  async configure(config: Readonly<Record<string, string | number | boolean>>): Promise<void> {
    const pairs = Object.entries(config).map(([key, value]) => ({ key, value: String(value) }));
    const response = await this.#call<{ serverSideSessionId?: string }>("Config", [{ operation: { set: { pairs } } }]);
    this.#serverSideId = response.serverSideSessionId;
  }

  /** Every response to an operation, pulled from the server as they are consumed. */
  async *execute(operation: Operation, signal?: AbortSignal): AsyncGenerator<ExecuteResponse> {
    const scope = this.#scope(signal);
    const interruption = new Interruption(scope.signal, !runsJobs(operation));
    this.#interruptions.add(interruption);
    try {
      for await (const response of execute(this.#channel, operation, interruption.signal)) {
        interruption.hear(response);
        if (!scope.signal.aborted) yield response;
      }
      scope.signal.throwIfAborted();
    } catch (error) {
      scope.signal.throwIfAborted();
      throw error instanceof SparkFailure ? translateFailure(error) : error;
    } finally {
      this.#interruptions.delete(interruption);
      interruption.end();
      scope.end();
    }
  }

  /** Runs a command to its end, and gives its responses merged into one. */
  async command(command: Command, signal?: AbortSignal): Promise<Partial<ExecuteResponse>> {
    const merged = {};
    for await (const response of this.execute({ command }, signal)) Object.assign(merged, response);
    return merged;
  }

  async schema(root: Relation, signal?: AbortSignal): Promise<SparkField[]> {
    const request = { schema: { plan: { root } } };
    const { schema } = await this.#call<{ schema: { schema: SparkType } }>("AnalyzePlan", [request], signal);
    return schema.schema.struct?.fields ?? [];
  }

  async explain(root: Relation, signal?: AbortSignal): Promise<string> {
    const request = { explain: { plan: { root }, explainMode: "EXPLAIN_MODE_SIMPLE" } };
    const { explain } = await this.#call<{ explain: { explainString: string } }>("AnalyzePlan", [request], signal);
    return explain.explainString;
  }

  /** Stores bytes on the server, once per session, under the name that `name` makes of their hash; gives the hash. */
  async upload(bytes: Uint8Array, name: (hash: string) => string): Promise<string> {
    const hash = createHash("sha256").update(bytes).digest("hex");
    const path = name(hash);
    const upload = this.#uploads.get(path) ?? this.#send(path, bytes);
    this.#uploads.set(path, upload);
    await upload.catch((error) => {
      this.#uploads.delete(path);
      throw error;
    });
    return hash;
  }

  /** Stores rows as Spark 4.0 takes them: one Arrow stream and its schema, in one message. */
  async uploadRelation(data: Uint8Array, schema: string): Promise<Relation> {
    const hash = await this.upload(this.#codec.encode("LocalRelation", { data, schema }), (hash) => `cache/${hash}`);
    return { cachedLocalRelation: { hash } };
  }

  /** Stops this session's jobs and frees what it holds on the server. */
  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort(
      new RowcastError("ENGINE_CLOSED", "This Spark engine is closed. Call connect() for a new one."),
    );
    await Promise.all(Array.from(this.#interruptions, ({ over }) => over));
    if (this.#serverSideId !== undefined) {
      await this.#channel.call("ReleaseSession", [{}], { limit: CLEANUP_TIMEOUT }).catch(() => {});
    }
    this.#channel.close();
  }

  async #requireVersion(): Promise<void> {
    type Answer = { sparkVersion: { version: string } };
    this.#version = (await this.#call<Answer>("AnalyzePlan", [{ sparkVersion: {} }])).sparkVersion.version;
    if (this.isAtLeast(4, 0)) return;
    throw new RowcastError(
      "UNSUPPORTED",
      `This server runs Spark ${this.#version}, which is too old. Use Spark 4.0 or later.`,
    );
  }

  async #send(path: string, bytes: Uint8Array): Promise<void> {
    type Receipt = { artifacts: { isCrcSuccessful?: boolean }[] };
    const { artifacts } = await this.#call<Receipt>("AddArtifacts", artifactRequests(path, bytes));
    if (artifacts.every((artifact) => artifact.isCrcSuccessful)) return;
    throw new RowcastError("ENGINE_FAILED", "An upload to Spark was damaged on the way. Run the action again.");
  }

  async #call<T>(method: Method, requests: object[], signal?: AbortSignal): Promise<T> {
    const scope = this.#scope(signal);
    try {
      return await this.#channel.call<T>(method, requests, { signal: scope.signal });
    } catch (error) {
      throw error instanceof SparkFailure ? translateFailure(error) : error;
    } finally {
      scope.end();
    }
  }

  /** A signal that aborts with the caller's or when the session closes. `AbortSignal.any` leaks on Node 20. */
  #scope(signal: AbortSignal | undefined): { signal: AbortSignal; end(): void } {
    const controller = new AbortController();
    const sources = signal ? [this.#closing.signal, signal] : [this.#closing.signal];
    const abort = (): void => controller.abort(sources.find((source) => source.aborted)?.reason);
    for (const source of sources) source.addEventListener("abort", abort);
    if (sources.some((source) => source.aborted)) abort();
    const end = (): void => {
      for (const source of sources) source.removeEventListener("abort", abort);
    };
    return { signal: controller.signal, end };
  }
}
