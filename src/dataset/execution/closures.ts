import { canGenerate, generateOnce, quoted } from "../../engines/generate.js";
import { isSequence, type Sequence } from "../../plan/sequence.js";
import { applyStage, resultRows, type Stage } from "../../plan/stage.js";
import type { Layout } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";
import { BULK_ROWS, type Chunk, Chunks, chunkOf, merged, NO_COLUMNS } from "./chunks.js";
import type { Site } from "./flow.js";
import { nextNow } from "./gather.js";
import type { Task } from "./task.js";
import type { Typing } from "./typing.js";

/** How many rows are made between two looks at the clock and the signal. */
const SLICE_ROWS = 4096;
/** A `Seq` with more rows than this left is announced, so that it can be counted or refused. */
const LONG_SEQUENCE = 2 ** 20;

/** Applies a closure to rows, one at a time and once each, and can stop anywhere among its results. */
class Application {
  private rows: readonly unknown[] = [];
  private at = 0;
  private iterator: Iterator<unknown> | undefined;
  private sequence: Sequence | undefined;
  private position = 0;
  private stage: Stage = IDENTITY;
  private copy: ((row: object) => object) | undefined;

  constructor(private readonly typing: Typing) {}

  get idle(): boolean {
    return this.at >= this.rows.length && !this.iterator && !this.sequence;
  }

  start(stage: Stage, rows: readonly unknown[]): void {
    this.stage = stage;
    this.rows = rows;
    this.at = 0;
  }

  /** Takes results that belong to no one row. */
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

  /** Adds results to `out` until it has `size`, or as many input rows are used up. Gives how many were. */
  fill(out: unknown[], size: number): number {
    const { rows, stage, typing } = this;
    const fn = stage.fn as (row: unknown) => unknown;
    const from = this.at;
    const end = Math.min(rows.length, from + size - out.length);
    if (stage.kind === "map") {
      for (let i = from; i < end; i++) out.push(typing.admit(fn(rows[i]), rows[i]));
      this.at = end;
    } else if (stage.kind === "filter") {
      for (let i = from; i < end; i++) if (fn(rows[i])) out.push(rows[i]);
      this.at = end;
    }
    while (out.length < size) {
      if (this.sequence) this.fromSequence(this.sequence, out, size);
      else if (this.iterator) this.fromIterator(this.iterator, out, size);
      else if (this.at >= end) break;
      else {
        const row = rows[this.at++];
        const results = stage.kind === "flatMap" ? fn(row) : applyStage(stage, [row]);
        if (Array.isArray(results) && results.length <= SLICE_ROWS) {
          for (let i = 0; i < results.length; i++) out.push(typing.admit(results[i], row));
        } else if (isSequence(results)) {
          this.sequence = results;
          this.position = 0;
        } else this.drain(resultRows(results, stage.kind));
      }
    }
    return this.at - from;
  }

  private fromIterator(iterator: Iterator<unknown>, out: unknown[], size: number): void {
    const input = this.rows[this.at - 1];
    while (out.length < size) {
      const next = iterator.next();
      if (next.done) {
        this.iterator = undefined;
        return;
      }
      out.push(this.typing.admit(next.value, input));
    }
  }

  private fromSequence(sequence: Sequence, out: unknown[], size: number): void {
    const { typing, position } = this;
    const input = this.rows[this.at - 1];
    const count = Math.min(sequence.length - position, size - out.length);
    this.position += count;
    if (this.position === sequence.length) this.sequence = undefined;
    if (count === 0) return;
    if (sequence.item || !isPlainObject(sequence.value)) {
      for (let i = 0; i < count; i++) out.push(typing.admit(sequence.at(position + i), input));
      return;
    }
    // The copies of a Seq.fill are all alike, so only one is checked.
    const row = typing.admit(sequence.value, input) as object;
    typing.repeated?.(count - 1);
    this.copy ??= copierLike(row);
    const { copy } = this;
    for (let i = 0; i < count; i++) out.push(copy(row));
  }
}

