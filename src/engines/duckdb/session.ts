import type { DuckDBConnection } from "@duckdb/node-api";
import type { Field, Layout, Row } from "../../schema/data-type.js";
import type { Run } from "../backend.js";
import type { TimeBound } from "./time-bounds.js";

/** Rows that SQL can read. */
export interface Scan {
  /** A SELECT of one column for each field, in their order and under any distinct names. Rows come in source order. */
  readonly sql: string;
  /**
   * How many further columns follow the fields: non-null whole numbers that, compared in turn, rise in source order.
   * They cost nothing unless a step needs them, and save it from numbering the rows on one thread.
   */
  readonly positions?: number;
  /** The same SELECT, which may leave out the rows outside these bounds. DuckDB pushes no filter through a time's conversion. */
  within?(bounds: readonly TimeBound[]): string;
}

export interface StatementOptions {
  /** The statement is the action's main work, so its progress is reported. */
  readonly progress?: boolean;
  /** More work follows it, so its progress counts for half of what is left. */
  readonly early?: boolean;
}

/**
 * One action's work on the database. Each statement runs on a connection of its own, stops when the action is aborted,
 * and fails with a RowcastError. So settings must be GLOBAL, and tables must not be TEMP.
 */
export interface Session {
  readonly run: Run;
  /** The same object for all sessions of one engine: a WeakMap key for what is set up once, such as an extension. */
  readonly database: object;
  /** Whether the action can start again without giving a row twice: false if its rows leave in no fixed order. */
  readonly repeatable: boolean;
  /** Runs statements, and gives the number of rows that the last one changed or copied. */
  execute(sql: string, options?: StatementOptions): Promise<number>;
  /** A small result, as `getRowObjectsJS` gives it: a BIGINT is a bigint. */
  query<Result = Row>(sql: string, options?: StatementOptions): Promise<Result[]>;
  /** Streams a result as public values. Its columns are matched to the fields by position, and cast to their types. */
  stream(sql: string, layout: Layout, options?: StatementOptions): AsyncIterable<unknown[]>;
  /** Stores checked rows in a table that lasts as long as the session, and spills to disk. */
  load(batches: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>, layout: Layout): Promise<Scan>;
  /** Runs other driver calls on a connection, with the same abort and error handling as a statement. */
  withConnection<Result>(work: (connection: DuckDBConnection) => Promise<Result>): Promise<Result>;
  /** A fresh name for a table, which is dropped when the session ends. */
  temporaryTable(): string;
  /** A fresh path in a private folder. The file or folder that is put there is removed when the session ends. */
  temporaryPath(suffix?: string): string;
  /**
   * Registers a hook that runs, in order, once the action has read all the rows that it needs. A failure fails the
   * action.
   */
  onSuccess(work: () => Promise<void> | void): void;
  /** Registers a cleanup that runs however the action ends, in reverse order. Failures are ignored. */
  onClose(work: () => Promise<void> | void): void;
  /**
   * Adds a way to explain a failed statement. It gets the error that would be thrown, whose `cause` is DuckDB's own, and
   * may give a better one. It may run statements, whose failures are not explained in turn.
   */
  onFailure(explain: (error: Error) => Promise<Error | undefined> | Error | undefined): void;
}

/** The names under which a table from `load`, and any other SQL of ours, holds fields. */
export function columnNames(fields: readonly Field[]): string[] {
  return fields.map((_, i) => `f${i}`);
}
