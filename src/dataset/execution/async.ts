import type { AsyncMapNeed } from "../planning/draft.js";
import { BULK_ROWS, Chunks, chunkOf, NO_COLUMNS } from "./chunks.js";
import type { Site } from "./flow.js";
import { runAsync, wait } from "./task.js";
import type { Typing } from "./typing.js";

/** How long rows that have arrived wait for more, unless the reader wants them in bulk. */
const LINGER_MILLIS = 10;
/** How long an action that has ended waits for a source that is still busy with its next row. */
const CLOSE_MILLIS = 500;
/** How many results of `mapAsync`, for each call that may run, wait for an earlier one. */
const WAITING_PER_CALL = 4;

/** Settles with the promise, or without it after a time or an abort. */
function within(promise: Promise<unknown>, millis: number | undefined, signal?: AbortSignal): Promise<unknown> {
  let stop = (): void => {};
  const limit = new Promise<void>((resolve) => {
    stop = () => resolve();
  });
  const timer = millis === undefined ? undefined : setTimeout(stop, millis);
  signal?.addEventListener("abort", stop);
  return Promise.race([promise, limit]).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  });
}

/** The rows of an asynchronous iterable, untyped. It is read no further than was asked, and closed when the action ends. */
export function asyncChunks({ context }: Site, rows: AsyncIterable<unknown>, mostAhead = Infinity): Chunks {
  const { signal } = context.run;
  const iterator = rows[Symbol.asyncIterator]();
  let buffer: unknown[] = [];
  let wanted = 0;
  let reading: Promise<void> | undefined;
  let onFirstRow = (): void => {};
  let done = false;
  let failure: { error: unknown } | undefined;

  async function read(): Promise<void> {
    try {
      while (!done && buffer.length < wanted) {
        const next = await iterator.next();
        if (next.done) done = true;
        else if (buffer.push(next.value) === 1) onFirstRow();
      }
    } catch (error) {
      done = true;
      failure = { error };
    }
    reading = undefined;
  }

  async function arrive(size: number): Promise<void> {
    wanted = size >= BULK_ROWS ? BULK_ROWS : Math.min(size, mostAhead);
    mostAhead *= 2;
    if (!done && buffer.length < wanted) reading ??= read();
    const full = reading;
    if (!full) return;
    if (size >= BULK_ROWS) return void (await within(full, undefined, signal));
    if (buffer.length === 0) {
      const first = new Promise<void>((resolve) => {
        onFirstRow = resolve;
      });
      await within(Promise.race([first, full]), undefined, signal);
    }
    await within(full, LINGER_MILLIS, signal);
  }

  context.onEnd(async () => {
    if (done) return;
    done = true;
    const closing = Promise.resolve(iterator.return?.());
    // A generator is closed only once it has given the row that it is waiting for, which may be never.
    await (reading
      ? within(
          closing.catch(() => {}),
          CLOSE_MILLIS,
        )
      : closing);
  });

  return new Chunks(function* (size) {
    yield* context.pause();
    yield* wait(arrive(size));
    signal?.throwIfAborted();
    if (failure && buffer.length === 0) throw failure.error;
    const chunk = chunkOf(NO_COLUMNS, buffer);
    chunk.last = done && !failure;
    buffer = [];
    return chunk;
  }, true);
}

/** The results of `mapAsync`, untyped and in the input's order. `typing` is told of each input chunk. */
export function asyncMapChunks(site: Site, input: Chunks, { fn, concurrency }: AsyncMapNeed, typing: Typing): Chunks {
  const { context } = site;
  const controller = new AbortController();
  const { signal } = controller;
  const queue: { settled: boolean; value?: unknown }[] = [];
  let running = 0;
  let wake = (): void => {};
  let failure: { error: unknown } | undefined;

  async function call(row: unknown): Promise<void> {
    const entry: (typeof queue)[number] = { settled: false };
    queue.push(entry);
    running++;
    try {
      entry.value = await fn(row, { signal });
      entry.settled = true;
    } catch (error) {
      failure ??= { error };
      controller.abort(error);
    }
    running--;
    wake();
  }

  async function* results(): AsyncGenerator<unknown> {
    let rows: readonly unknown[] = [];
    let at = 0;
    let state: "idle" | "fetching" | "ended" = "idle";
    let inputFailure: { error: unknown } | undefined;
    // The input is fetched beside the calls, so that a slow source holds back no result.
    const fetch = async (): Promise<void> => {
      state = "fetching";
      try {
        const chunk = await runAsync(input.next(Math.max(concurrency, Math.min(2 * rows.length, 1024))));
        if (chunk) typing.input(chunk);
        [rows, at, state] = [chunk?.rows ?? [], 0, chunk ? "idle" : "ended"];
      } catch (error) {
        [inputFailure, state] = [{ error }, "ended"];
      }
      wake();
    };
    while (!signal.aborted) {
      while (at < rows.length && running < concurrency && queue.length < WAITING_PER_CALL * concurrency && !failure)
        void call(rows[at++]);
      if (at === rows.length && state === "idle") void fetch();
      if (queue[0]?.settled) yield queue.shift()?.value;
      else if (queue.length === 0 && (state as string) === "ended") break;
      else if (!signal.aborted)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
    }
    const thrown = failure ?? inputFailure;
    if (thrown) throw thrown.error;
  }

  const chunks = asyncChunks(site, results(), concurrency);
  context.onEnd(() => {
    controller.abort(context.run.signal?.reason);
    wake();
  });
  return chunks;
}
