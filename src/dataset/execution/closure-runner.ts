import { canGenerate, generateOnce, quoted, recordLiteral } from "../../engines/codegen.js";
import { isSequence, Sequence } from "../../plan/sequence.js";
import { applyStage, resultRows, type Stage } from "../../plan/stage.js";
import { isPlainObject } from "../../schema/fields.js";
import type { Chunk } from "./chunks.js";
import type { Typing } from "./typing.js";

/** How many rows are produced between checks of the clock and the signal. */
export const SLICE_ROWS = 4096;
/** A `Seq` with more rows than this left is announced, so that it can be counted or refused. */
const LONG_SEQUENCE = 2 ** 20;

/** A preallocated array. Growing it step by step, as `push` does, would double a simple closure's time. */
export class Output {
  rows: unknown[] = [];
  size = 0;

  add(row: unknown): void {
    this.rows[this.size++] = row;
  }

  /** Makes room for the `expected` rows in all, if the next slice may not fit. */
  reserve(expected: number): void {
    const { rows, size } = this;
    if (size + SLICE_ROWS <= rows.length || expected < 2 * size) return;
    this.rows = new Array(Math.ceil(expected));
    for (let i = 0; i < size; i++) this.rows[i] = rows[i];
  }

  finish(): unknown[] {
    this.rows.length = this.size;
    return this.rows;
  }
}

/** Applies a closure to rows, one at a time and once each, and can stop anywhere among its results. */
export class ClosureRunner {
  private rows: readonly unknown[] = [];
  private at = 0;
  private iterator: Iterator<unknown> | undefined;
  private sequence: Sequence | undefined;
  private position = 0;
  private stage: Stage = IDENTITY;
  private copy: Copier | undefined;

  constructor(private readonly typing: Typing) {}

  get idle(): boolean {
    return this.at >= this.rows.length && !this.iterator && !this.sequence;
  }

  /** How many of its input rows are still to come. */
  get remaining(): number {
    return this.rows.length - this.at;
  }

  start(stage: Stage, rows: readonly unknown[]): void {
    this.stage = stage;
    this.rows = rows;
    this.at = 0;
  }

  /** Takes results that are not tied to a single input row. */
  drain(results: Iterable<unknown>): void {
    this.iterator = results[Symbol.iterator]();
  }

  close(): void {
    this.iterator?.return?.();
  }

  longSequence(): Chunk["sequence"] {
    const remaining = this.sequence ? this.sequence.length - this.position : 0;
    if (remaining <= LONG_SEQUENCE) return undefined;
    const skip = (): void => {
      this.sequence = undefined;
    };
    return { remaining, skip };
  }

  /** Adds results to `out` until it has `size`, or as many input rows are consumed. Returns the number consumed. */
  fill(out: Output, size: number): number {
    const { rows, stage, typing } = this;
    const fn = stage.fn as (row: unknown) => unknown;
    const from = this.at;
    const end = Math.min(rows.length, from + size - out.size);
    if (stage.kind === "map") {
      for (let i = from; i < end; i++) out.add(typing.admit(fn(rows[i]), rows[i]));
      this.at = end;
    } else if (stage.kind === "filter") {
      for (let i = from; i < end; i++) if (fn(rows[i])) out.add(rows[i]);
      this.at = end;
    }
    while (out.size < size) {
      if (this.sequence) this.fromSequence(this.sequence, out, size);
      else if (this.iterator) this.fromIterator(this.iterator, out, size);
      else if (this.at >= end) break;
      else {
        const row = rows[this.at++];
        const results = stage.kind === "flatMap" ? fn(row) : applyStage(stage, [row]);
        if (Array.isArray(results) && results.length <= SLICE_ROWS) {
          for (let i = 0; i < results.length; i++) out.add(typing.admit(results[i], row));
        } else if (isSequence(results)) {
          this.sequence = results;
          this.position = 0;
        } else this.drain(resultRows(results, stage.kind));
      }
    }
    return this.at - from;
  }

  private fromIterator(iterator: Iterator<unknown>, out: Output, size: number): void {
    const input = this.rows[this.at - 1];
    while (out.size < size) {
      const next = iterator.next();
      if (next.done) {
        this.iterator = undefined;
        return;
      }
      out.add(this.typing.admit(next.value, input));
    }
  }

  private fromSequence(sequence: Sequence, out: Output, size: number): void {
    const { typing, position } = this;
    const input = this.rows[this.at - 1];
    const count = Math.min(sequence.length - position, size - out.size);
    this.position += count;
    if (this.position === sequence.length) this.sequence = undefined;
    if (count === 0) return;
    if (sequence.item) {
      for (let i = 0; i < count; i++) out.add(typing.admit(sequence.at(position + i), input));
      return;
    }
    // The copies of a Seq.fill are all alike, so only one is checked.
    const row = typing.admit(sequence.value, input);
    typing.repeated?.(count - 1);
    this.copy ??= copierLike(row);
    if (this.copy(row, count, out)) return;
    const copies = new Sequence(count, undefined, row);
    for (let i = 0; i < count; i++) out.add(copies.at(i));
  }
}

/**
 * Adds shallow copies of a row to `out`. Returns false, and adds none, unless the row is a plain object with the keys
 * it was generated for.
 */
type Copier = (row: unknown, count: number, out: Output) => boolean;

/** V8 can allocate an object literal directly in the old generation, which it does not do for a spread. */
function copierLike(row: unknown): Copier {
  if (!canGenerate() || !isPlainObject(row) || Object.getOwnPropertySymbols(row).length > 0) return () => false;
  const keys = Object.keys(row);
  const cases = keys.map((key, i) => `case ${i}:if(k===${quoted(key)})continue;break;`);
  const reads = keys.map((key, i) => `const v${i}=r[${quoted(key)}];`);
  const literal = recordLiteral(
    keys,
    keys.map((_, i) => `v${i}`),
  );
  return generateOnce(`return(r,count,out)=>{if(typeof r!=="object"||r===null)return false;let n=0;for(const k in r){switch(n++){${cases.join("")}}return false}
    if(n!==${keys.length})return false;${reads.join("")}
    if(Object.getPrototypeOf(r)!==Object.prototype)return false;const{rows,size}=out;
    for(let i=0;i<count;i++)rows[size+i]=${literal};out.size+=count;return true}`);
}

export const IDENTITY: Stage = { kind: "map", fn: (row) => row };
