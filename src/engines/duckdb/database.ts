import { mkdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { RowcastError } from "../../errors/error.js";
import { newOwner, workFolder } from "../../files/commit/owner.js";
import { keepFresh, removeAbandoned } from "../../files/commit/scratch.js";
import { Caches } from "./cache.js";
import { type Driver, loadDriver } from "./driver.js";
import { closedError, translated } from "./failures.js";
import { type DuckDBOptions, threadsFor } from "./options.js";
import { InProcess } from "./udf.js";

const DISABLED_OPTIMIZERS = [
  // These turn steps into joins and shared tables, which lose the order of rows.
  "in_clause",
  "common_subplan",
  // It would let rows skip the checks below a join.
  "join_filter_pushdown",
  // Its plans cannot spill, and over a join they can end in an internal error.
  "top_n_window_elimination",
];

const SETTINGS = [
  "TimeZone = 'UTC'",
  "Calendar = 'gregorian'",
  // Even in memory, a checkpoint rewrites tables. Ours are read once or twice and dropped.
  "checkpoint_threshold = '1000TB'",
  `disabled_optimizers = '${DISABLED_OPTIMIZERS.join()}'`,
];

const folders = new Set<string>();

function removeFolders(): void {
  for (const folder of folders) removeFolder(folder);
}

function removeFolder(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off("exit", removeFolders);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows refuses while a file is open. The folder is temporary, so leaving it does no harm.
  }
}

function makeFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true });
    const folder = resolve(parent, workFolder(newOwner()));
    mkdirSync(folder, { mode: 0o700 });
    keepFresh(folder);
    if (folders.size === 0) process.on("exit", removeFolders);
    folders.add(folder);
    return folder;
  } catch (cause) {
    const message = `Cannot make a temporary folder in "${parent}". Set tempDirectory to a folder that can be written.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: parent, cause });
  }
}

/** A private DuckDB in memory, with a private folder to spill into. */
export class Database {
  /** After an internal error, DuckDB refuses every further statement. */
  broken = false;
  readonly caches = new Caches((table) => this.drop(table));
  readonly inProcess: InProcess;
  private readonly connecting = new Set<Promise<DuckDBConnection>>();
  private closed = false;
  private names = 0;

  private constructor(
    readonly driver: Driver,
    private readonly instance: DuckDBInstance,
    /** A connection that runs no statement, for calls that block. */
    private readonly idle: DuckDBConnection,
    readonly folder: string,
  ) {
    this.inProcess = new InProcess(driver, idle);
  }

  static async open(options: DuckDBOptions): Promise<Database> {
    const { memoryLimit, tempDirectory } = options;
    const threads = threadsFor(options);
    const driver = await loadDriver();
    // A killed process leaves its spilled rows and its copies of S3 objects.
    await removeAbandoned(tempDirectory ?? tmpdir());
    const folder = makeFolder(tempDirectory ?? tmpdir());
    try {
      const instance = await driver.api.DuckDBInstance.create(":memory:", {
        autoinstall_known_extensions: "false",
        autoload_known_extensions: "false",
        temp_directory: join(folder, "spill"),
        ...(memoryLimit === undefined ? {} : { memory_limit: memoryLimit }),
        ...(threads === undefined ? {} : { threads: String(threads) }),
      });
      const idle = await instance.connect();
      await idle.run(SETTINGS.map((setting) => `SET GLOBAL ${setting}`).join(";"));
      return new Database(driver, instance, idle, folder);
    } catch (cause) {
      removeFolder(folder);
      throw translated(cause);
    }
  }

  async connect(): Promise<DuckDBConnection> {
    if (this.closed) throw closedError();
    const connecting = this.instance.connect();
    this.connecting.add(connecting);
    return connecting.finally(() => this.connecting.delete(connecting));
  }

  /** A name that no other table or file of this database has. */
  freshName(): string {
    return `rowcast_${this.names++}`;
  }

  async drop(table: string): Promise<void> {
    const connection = await this.connect();
    try {
      await connection.run(`DROP TABLE IF EXISTS ${table}`);
    } finally {
      connection.closeSync();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    // Another thread is using the instance for these.
    await Promise.allSettled(this.connecting);
    this.idle.closeSync();
    this.instance.closeSync();
    removeFolder(this.folder);
  }
}
