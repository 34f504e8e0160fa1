import { RowcastError } from "../../errors/error.js";
import type { Intake } from "../../schema/check.js";
import {
  childTypes,
  containsKind,
  type DataType,
  type Field,
  type Layout,
  sameType,
  structType,
} from "../../schema/data-type.js";
import { Learner } from "../../schema/learner.js";

export const SAMPLE_ROWS = 1000;
/** How far an iterable that may be endless is read for a column that its first rows lack. */
const DEEP_SAMPLE_ROWS = 1_000_000;

/** Counts changes to learnt types. A plan that was built before the last one is built again. */
export const knowledge = { version: 0 };

const RESTART = Symbol.for("rowcast.restart");

/** Whether an error is no failure, but says that a type has widened and the action must start again. */
export function isRestart(error: unknown): boolean {
  const restart = typeof error === "object" && error !== null && RESTART in error;
  if (restart) knowledge.version++;
  return restart;
}

/** What is known of the types of rows that come from JavaScript without a schema. */
export class Lesson {
  /** How many rows should be seen before a plan is built. */
  wanted = SAMPLE_ROWS;
  private seen = 0;
  private complete = false;
  private learner: Learner | undefined;
  /** A closure that gives no rows is taken to keep its input's columns, until a later step says otherwise. */
  private guessing = true;

  constructor(
    private readonly origin: string,
    /** A later row widens the types, rather than being an error. */
    private readonly widens: boolean,
    /** The rows are sure to end. */
    private readonly finite = false,
  ) {}

  /** No row has been seen, so nothing is known. */
  get open(): boolean {
    return this.learner?.empty ?? true;
  }

  get wantsRows(): boolean {
    return this.open || (!this.complete && this.seen < this.wanted);
  }

  /** Learns from rows, and gives the first of them. `all` says that there are no others. */
  study(rows: Iterable<unknown>, hints?: readonly Field[]): { first: unknown[]; all: boolean } {
    if (!this.learner || this.learner.empty) this.learner = new Learner(hints);
    const { learner, wanted } = this;
    const first: unknown[] = [];
    let count = 0;
    try {
      for (const row of rows) {
        learner.add(row);
        if (count < SAMPLE_ROWS) first.push(row);
        if (++count === wanted) break;
      }
    } catch (error) {
      // The action may stop before the row that failed. If it does not, it meets the error itself.
      if (count === 0 || isRestart(error)) throw error;
      this.seen = wanted;
      return { first, all: false };
    }
    this.seen = count;
    return { first, all: count < SAMPLE_ROWS };
  }

  /** Says that sampling is over, and whether it reached the last row. */
  settle(complete = this.seen < this.wanted): void {
    this.complete = complete;
    this.seen = Math.max(this.seen, this.wanted);
  }

  /** Asks for more evidence, as a step has not found what it needs. False if there is none to be had. */
  deepen(): boolean {
    if (this.open && this.guessing) {
      this.guessing = false;
      return true;
    }
    const deepest = this.finite ? Number.POSITIVE_INFINITY : DEEP_SAMPLE_ROWS;
    if (!this.widens || this.complete || this.wanted >= deepest) return false;
    this.wanted = deepest;
    return true;
  }

  layout(guess?: Layout): Layout {
    if (this.learner && !this.open) return this.learner.layout();
    return guess && this.guessing ? { fields: guess.fields, scalar: guess.scalar } : { fields: [], scalar: false };
  }

  intake(layout: Layout): Intake {
    const widen = this.widens ? (row: unknown, index: number): void => this.widen(layout, row, index) : undefined;
    return { origin: this.origin, declared: false, instances: this.learner?.instances, widen };
  }

  private widen(running: Layout, row: unknown, index: number): void {
    const learner = this.learner as Learner;
    if (learner.add(row)) knowledge.version++;
    const { fields, scalar } = learner.layout();
    if (scalar === running.scalar && sameType(structType(fields), structType(running.fields))) return;
    // Reading twice as far each time bounds the number of restarts.
    this.wanted = Math.max(this.wanted, 2 * (index + 1));
    this.complete = false;
    throw Object.assign(new Error("A column's type has widened, so the action starts again."), { [RESTART]: true });
  }
}

/** Refuses what only the memory engine can hold. */
export function requirePortable(fields: readonly Field[], engine: string): void {
  const hollow = (type: DataType): boolean =>
    (type.kind === "struct" && type.fields.length === 0) || childTypes(type).some(hollow);
  const column = fields.find(({ type }) => containsKind(type, "opaque") || hollow(type))?.name;
  if (column === undefined) return;
  const message = `Column "${column}" cannot go to ${engine}: no one column type describes its values (mixed types, class instances, functions or empty objects). Drop it, map it to plain data, or pass the schema argument.`;
  throw new RowcastError("OPAQUE_VALUE", message, { column });
}