/** Makes shallow copies. Code of its own for each shape of row keeps V8's quick way to clone it. */
function copierLike(row: object): (row: object) => object {
  if (!canGenerate()) return (each) => ({ ...each });
  return generateOnce(`${quoted(Object.keys(row).join())};return r=>({...r})`);
}

const IDENTITY: Stage = { kind: "map", fn: (row) => row };

/** Gives the application its next input. False if there is none. */
type Supply = (application: Application, size: number) => Task<boolean>;

function produced({ context, objects }: Site, typing: Typing, supply: Supply, ends: () => boolean): Chunks {
  const application = new Application(typing);
  context.onEnd(() => application.close());
  let failure: { error: unknown } | undefined;
  let { sample } = typing;
  let given = false;
  return new Chunks(function* (wanted) {
    if (failure) throw failure.error;
    const size = Math.max(wanted, sample);
    const out: unknown[] = [];
    let last = false;
    try {
      // A chunk ends with its input's, which keeps a source that is slow or rarely passes a filter from holding rows back.
      for (let used = 0; out.length === 0 || (out.length < size && used < size && !application.idle); ) {
        if (application.idle && !(yield* supply(application, Math.max(size, Math.min(used, SLICE_ROWS))))) {
          last = true;
          break;
        }
        used += application.fill(out, Math.min(size, out.length + SLICE_ROWS));
        yield* context.pause();
      }
    } catch (error) {
      // The rows before a failure may be all that is wanted.
      if (out.length === 0) throw error;
      failure = { error };
    }
    if (last && given) return undefined;
    const chunk = typing.chunk(out);
    chunk.last = last || (!failure && application.idle && ends());
    chunk.sequence = application.longSequence();
    given = true;
    sample = 0;
    return chunk;
  }, objects);
}

/** The results of a closure over the input's rows. Without `stageOf`, those rows themselves, typed anew. */
export function closureChunks(
  site: Site,
  input: Chunks,
  typing: Typing,
  stageOf: (input: Layout) => Stage = () => IDENTITY,
): Chunks {
  let last = false;
  const most = site.context.inMemory(site.backend) ? Infinity : BULK_ROWS;
  function* supply(application: Application, size: number): Task<boolean> {
    const chunk = last ? undefined : yield* input.next(Math.min(size, most));
    if (!chunk) return false;
    last = chunk.last === true;
    typing.input(chunk);
    if (chunk.open) return false;
    const stage = stageOf(chunk);
    if (stage.kind !== "mapPartitions") application.start(stage, chunk.rows);
    else application.drain(resultRows(stage.fn(yield* partition(chunk)), stage.kind));
    return true;
  }

  /** In memory all the rows are one partition. Rows that must be waited for come in partitions of bounded size. */
  function* partition(first: Chunk): Task<Iterable<unknown>> {
    if (site.context.inMemory(site.backend) && !site.async) {
      last = true;
      return rowsFrom(first, () => nextNow(site, input, SLICE_ROWS));
    }
    const held = [first];
    for (let size = first.rows.length; size < BULK_ROWS && !last; ) {
      const chunk = yield* input.next(BULK_ROWS - 1);
      last = !chunk || chunk.last === true;
      if (chunk) size += held[held.push(chunk) - 1].rows.length;
    }
    return rowsFrom(merged(held, site.objects), () => undefined);
  }
  return produced(site, typing, supply, () => last);
}

/** A user's function must not get hold of an array that is ours. */
function* rowsFrom(first: Chunk, next: () => Chunk | undefined): Generator<unknown> {
  for (let chunk: Chunk | undefined = first; chunk; chunk = next()) yield* chunk.rows;
}

/** The rows of a synchronous iterable, which may be endless. */
export function iterableChunks(site: Site, rows: Iterable<unknown>, typing: Typing): Chunks {
  if (Array.isArray(rows)) return closureChunks(site, Chunks.of(chunkOf(NO_COLUMNS, rows)), typing);
  let started = false;
  // biome-ignore lint/correctness/useYield: a task need not wait
  function* supply(application: Application): Task<boolean> {
    if (started) return false;
    application.drain(rows);
    started = true;
    return true;
  }
  return produced(site, typing, supply, () => true);
}
