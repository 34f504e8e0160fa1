import { rm } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { RowcastError } from "../../errors/error.js";
import type { Layout } from "../../schema/data-type.js";
import type { Run } from "../backend.js";
import type { Database } from "./database.js";
import type { Scan, Session } from "./session.js";
import { Statements } from "./statements.js";
import { createTable, openAppender, scanTable } from "./tables.js";

type Work = () => Promise<void> | void;

/** How long JavaScript may block the event loop. */
const BUSY_MILLIS = 25;

/** The session of one action, with the members that are internal to the engine. */
export class Action extends Statements implements Session {
  repeatable = true;
  /** An earlier attempt ran out of memory, so this one uses slower plans that spill better. */
  lowMemory = false;
  private readonly tables = new Set<string>();
  private readonly successes: Work[] = [];
  private readonly cleanups: Work[] = [];
  private closing: Promise<void> | undefined;
  private lastYield = performance.now();

  constructor(database: Database, run: Run) {
    super(database, run);
    const abort = (): void =>
      this.stop(new RowcastError("ABORTED", "The action was aborted.", { cause: run.signal?.reason }));
    if (run.signal?.aborted) abort();
    run.signal?.addEventListener("abort", abort);
    this.onClose(() => run.signal?.removeEventListener("abort", abort));
  }

  async load(
    batches: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>,
    layout: Layout,
    table = this.temporaryTable(),
  ): Promise<Scan> {
    const definition = createTable(table, layout.fields);
    const connection = await this.connect();
    try {
      const appender = await this.guarded(() =>
        connection.call(async (native) => {
          await native.run(definition);
          return openAppender(this.database.driver, native, table, layout);
        }),
      );
      try {
        let rows = 0;
        for await (const batch of batches) {
          await this.guarded(() => appender.append(batch));
          rows += batch.length;
          this.advance(rows);
          await this.yieldIfBusy();
        }
        await this.guarded(() => appender.finish());
      } catch (error) {
        await quietly(() => appender.discard());
        throw error;
      }
    } finally {
      await this.release(connection);
    }
    return scanTable(table, layout.fields.length);
  }

  temporaryTable(): string {
    const table = this.database.freshName();
    this.tables.add(table);
    return table;
  }

  /** Drops a temporary table before the session ends. */
  async drop(table: string): Promise<void> {
    if (this.tables.delete(table)) await quietly(() => this.database.drop(table));
  }

  temporaryPath(suffix = ""): string {
    const path = join(this.database.folder, this.database.freshName() + suffix);
    this.onClose(() => rm(path, { recursive: true, force: true }));
    return path;
  }

  onSuccess(work: Work): void {
    this.successes.push(work);
  }

  onClose(work: Work): void {
    this.cleanups.push(work);
  }

  /** Lets timers and other work run if JavaScript has been busy for long, and throws if the action was stopped. */
  async yieldIfBusy(): Promise<void> {
    if (performance.now() - this.lastYield > BUSY_MILLIS) {
      await setImmediate();
      this.lastYield = performance.now();
    }
    this.check();
  }

  async succeed(): Promise<void> {
    for (const work of this.successes.splice(0)) await work();
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      await this.disconnect();
      for (const work of this.cleanups.reverse()) await quietly(work);
      for (const table of this.tables) await this.drop(table);
    })();
    return this.closing;
  }
}

async function quietly(work: Work): Promise<void> {
  try {
    await work();
  } catch {
    // Cleaning up must not hide the action's own result or error.
  }
}
