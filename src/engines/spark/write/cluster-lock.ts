import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../../errors/error.js";
import { claimsFolder } from "../../../files/commit/cluster-claim.js";
import { ABANDONED_MILLIS, isRunning } from "../../../files/commit/owner.js";
import { type ListedFile, listOnCluster } from "../cluster-listing.js";
import type { Query } from "../query.js";
import { text } from "../syntax.js";
import {
  type Claim,
  digestOf,
  hasRunningJob,
  POLL_MILLIS,
  progressOf,
  readClaims,
  type StoredClaim,
} from "./claims.js";
import { emptyFolder, overwriteFolder } from "./job.js";

/** How long a claim must stand with no job running to be taken over: if its process is dead, and if that is unknown. */
const DEAD_LEASE_MILLIS = 10_000;
const LEASE_MILLIS = 60_000;
/** How long to wait for a job whose process is not known to be alive. */
const ORPHAN_WAIT_MILLIS = 120_000;
const MAX_BACKOFF_MILLIS = 3000;

export interface FolderState {
  readonly files: readonly ListedFile[];
  /** An earlier write that left the folder incomplete. */
  readonly broken: Claim | undefined;
}

/**
 * A lock for writers to a folder that only the cluster sees. Each publishes its claim and only then looks for others,
 * so of two that race at least one sees the other and backs off. A job outlives its client, so it is waited for too.
 */
export class ClusterLock {
  /** The claims of writers that are known to have ended. */
  readonly #expired = new Map<string, StoredClaim>();
  #published: Claim | undefined;

  constructor(
    private readonly query: Query,
    private readonly output: string,
    private readonly claim: Claim,
  ) {}

  /** `check` may refuse the folder's state by throwing, or by giving false. */
  async acquire(check: (state: FolderState) => Promise<boolean>): Promise<boolean> {
    const { query, output, claim } = this;
    for (;;) {
      const state = await this.#waitForOtherWriters();
      if (!(await check(state))) return false;
      await this.#publish({ ...claim, before: state.broken ? undefined : digestOf(state.files) });
      // Checks again, since a release in progress may have erased another writer's claim and not yet ours.
      const alone = (await this.#isAlone()) && (await this.#isAlone());
      if (alone && digestOf((await listOnCluster(query, output, false)) ?? []) === digestOf(state.files)) break;
      await this.withdraw();
      await sleep(Math.random() * MAX_BACKOFF_MILLIS, undefined, { signal: query.run.signal });
    }
    // Fence off expired writers: one that was only paused needs its staged rows to change the folder.
    for (const { owner, staged } of this.#expired.values()) {
      await emptyFolder(query, staged);
      await emptyFolder(query, this.#folderOf(owner));
    }
    return true;
  }

  /** Records that the job has ended without completing the change. */
  markFailed(): Promise<void> {
    // A second claim, since replacing the first would leave a moment with none.
    const claim = { ...(this.#published as Claim), failed: true };
    return this.#write(this.#folderOf(`${claim.owner}-failed`), claim);
  }

  /** Withdraws the claim, before the folder has changed. */
  async withdraw(): Promise<void> {
    const { owner } = this.claim;
    if (this.#published) await emptyFolder(this.query, this.#folderOf(owner));
    this.#published = undefined;
  }

  /** Whether the folder was incomplete when it was claimed, which the claim must go on showing. */
  get foundBroken(): boolean {
    return this.#published !== undefined && this.#published.before === undefined;
  }

  /** Erases all claims, once the folder is complete. Contenders find theirs gone, and claim again. */
  async release(): Promise<void> {
    const { query, output, claim } = this;
    const { claims } = await readClaims(query, output);
    if (claims.some(({ owner }) => owner === claim.owner))
      await this.#write(claimsFolder(output), { finished: claim.owner });
  }

  async #waitForOtherWriters(): Promise<FolderState> {
    const { query, output } = this;
    const started = Date.now();
    const idleSince = new Map<string, number>();
    for (; ; await sleep(POLL_MILLIS, undefined, { signal: query.run.signal })) {
      const { claims } = await readClaims(query, output);
      const busy = claims.length > 0 && (await hasRunningJob(query, output));
      const files = (await listOnCluster(query, output, false)) ?? [];
      let broken: Claim | undefined;
      this.#expired.clear();
      for (const claim of claims) {
        const running = isRunning(claim.owner);
        if (running || (busy && Date.now() - claim.modified < ABANDONED_MILLIS)) {
          idleSince.delete(claim.owner);
          if (!running && Date.now() - started > ORPHAN_WAIT_MILLIS) throw stillRunning(output);
          continue;
        }
        const progress = await progressOf(query, output, claim, files);
        if (progress === "partial") broken = claim;
        const ended = claims.some(({ owner, failed }) => failed && owner === claim.owner);
        const lease = ended
          ? 0
          : running === undefined
            ? LEASE_MILLIS
            : progress === "complete"
              ? 0
              : DEAD_LEASE_MILLIS;
        if (!idleSince.has(claim.owner)) idleSince.set(claim.owner, Date.now());
        if (Date.now() - (idleSince.get(claim.owner) as number) >= lease) this.#expired.set(claim.owner, claim);
      }
      if (claims.every(({ owner }) => this.#expired.has(owner))) return { files, broken };
    }
  }

  async #isAlone(): Promise<boolean> {
    const { claims } = await readClaims(this.query, this.output);
    const live = claims.filter(({ owner }) => !this.#expired.has(owner));
    return live.length === 1 && live[0].owner === this.claim.owner;
  }

  #publish(claim: Claim): Promise<void> {
    this.#published = claim;
    return this.#write(this.#folderOf(claim.owner), claim);
  }

  #write(folder: string, record: object): Promise<void> {
    return overwriteFolder(this.query, folder, `SELECT ${text(JSON.stringify(record))}`, { source: "text" });
  }

  #folderOf(owner: string): string {
    return `${claimsFolder(this.output)}/${owner}`;
  }
}

function stillRunning(output: string): RowcastError {
  const message = `Nothing was written to ${output}: another writer's Spark job is still changing it. Run the job again later. If that job died with its cluster, remove ${claimsFolder(output)} and overwrite the folder.`;
  return new RowcastError("WRITE_CONFLICT", message, { file: output });
}
