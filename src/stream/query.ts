import { AsyncLocalStorage } from "node:async_hooks";
import type { StreamOptions, StreamProgress, StreamQuery } from "../../types/stream/options.js";
import type { QueryControl, StartedQuery } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import { warn } from "../errors/warning.js";

const COUNTS = ["read", "late", "duplicate", "rejected", "written"] as const;

/** The query whose `foreachBatch` function is running. A `stop` from there must not wait for itself. */
const delivering = new AsyncLocalStorage<Query>();

export function noRows(): StreamProgress {
  return { read: 0, late: 0, duplicate: 0, rejected: 0, written: 0 };
}

/** The handle of a running stream, on any engine. */
export class Query implements StreamQuery {
  readonly #totals = noRows();
  readonly #stopping = new AbortController();
  readonly #options: Partial<StreamOptions>;
  #ended: Promise<{ error: unknown } | undefined> = Promise.resolve(undefined);
  #active = true;
  #reported = false;

  constructor(options: Partial<StreamOptions>) {
    this.#options = options;
  }

  get progress(): StreamProgress {
    return { ...this.#totals };
  }

  get isActive(): boolean {
    return this.#active;
  }

  async awaitTermination(): Promise<void> {
    this.#reported = true;
    const failure = await this.#ended;
    if (failure) throw failure.error;
  }

  async stop(): Promise<void> {
    const reports = !this.#reported && delivering.getStore() !== this;
    this.#reported ||= reports;
    await this.#halt();
    if (reports) await this.awaitTermination();
  }

  /** Starts the query, which stays in `running` until it ends. It rejects if the query cannot start. */
  static async launch(
    query: Query,
    start: (control: QueryControl) => Promise<StartedQuery>,
    running: Set<() => Promise<void>>,
  ): Promise<void> {
    const { signal = new AbortController().signal, onProgress, late } = query.#options;
    const stopping = query.#stopping.signal;
    const abort = (): void => query.#stopping.abort();
    const halt = (): Promise<void> => query.#halt();
    const count = (batch: StreamProgress, watermark: number): void => {
      if (batch.late > 0 && query.#totals.late === 0) warn(lateWarning(batch.late, watermark, late));
      for (const name of COUNTS) query.#totals[name] += batch[name];
      onProgress?.(query.progress);
    };
    const explained = (error: unknown): unknown =>
      signal.aborted
        ? new RowcastError("ABORTED", "The query was aborted by its signal.", { cause: signal.reason })
        : error;

    signal.addEventListener("abort", abort);
    running.add(halt);
    const starting = (async () => {
      signal.throwIfAborted();
      return start({ stopping, signal, count });
    })();
    query.#ended = starting
      .then(
        // The caller gets the query before its first batch, so that a `foreachBatch` function can refer to it.
        (started) => new Promise(setImmediate).then(() => started.run()).then(() => signal.throwIfAborted()),
        () => undefined,
      )
      .then(
        () => undefined,
        (error) =>
          error === stopping.reason && stopping.aborted && !signal.aborted
            ? undefined
            : query.#failed(explained(error)),
      )
      .finally(() => {
        query.#active = false;
        running.delete(halt);
        signal.removeEventListener("abort", abort);
      });
    await starting.catch((error) => Promise.reject(explained(error)));
  }

  static within<Result>(query: Query, work: () => Result): Result {
    return delivering.run(query, work);
  }

  async #halt(): Promise<void> {
    this.#stopping.abort();
    if (delivering.getStore() !== this) await this.#ended;
  }

  #failed(error: unknown): { error: unknown } {
    if (!this.#reported && !this.#options.signal?.aborted)
      warn(`A stream query has failed, and nothing awaits its termination: ${(error as Error)?.message ?? error}`);
    return { error };
  }
}

function lateWarning(count: number, watermark: number, file: string | undefined): string {
  const rows = count === 1 ? "1 row" : `${count} rows`;
  const fix =
    watermark > Date.now()
      ? "That is in the future, so one row has a wrong time: filter such rows out before withWatermark, and start the query once with resetWatermark: true."
      : "To keep such rows, lengthen the delay of withWatermark, or lift maxOffsetsPerTrigger or maxFilesPerTrigger for a backlog.";
  const kept = file === undefined ? "The option late names a file for late rows." : `Late rows go to ${file}.`;
  return `The stream has dropped ${rows} as late, with the watermark at ${new Date(watermark).toISOString()}. ${fix} ${kept}`;
}
