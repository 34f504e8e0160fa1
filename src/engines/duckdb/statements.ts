import type { DuckDBConnection } from "@duckdb/node-api";
import type { Layout, Row } from "../../schema/data-type.js";
import type { Run } from "../backend.js";
import { Connection } from "./connection.js";
import type { Database } from "./database.js";
import { duckdb } from "./dialect.js";
import { isFatal, translated } from "./failures.js";
import { columnNames, type Session, type StatementOptions } from "./session.js";
import { decoder } from "./vectors/decode.js";

type Explainer = Parameters<Session["onFailure"]>[0];

const WATCHED = "SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0";

/** Runs the statements of one action: it reports their progress, stops them, and explains their failures. */
export class Statements {
  private readonly connections = new Set<Connection>();
  private readonly explainers: Explainer[] = [];
  private explaining = false;
  private stopped: Error | undefined;
  private progress: { rows: number; fraction?: number } = { rows: 0 };

  constructor(
    readonly database: Database,
    readonly run: Run,
  ) {}

  execute(sql: string, options?: StatementOptions): Promise<number> {
    return this.withConnection(async (connection) => (await connection.run(sql)).rowsChanged, options);
  }

  query<Result = Row>(sql: string, options?: StatementOptions): Promise<Result[]> {
    return this.withConnection(
      async (connection) => (await connection.runAndReadAll(sql)).getRowObjectsJS() as Result[],
      options,
    );
  }

  async withConnection<Result>(
    work: (connection: DuckDBConnection) => Promise<Result>,
    options?: StatementOptions,
  ): Promise<Result> {
    const connection = await this.connect(options, true);
    try {
      return await this.guarded(() => connection.call(work));
    } finally {
      await this.release(connection);
    }
  }

  async *stream(sql: string, layout: Layout, options?: StatementOptions): AsyncGenerator<unknown[]> {
    const { api, raw } = this.database.driver;
    const names = columnNames(layout.fields);
    const from = `(${sql}) AS t${names.length > 0 ? `(${names.join(", ")})` : ""}`;
    const columns =
      layout.fields.map(({ type }, i) => `CAST(${names[i]} AS ${duckdb.type(type)})`).join(", ") || "TRUE";
    const decode = decoder(raw, layout);
    const connection = await this.connect(options, false);
    try {
      connection.streaming = true;
      const result = await this.guarded(() =>
        connection.call((native) => native.stream(`SELECT ${columns} FROM ${from}`)),
      );
      const fetch = (): ReturnType<typeof result.fetchChunk> => {
        const fetching = this.guarded(() => connection.call(() => result.fetchChunk()));
        fetching.catch(() => {});
        return fetching;
      };
      // The next chunk is prefetched while this one is used.
      for (let next = fetch(), chunk = await next; chunk && chunk.rowCount > 0; chunk = await next) {
        next = fetch();
        connection.poll();
        yield decode(chunk.chunk, chunk.rowCount);
      }
      if (result.returnType === api.ResultReturnType.INVALID) {
        // The driver ends a stream that fails as if it were whole, and hides the error. A plain query shows it.
        await this.release(connection);
        await this.execute(`SELECT max(hash(${columns})) FROM ${from}`);
        throw await this.explained(new Error("The query failed while it was streamed, but not when it ran again."));
      }
      connection.streaming = false;
    } finally {
      await this.release(connection);
    }
  }

  onFailure(explain: Explainer): void {
    this.explainers.push(explain);
  }

  /** Reports progress. Each phase of the action counts from zero, so the figures are clamped to never decrease. */
  advance(rows: number, fraction = -1): void {
    const { progress } = this;
    this.progress = { ...progress, rows: Math.max(progress.rows, rows) };
    if (fraction >= 0) this.progress.fraction = Math.min(1, Math.max(progress.fraction ?? 0, fraction));
    try {
      this.run.report?.(this.progress);
    } catch (error) {
      this.stop(error as Error);
    }
  }

  /** Fails the running statements, and all later ones, with this error. */
  stop(reason: Error): void {
    this.stopped ??= reason;
    for (const connection of this.connections) connection.interrupt();
  }

  protected async disconnect(): Promise<void> {
    await Promise.all([...this.connections].map((connection) => this.release(connection)));
  }

  protected check(): void {
    if (this.stopped) throw this.stopped;
  }

  protected async connect(options?: StatementOptions, countsRows = false): Promise<Connection> {
    this.check();
    const connection = new Connection(await this.database.connect());
    this.connections.add(connection);
    if (options?.progress && this.run.report) {
      await this.guarded(() => connection.call((native) => native.run(WATCHED)));
      const before = this.progress.fraction ?? 0;
      const share = (1 - before) * (options.early ? 0.5 : 1);
      connection.onPoll = () => {
        const { percentage, rows_processed } = connection.native.progress;
        this.advance(
          countsRows ? Number(rows_processed) : 0,
          percentage < 0 ? -1 : before + (share * percentage) / 100,
        );
      };
    }
    return connection;
  }

  protected async release(connection: Connection): Promise<void> {
    await connection.close();
    this.connections.delete(connection);
  }

  protected async guarded<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    this.check();
    try {
      return await work();
    } catch (cause) {
      throw await this.explained(cause);
    }
  }

  private async explained(cause: unknown): Promise<Error> {
    if (this.stopped) return this.stopped;
    const error = translated(cause);
    if (isFatal(error.cause)) this.database.broken = true;
    if (this.explaining) return error;
    this.explaining = true;
    try {
      for (const explain of this.explainers) {
        const better = await explain(error);
        if (better) return better;
      }
      return error;
    } finally {
      this.explaining = false;
    }
  }
}
