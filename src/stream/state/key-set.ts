import { ExpiryQueue } from "./expiry-queue.js";

/** A value that JSON keeps as it is. */
export type Key = string | number | null;

/** The keys that were added since the last commit. */
export interface KeyChanges {
  readonly lasting: Key[];
  readonly expiring: Key[];
  readonly expiries: number[];
}

// V8 refuses a Set of more than 2^24 entries, deleted ones included until it rehashes.
const SHARD_SIZE = 1 << 23;

/** Remembered keys, each until a time in milliseconds, which may be infinite. */
export class KeySet {
  #newest = new Set<Key>();
  #older: Set<Key>[] = [];
  readonly #queue = new ExpiryQueue<Key>();
  /** For a key that is in the queue several times, how many of its expiries to ignore. */
  readonly #repeats = new Map<Key, number>();
  #changes: KeyChanges = { lasting: [], expiring: [], expiries: [] };

  has(key: Key): boolean {
    if (this.#newest.has(key)) return true;
    for (const shard of this.#older) if (shard.has(key)) return true;
    return false;
  }

  /** Adds a key that the set does not have. */
  add(key: Key, expiry: number): void {
    this.#insert(key, expiry);
    if (expiry === Number.POSITIVE_INFINITY) this.#changes.lasting.push(key);
    else {
      this.#changes.expiring.push(key);
      this.#changes.expiries.push(expiry);
    }
  }

  /** Adds a key that the checkpoint already has. After a reset of the watermark, it may have one key several times. */
  restore(key: Key, expiry: number): void {
    if (this.has(key)) {
      this.#repeats.set(key, (this.#repeats.get(key) ?? 0) + 1);
      if (expiry !== Number.POSITIVE_INFINITY) this.#queue.push(key, expiry);
    } else this.#insert(key, expiry);
  }

  #insert(key: Key, expiry: number): void {
    if (this.#newest.size === SHARD_SIZE) {
      this.#older.push(this.#newest);
      this.#newest = new Set();
    }
    this.#newest.add(key);
    if (expiry !== Number.POSITIVE_INFINITY) this.#queue.push(key, expiry);
  }

  /** Forgets the keys that expire at or before the watermark. */
  evict(watermark: number): void {
    while (this.#queue.earliest <= watermark) {
      const key = this.#queue.pop();
      const repeats = this.#repeats.get(key);
      if (repeats === 1) this.#repeats.delete(key);
      else if (repeats) this.#repeats.set(key, repeats - 1);
      else if (!this.#newest.delete(key)) this.#older.some((shard) => shard.delete(key));
    }
    this.#older = this.#older.filter((shard) => shard.size > 0);
  }

  takeChanges(): KeyChanges {
    const changes = this.#changes;
    this.#changes = { lasting: [], expiring: [], expiries: [] };
    return changes;
  }
}
