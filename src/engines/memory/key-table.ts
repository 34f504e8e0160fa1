import { mixed } from "../sample.js";

/** How many keys the Map holds. It is quick for text, whose hash V8 remembers, for as long as it fits the CPU's cache. */
const MAPPED_TEXTS = 2 ** 15;
const MAPPED_OTHERS = 64;

const LOW_BITS = 0x7fffffff;
const NO_CELLS = new Int32Array(0);
// Random, so that nobody can prepare keys that collide.
const SEED = (Math.random() * 2 ** 32) | 0;
const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/**
 * Numbers distinct primitives from 0, in the order in which they are first added; NaN equals itself, and -0 equals 0.
 * It starts as a Map and grows into open addressing, which misses the cache less often and does not give up at 2^24 keys.
 */
export class KeyTable {
  size = 0;
  private map: Map<unknown, number> | undefined = new Map();
  private readonly keys: unknown[] = [];
  /** Pairs of a hash and a key's number plus one. At least half of them are empty. */
  private cells = NO_CELLS;

  /** The key's number, or -1. */
  find(key: unknown): number {
    return this.map ? (this.map.get(key) ?? -1) : this.cells[this.cellOf(key, hashOf(key)) + 1] - 1;
  }

  add(key: unknown): number {
    const { map } = this;
    if (map) {
      const known = map.get(key);
      if (known !== undefined) return known;
      if (this.size < (typeof key === "string" ? MAPPED_TEXTS : MAPPED_OTHERS)) {
        map.set(key, this.size);
        return this.size++;
      }
      this.unmap(map);
    }
    return this.addHashed(key, hashOf(key));
  }

  /** Returns each key's number in `numbers`. This is quicker than adding them one by one, once the table is large. */
  addAll(keys: readonly unknown[], numbers: number[]): void {
    const { cells, map } = this;
    if (map) {
      for (let i = 0; i < keys.length; i++) numbers[i] = this.add(keys[i]);
      return;
    }
    for (let i = 0; i < keys.length; i++) numbers[i] = hashOf(keys[i]);
    warm(cells, numbers, cells.length - 2, 0);
    for (let i = 0; i < keys.length; i++) numbers[i] = this.addHashed(keys[i], numbers[i]);
  }

  private addHashed(key: unknown, hash: number): number {
    const { cells } = this;
    const cell = this.cellOf(key, hash);
    if (cells[cell + 1] > 0) return cells[cell + 1] - 1;
    cells[cell] = hash;
    cells[cell + 1] = this.keys.push(key);
    if (++this.size * 4 > cells.length) this.grow();
    return this.size - 1;
  }

  /** Adds the key, and returns whether it was absent. */
  isNew(key: unknown): boolean {
    return this.size === this.add(key);
  }

  /** The cell that holds the key, or the empty one that would. */
  private cellOf(key: unknown, hash: number): number {
    const { cells, keys } = this;
    const mask = cells.length - 2;
    let cell = hash & mask;
    for (; cells[cell + 1] > 0; cell = (cell + 2) & mask) {
      if (cells[cell] !== hash) continue;
      if (hash < 0) break;
      const other = keys[cells[cell + 1] - 1];
      if (other === key || Object.is(other, key)) break;
    }
    return cell;
  }

  private unmap(map: Map<unknown, number>): void {
    this.map = undefined;
    this.size = 0;
    this.cells = new Int32Array(MAPPED_OTHERS);
    for (const key of map.keys()) this.add(key);
  }

  private grow(): void {
    const old = this.cells;
    const cells = new Int32Array(old.length * 2);
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let cell = old[from] & mask;
      while (cells[cell + 1] > 0) cell = (cell + 2) & mask;
      cells[cell] = old[from];
      cells[cell + 1] = old[from + 1];
    }
    this.cells = cells;
  }
}

/** Brings items into the CPU's cache. A loop without a branch waits for all their misses at once. */
export function warm(
  items: Int32Array | Float64Array,
  positions: readonly number[],
  mask: number,
  shift: number,
): void {
  let sum = 0;
  for (let i = 0; i < positions.length; i++) sum += items[(positions[i] << shift) & mask];
  float[0] = sum;
}

/** A whole number from 0 to 2^31, as most ids are, has a negative hash that no other key has; so the hash alone finds it. */
function hashOf(key: unknown): number {
  let hash = SEED;
  if (typeof key === "number") {
    if ((key & LOW_BITS) === key) {
      hash = Math.imul(key ^ SEED, 0x9e3779b1) & LOW_BITS;
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) & LOW_BITS;
      return ~(hash ^ (hash >>> 15));
    }
    float[0] = key || 0;
    hash = mixed(hash ^ halves[0]) ^ halves[1];
  } else {
    const text = typeof key === "string" ? key : String(key);
    for (let i = 0; i < text.length; i++)
      hash = Math.imul((hash << 5) ^ (hash >>> 27) ^ text.charCodeAt(i), 0x9e3779b1);
  }
  return mixed(hash) & LOW_BITS;
}
