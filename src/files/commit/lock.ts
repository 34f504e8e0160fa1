import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../errors/error.js";
import type { Store } from "../store/store.js";
import { applyChange, type Change, JOURNAL, JOURNAL_VERSION, type Journal, readJournal } from "./journal.js";
import { isDead } from "./owner.js";
import type { Scratch } from "./scratch.js";

const POLL_MILLIS = 50;
/** A lock is held only while files are moved. One that has stood this long is taken over, though its owner may be alive. */
const PATIENCE_MILLIS = 60_000;

/** The right to change a folder. */
export class FolderLock {
  /** Once true, the change stands: after a failure the journal and the staged parts must stay for the next writer. */
  committed = false;

  constructor(
    private readonly store: Store,
    private readonly folder: string,
    private readonly scratch: Scratch,
  ) {}

  /** Waits for a live holder, and finishes the work of a dead one. */
  async acquire(signal: AbortSignal | undefined): Promise<void> {
    let watched = { owner: "", since: 0 };
    while (!(await this.write({ version: JOURNAL_VERSION, owner: this.scratch.owner }, true))) {
      const holder = await readJournal(this.store, this.folder);
      // A request that was sent twice finds its own lock.
      if (holder?.owner === this.scratch.owner) return;
      if (holder && holder.owner !== watched.owner) watched = { owner: holder.owner, since: Date.now() };
      if (holder && (isDead(holder.owner) || Date.now() - watched.since > PATIENCE_MILLIS)) await this.finish(holder);
      else await sleep(POLL_MILLIS, undefined, { signal });
    }
  }

  async commit(change: Change): Promise<void> {
    const { store, folder, scratch } = this;
    if (!(await this.heldBy(scratch.owner))) throw conflict(folder, "took over its lock");
    // The journal may be written although the answer is lost.
    this.committed = true;
    try {
      await this.write({ version: JOURNAL_VERSION, owner: scratch.owner, change }, false);
    } catch (error) {
      this.committed = await readJournal(store, folder).then(
        (journal) => journal?.change !== undefined,
        () => true,
      );
      throw error;
    }
    await this.finish({ version: JOURNAL_VERSION, owner: scratch.owner, change });
    this.committed = false;
  }

  async release(): Promise<void> {
    if (!this.committed) await this.finish({ version: JOURNAL_VERSION, owner: this.scratch.owner });
  }

  private async finish({ owner, change }: Journal): Promise<void> {
    if (change) await applyChange(this.store, this.folder, owner, change);
    if (await this.heldBy(owner)) await this.store.remove(this.folder, [JOURNAL]);
  }

  private async heldBy(owner: string): Promise<boolean> {
    return (await readJournal(this.store, this.folder))?.owner === owner;
  }

  private async write(journal: Journal, exclusive: boolean): Promise<boolean> {
    const file = await this.scratch.file(JSON.stringify(journal));
    await this.store.flush(file);
    return this.store.publish(file, this.store.join(this.folder, JOURNAL), { exclusive });
  }
}

export function conflict(path: string, what: string): RowcastError {
  return new RowcastError(
    "WRITE_CONFLICT",
    `Nothing was written to ${path}: another writer ${what} meanwhile. Run the job again.`,
    { file: path },
  );
}
