import type { DuckDBConnection } from "@duckdb/node-api";
import type { Layout, Row } from "../../schema/data-type.js";
import type { Run } from "../backend.js";
import type { Database } from "./database.js";
import { duckdb } from "./dialect.js";
import { isFatal, translated } from "./failures.js";
import { Link } from "./link.js";
import { columnNames, type Session, type StatementOptions } from "./session.js";
import { decoder } from "./vectors/decode.js";

type Explainer = Parameters<Session["onFailure"]>[0];

const WATCHED = "SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0";

/** Runs the statements of one action: it reports their progress, stops them, and explains their failures. */
export class Statements {
  private readonly links = new Set<Link>();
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
    const link = await this.link(options, true);
    try {
      return await this.guarded(() => link.call(work));
    } finally {
      await this.unlink(link);
    }
  }

  async *stream(sql: string, layout: Layout, options?: StatementOptions): AsyncGenerator<unknown[]> {
    const { api, raw } = this.database.driver;
    const names = columnNames(layout.fields);
    const from = `(${sql}) AS t${names.length > 0 ? `(${names.join(", ")})` : ""}`;
    const columns =
      layout.fields.map(({ type }, i) => `CAST(${names[i]} AS ${duckdb.type(type)})`).join(", ") || "TRUE";
    const decode = decoder(raw, layout);
    const link = await this.link(options, false);
    try {
      link.streaming = true;
      const result = await this.guarded(() =>
        link.call((connection) => connection.stream(`SELECT ${columns} FROM ${from}`)),
      );
      const fetch = (): ReturnType<typeof result.fetchChunk> => {
        const fetching = this.guarded(() => link.call(() => result.fetchChunk()));
        fetching.catch(() => {});
        return fetching;
      };
      // The next chunk is on its way while this one is used.
      for (let next = fetch(), chunk = await next; chunk && chunk.rowCount > 0; chunk = await next) {
        next = fetch();
        link.poll();
        yield decode(chunk.chunk, chunk.rowCount);
      }
      if (result.returnType === api.ResultReturnType.INVALID) {
        // The driver ends a stream that fails as if it were whole, and hides the error. A plain query shows it.
        await this.unlink(link);
        await this.execute(`SELECT max(hash(${columns})) FROM ${from}`);
        throw await this.explained(new Error("The query failed while it was streamed, but not when it ran again."));
      }
      link.streaming = false;
    } finally {
      await this.unlink(link);
    }
  }

  onFailure(explain: Explainer): void {
    this.explainers.push(explain);
  }

  /** Reports progress. Parts of the action count on their own, so the figures are kept from falling. */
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

  /** Makes what runs, and all that follows, fail with this error. */
  stop(reason: Error): void {
    this.stopped ??= reason;
    for (const link of this.links) link.interrupt();
  }

  protected async disconnect(): Promise<void> {
    await Promise.all([...this.links].map((link) => this.unlink(link)));
  }

  protected check(): void {
    if (this.stopped) throw this.stopped;
  }

  protected async link(options?: StatementOptions, countsRows = false): Promise<Link> {
    this.check();
    const link = new Link(await this.database.connect());
    this.links.add(link);
    if (options?.progress && this.run.report) {
      await this.guarded(() => link.call((connection) => connection.run(WATCHED)));
      const before = this.progress.fraction ?? 0;
      const share = (1 - before) * (options.early ? 0.5 : 1);
      link.onPoll = () => {
        const { percentage, rows_processed } = link.connection.progress;
        this.advance(
          countsRows ? Number(rows_processed) : 0,
          percentage < 0 ? -1 : before + (share * percentage) / 100,
        );
      };
    }
    return link;
  }

  protected async unlink(link: Link): Promise<void> {
    await link.close();
    this.links.delete(link);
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
