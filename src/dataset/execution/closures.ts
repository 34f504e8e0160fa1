import { resultRows, type Stage } from "../../plan/stage.js";
import type { Layout } from "../../schema/data-type.js";
import { BULK_ROWS, type Chunk, Chunks, chunkOf, merged, NO_COLUMNS } from "./chunks.js";
import { ClosureRunner, IDENTITY, Output, SLICE_ROWS } from "./closure-runner.js";
import type { Site } from "./flow.js";
import { nextNow } from "./gather.js";
import type { Task } from "./task.js";
import type { Typing } from "./typing.js";

/** The rest of the input may give somewhat more results than its start did. */
const MARGIN = 1.1;

/** Feeds the runner its next input. False if there is none. */
type Supply = (runner: ClosureRunner, size: number) => Task<boolean>;

function produced({ context, objects }: Site, typing: Typing, supply: Supply, ends: () => boolean): Chunks {
  const runner = new ClosureRunner(typing);
  context.onEnd(() => runner.close());
  let failure: { error: unknown } | undefined;
  let { sample } = typing;
  let given = false;
  return new Chunks(function* (wanted) {
    if (failure) throw failure.error;
    const size = Math.max(wanted, sample);
    const out = new Output();
    let last = false;
    try {
      // A chunk ends with its input's, which keeps a source that is slow or rarely passes a filter from holding rows back.
      for (let used = 0; out.size === 0 || (out.size < size && used < size && !runner.idle); ) {
        if (runner.idle && !(yield* supply(runner, Math.max(size, Math.min(used, SLICE_ROWS))))) {
          last = true;
          break;
        }
        used += runner.fill(out, Math.min(size, out.size + SLICE_ROWS));
        // The reader may refuse a long Seq, and should not have to wait for many of its rows first.
        if (out.size >= BULK_ROWS && runner.longSequence()) break;
        if (out.size >= SLICE_ROWS && used > 0)
          out.reserve(Math.min(size + SLICE_ROWS, out.size * (1 + (MARGIN * runner.remaining) / used) + SLICE_ROWS));
        yield* context.pause();
      }
    } catch (error) {
      // The rows before a failure are delivered first, since a `take` may need no more.
      if (out.size === 0) throw error;
      failure = { error };
    }
    if (last && given) return undefined;
    const chunk = typing.chunk(out.finish());
    chunk.last = last || (!failure && runner.idle && ends());
    chunk.sequence = runner.longSequence();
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
  function* supply(runner: ClosureRunner, size: number): Task<boolean> {
    const chunk = last ? undefined : yield* input.next(Math.min(size, most));
    if (!chunk) return false;
    last = chunk.last === true;
    typing.input(chunk);
    if (chunk.open) return false;
    const stage = stageOf(chunk);
    if (stage.kind !== "mapPartitions") runner.start(stage, chunk.rows);
    else runner.drain(resultRows(stage.fn(yield* partition(chunk)), stage.kind));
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

/** An internal array must not be exposed to a user's function. */
function* rowsFrom(first: Chunk, next: () => Chunk | undefined): Generator<unknown> {
  for (let chunk: Chunk | undefined = first; chunk; chunk = next()) yield* chunk.rows;
}

/** The rows of a synchronous iterable, which may be endless. */
export function iterableChunks(site: Site, rows: Iterable<unknown>, typing: Typing): Chunks {
  if (Array.isArray(rows)) return closureChunks(site, Chunks.of(chunkOf(NO_COLUMNS, rows)), typing);
  let started = false;
  // biome-ignore lint/correctness/useYield: a task need not wait
  function* supply(runner: ClosureRunner): Task<boolean> {
    if (started) return false;
    runner.drain(rows);
    started = true;
    return true;
  }
  return produced(site, typing, supply, () => true);
}
