import { setTimeout as sleep } from "node:timers/promises";
import type { Store, TextVersion } from "../store/store.js";
import { applyChange, type Change, JOURNAL, JOURNAL_VERSION, readJournal, type StoredJournal } from "./journal.js";
import { failedWrites, isLegacyOwner, isRunning } from "./owner.js";

const POLL_MILLIS = 50;
const MAX_POLL_MILLIS = 500;
const HEARTBEAT_MILLIS = 3000;
/** A lock whose heartbeat stops for this long is taken over. That is safe, as its owner's next write is conditional. */
const LEASE_MILLIS = 15_000;
/** rowcast 1.0 has no heartbeat. */
const LEGACY_LEASE_MILLIS = 60_000;

/** The clock and the process table, which the simulation test replaces. */
export interface Host {
  now(): number;
  sleep(millis: number, signal?: AbortSignal): Promise<void>;
  isRunning(owner: string): boolean | undefined;
  /** Records that a write has ended, so that later ones of this process need not wait for its lease. */
  giveUp(owner: string): void;
}

export const realHost: Host = {
  now: () => Date.now(),
  sleep: (millis, signal) => sleep(millis, undefined, { signal }),
  isRunning,
  giveUp: (owner) => void failedWrites.add(owner),
};

/** One write to one folder. */
export interface Transaction {
  readonly store: Store;
  readonly folder: string;
  readonly owner: string;
  readonly host: Host;
}

/** A lease on a folder's journal. Every write of the journal is a compare-and-set, which fences off a former holder. */
export class FolderLock {
  #file: TextVersion | undefined;
  #change: Change | undefined;
  #beat = 0;
  /** Writes of the journal go one at a time, since each expects the one before. */
  #writes: Promise<unknown> = Promise.resolve();
  #heartbeat: AbortController | undefined;

  constructor(private readonly transaction: Transaction) {}

  get #path(): string {
    return this.transaction.store.join(this.transaction.folder, JOURNAL);
  }

  /** Waits for a live holder, and finishes the work of one that is dead or silent. */
  async acquire(signal: AbortSignal | undefined): Promise<void> {
    const { store, folder, owner, host } = this.transaction;
    await this.abandon();
    this.#file = undefined;
    this.#change = undefined;
    let watched = { version: "", since: 0 };
    for (let poll = POLL_MILLIS; !(await this.#write()); poll = Math.min(1.5 * poll, MAX_POLL_MILLIS)) {
      const holder = await readJournal(store, folder);
      if (!holder) continue;
      const legacy = isLegacyOwner(holder.owner);
      const { version, modified } = holder.file;
      // Clocks differ between machines, so the lease is timed from when this process last saw the heartbeat change.
      if (version !== watched.version) watched = { version, since: Math.min(host.now(), legacy ? modified : Infinity) };
      const expired = host.now() - watched.since > (legacy ? LEGACY_LEASE_MILLIS : LEASE_MILLIS);
      if (expired || holder.owner === owner || host.isRunning(holder.owner) === false) await this.#recover(holder);
      else await host.sleep(poll, signal);
    }
    this.#heartbeat = new AbortController();
    void this.#beatUntil(this.#heartbeat.signal);
  }

  /**
   * Writes the change into the journal. It returns false if the lock was lost; after an error the outcome is unknown.
   */
  commit(change: Change): Promise<boolean> {
    // From here on heartbeats carry the change too: one without it would undo a commit whose response was lost.
    this.#change = change;
    return this.#serially(() => this.#write());
  }

  /** Carries out the committed change, unless another writer has. */
  apply(change: Change): Promise<void> {
    return this.#apply(this.transaction.owner, change);
  }

  /** Stops the heartbeat. The journal stays, for the next writer to deal with. */
  async abandon(): Promise<void> {
    this.#heartbeat?.abort();
    await this.#writes;
  }

  /** Removes the journal, if it is still ours. A committed change must have been applied. */
  async release(): Promise<void> {
    await this.abandon();
    const { store, folder, owner } = this.transaction;
    const journal = await readJournal(store, folder);
    if (journal?.owner === owner) await store.compareAndRemove(this.#path, journal.file);
  }

  async #recover({ owner, change, file }: StoredJournal): Promise<void> {
    if (change) await this.#apply(owner, change);
    await this.transaction.store.compareAndRemove(this.#path, file);
  }

  async #apply(owner: string, change: Change): Promise<void> {
    const { store, folder } = this.transaction;
    try {
      await applyChange(store, folder, owner, change);
    } catch (error) {
      // A journal with a change is removed only when the change is complete.
      if ((await readJournal(store, folder))?.owner === owner) throw error;
    }
  }

  async #beatUntil(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      try {
        await this.transaction.host.sleep(HEARTBEAT_MILLIS, signal);
        if (!(await this.#serially(async () => !signal.aborted && this.#write()))) return;
      } catch {
        // The next beat may get through. If none does, the lease runs out.
      }
    }
  }

  /** Returns false if the journal is another writer's. */
  async #write(): Promise<boolean> {
    const { store, folder, owner } = this.transaction;
    for (;;) {
      const text = JSON.stringify({ version: JOURNAL_VERSION, owner, beat: this.#beat++, change: this.#change });
      const written = await store.compareAndSet(this.#path, this.#file, text);
      if (written) this.#file = written;
      if (written || !this.#file) return written !== undefined;
      // An earlier write may have succeeded although it reported an error.
      const journal = await readJournal(store, folder);
      if (journal?.owner !== owner) return false;
      this.#file = journal.file;
    }
  }

  #serially<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#writes.then(work);
    this.#writes = result.catch(() => undefined);
    return result;
  }
}
