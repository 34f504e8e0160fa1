import { fastAdmitter } from "../../engines/generated-check.js";
import type { LocalNode } from "../../plan/nodes.js";
import type { Intake } from "../../schema/check.js";
import { type Layout, sameType, structType } from "../../schema/data-type.js";
import { type Task, wait } from "./task.js";

/** A reader that asks for this many rows will read them all, so throughput matters more than latency. */
export const BULK_ROWS = 32_768;

/**
 * Consecutive rows of a dataset. A table's rows have exactly the layout, which may widen from one chunk to the next.
 * For objects, the layout only names the types that their values cannot show, such as decimals.
 */
export interface Chunk extends LocalNode {
  readonly rows: readonly unknown[];
  /** Some rows are instances of a class. */
  instances?: boolean | undefined;
  /** The rows are objects that happen to have exactly the layout. */
  exact?: boolean | undefined;
  /** The array is the user's, a cache's or another reader's. */
  borrowed?: boolean | undefined;
  /** It is known that no chunk follows. */
  last?: boolean | undefined;
  /** The source has no schema and no rows, so the layout is only assumed. */
  open?: boolean | undefined;
  /** A long `Seq` continues after these rows. It can be counted, or refused, without being made. */
  sequence?: { readonly remaining: number; skip(): void } | undefined;
}

export function chunkOf({ fields, scalar }: Layout, rows: readonly unknown[], instances?: boolean): Chunk {
  return {
    kind: "local",
    fields,
    scalar,
    rows,
    instances,
    exact: false,
    borrowed: false,
    last: false,
    open: false,
    sequence: undefined,
  };
}

export const NO_COLUMNS: Layout = { fields: [], scalar: false };

/** Returns the next chunk, of about `rows` rows. There is at least one chunk; any may be empty. */
export type Pull = (rows: number) => Task<Chunk | undefined>;

/** A one-pass reader of chunks, with one chunk of lookahead. */
export class Chunks {
  private waiting: Chunk | undefined;
  private ended = false;
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly pull: Pull,
    private readonly objects = false,
  ) {}

  static of(chunk: Chunk): Chunks {
    const chunks = new Chunks(undefined as never);
    chunk.last = true;
    chunk.borrowed = true;
    chunks.waiting = chunk;
    chunks.ended = true;
    return chunks;
  }

  *peek(rows: number): Task<Chunk | undefined> {
    this.waiting ??= yield* this.fetch(rows);
    return this.waiting;
  }

  /** Adds more rows to the chunk that was peeked at. False if there are none. */
  *extend(rows: number): Task<boolean> {
    const first = this.waiting as Chunk;
    let second: Chunk | undefined;
    try {
      second = yield* this.fetch(rows);
    } catch (error) {
      // The rows before a failure are delivered first, since a `take` may need no more.
      this.failure = { error };
    }
    if (second) this.waiting = merged([first, second], this.objects);
    return second !== undefined;
  }

  *next(rows: number): Task<Chunk | undefined> {
    if (!this.waiting) return yield* this.fetch(rows);
    if (rows >= BULK_ROWS && this.waiting.rows.length < rows && !this.ended) yield* this.extend(rows);
    const chunk = this.waiting;
    this.waiting = undefined;
    return chunk;
  }

  /** Throws the failure that ended `extend`, if one did. */
  check(): void {
    if (this.failure) throw this.failure.error;
  }

  private *fetch(rows: number): Task<Chunk | undefined> {
    this.check();
    if (this.ended) return undefined;
    const chunk = yield* wait(this.pull(rows));
    this.ended = !chunk || chunk.last === true;
    return chunk;
  }
}

export function sameLayout(a: Layout, b: Layout): boolean {
  return a.scalar === b.scalar && (a.fields === b.fields || sameType(structType(a.fields), structType(b.fields)));
}

const EARLIER_ROWS: Intake = { origin: "the earlier results", declared: false };

/** Rows of a narrower layout, padded to a wider one. */
export function padded(rows: readonly unknown[], layout: Layout, intake = EARLIER_ROWS): unknown[] {
  return rows.map(fastAdmitter(layout, intake));
}

/** One chunk with the rows of several, in the layout of the last. */
export function merged(chunks: readonly Chunk[], objects: boolean): Chunk {
  const last = chunks[chunks.length - 1];
  if (chunks.length === 1) return last;
  const parts = chunks.map((chunk) => (objects || sameLayout(chunk, last) ? chunk.rows : padded(chunk.rows, last)));
  let rows: unknown[] = [];
  // Spread arguments are limited in number.
  for (let i = 0; i < parts.length; i += 4096) rows = rows.concat(...parts.slice(i, i + 4096));
  return {
    ...last,
    rows,
    borrowed: false,
    instances: chunks.some(({ instances }) => instances),
    exact: chunks.every((chunk) => chunk.exact && sameLayout(chunk, last)),
  };
}

/** Sizes that start small, so that a reader who stops early has not run far ahead. */
export function growing(first: number, most: number): () => number {
  let size = first / 4;
  return () => {
    size = Math.min(size * 4, most);
    return size;
  };
}
