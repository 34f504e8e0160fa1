import { randomBytes } from "node:crypto";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { checkpointMismatch } from "../../engines/checkpoint-errors.js";
import { KeySet } from "../state/key-set.js";
import { damaged, readChecksummed, syncFolder, writeChecksummed } from "./disk.js";
import { type Columns, type Identity, requireSameQuery } from "./identity.js";
import { appendKeys, LOG_NAME, type LogFile, readKeys, removeUnlistedLogs } from "./key-log.js";
import { type Lock, lockFolder } from "./lock.js";

const QUERY = "query.json";
const COMMIT = "commit.json";
/** What Spark keeps in a checkpoint. */
const SPARK_NAMES = ["metadata", "offsets", "commits"];

/** query.json: written once. */
interface Header {
  readonly id: string;
  readonly identity: Identity;
}

/** The next batch, fixed before it runs so that a retry covers the same rows, with the sizes of its side files then. */
interface PlannedBatch {
  readonly range: unknown;
  readonly rejectsSize: number | null;
  readonly lateSize?: number | undefined;
  /** The batch's watermark, if a backlog holds it back. */
  readonly heldAt?: number | undefined;
}

/** commit.json: replacing it is the one step that plans a batch, or completes one. */
export interface Commit {
  readonly id: string;
  /** The id of the next batch. */
  readonly batch: number;
  /** The source's position; null until a new query has found its start. */
  readonly position: unknown;
  /** In milliseconds: the last batch's watermark, and the next one's, from the rows so far. */
  readonly watermark: { readonly last: number; readonly next: number };
  /** The output's columns, once they are known. */
  readonly columns: Columns | null;
  /** The dedupes' keys, if their types are declared. */
  readonly keyColumns?: Columns | undefined;
  readonly planned: PlannedBatch | null;
  readonly logs: readonly LogFile[];
}

/** A query's checkpoint folder, locked while it is open. docs/streams.md describes the format. */
export class Checkpoint {
  readonly #sets = new Map<string, KeySet>();

  private constructor(
    readonly folder: string,
    private readonly lock: Lock,
    public commit: Commit,
  ) {}

  static async open(folder: string, identity: Identity): Promise<Checkpoint> {
    await mkdir(folder, { recursive: true });
    const lock = await lockFolder(folder);
    try {
      return new Checkpoint(folder, lock, await loadCommit(folder, identity));
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  /** A set whose new keys are saved with each batch. */
  keys(name: string): KeySet {
    if (!this.#sets.has(name)) this.#sets.set(name, new KeySet());
    return this.#sets.get(name) as KeySet;
  }

  async update(change: Partial<Commit>): Promise<void> {
    const commit = { ...this.commit, ...change };
    await this.lock.confirm();
    await writeChecksummed(join(this.folder, COMMIT), commit);
    this.commit = commit;
  }

  /** Completes the planned batch, and forgets the keys that its watermark has passed. */
  async complete(result: Pick<Commit, "position" | "watermark" | "columns">): Promise<void> {
    const { batch, logs: before } = this.commit;
    const watermark = result.watermark.last;
    const changes = new Map([...this.#sets].map(([name, set]) => [name, set.takeChanges()]));
    await this.lock.confirm();
    const logs = await appendKeys(this.folder, before, changes, { batch, watermark });
    const lacks = (files: readonly LogFile[]) => (log: LogFile) => !files.some(({ name }) => name === log.name);
    if (logs.some(lacks(before))) await syncFolder(this.folder);
    await this.update({ ...result, batch: batch + 1, planned: null, logs });
    for (const set of this.#sets.values()) set.evict(watermark);
    if (before.some(lacks(logs))) await removeUnlistedLogs(this.folder, logs);
  }

  close(): Promise<void> {
    return this.lock.release();
  }

  /** After a reset, expired keys whose file is still there are remembered again, which can only remove duplicates. */
  async loadKeys(resetWatermark: boolean): Promise<void> {
    if (resetWatermark) await this.update({ watermark: { last: 0, next: 0 } });
    const { logs, watermark } = this.commit;
    for (const log of logs) {
      const set = this.keys(log.set);
      // Evictions are not logged: the keys that are gone are exactly those that the watermark has reached.
      await readKeys(this.folder, log, (key, expiry) => {
        if (expiry > watermark.last) set.restore(key, expiry);
      });
    }
    await removeUnlistedLogs(this.folder, logs);
  }
}

async function loadCommit(folder: string, identity: Identity): Promise<Commit> {
  const header = await readChecksummed<Header>(join(folder, QUERY));
  const commit = await readChecksummed<Commit>(join(folder, COMMIT));
  if (header && !commit) throw damaged(join(folder, COMMIT), "is missing");
  // A query with no starting position has read nothing, so a corrected one may take its place.
  if (commit && commit.position !== null) {
    if (!header) throw damaged(join(folder, QUERY), "is missing");
    if (commit.id !== header.id) throw damaged(join(folder, COMMIT), "belongs to another checkpoint");
    requireSameQuery(folder, header.identity, identity);
    return commit;
  }
  const names = await readdir(folder);
  if (names.some((name) => LOG_NAME.test(name)))
    throw damaged(join(folder, COMMIT), "is missing, or older than the keys");
  if (names.some((name) => SPARK_NAMES.includes(name))) {
    throw checkpointMismatch(
      folder,
      `The checkpoint ${folder} was written by Spark, and only Spark can go on from it. Use spark.readStream, or another checkpoint.`,
    );
  }
  return create(folder, identity);
}

/** The header is written last, so a crash before that leaves a folder that still counts as new. */
async function create(folder: string, identity: Identity): Promise<Commit> {
  const id = randomBytes(8).toString("hex");
  const watermark = { last: 0, next: 0 };
  const commit: Commit = { id, batch: 0, position: null, watermark, columns: null, planned: null, logs: [] };
  await writeChecksummed(join(folder, COMMIT), commit);
  await writeChecksummed(join(folder, QUERY), { id, identity } satisfies Header);
  return commit;
}
