import { setTimeout as sleep } from "node:timers/promises";
import type { StreamProgress } from "../../types/stream/options.js";
import { jsonLines } from "../engines/json-row.js";
import { dropsLateRows, lateLayout, type QueryControl } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import type { Fix } from "../plan/rewrites/volatile.js";
import { type Layout, MAX_INT } from "../schema/data-type.js";
import type { Checkpoint } from "./checkpoint/checkpoint.js";
import { throwStorageError } from "./checkpoint/disk.js";
import { type Columns, columnsOf, columnsText, sharedColumns } from "./checkpoint/identity.js";
import type { Sink, Source } from "./connector.js";
import { type Chunk, type Job, watermarkOf } from "./job.js";
import type { LineFile } from "./line-file.js";
import { noRows } from "./query.js";
import { dedupe, timeRange } from "./state/operators.js";
import { forBatch } from "./volatile.js";

/** How often a query without a trigger looks for data while it has none. */
const IDLE_MS = 200;

export interface Resources {
  readonly checkpoint: Checkpoint;
  readonly source: Source;
  readonly sink: Sink;
  readonly rejects: LineFile | undefined;
  readonly late: LineFile | undefined;
}

/** The counts and times that a batch accumulates from its rows. */
interface BatchState {
  readonly counts: StreamProgress;
  /** The newest event time. */
  newest: number;
  /** Lines for the `late` file that are not written yet. */
  readonly lateLines: string[];
  readonly fix: Fix;
  columns: Columns | null;
}

/** Runs micro-batches in this process. Each is planned, written, completed and published, in that order. */
export class Batches {
  constructor(
    private readonly job: Job,
    private readonly resources: Resources,
    private readonly control: QueryControl,
  ) {}

  async run(): Promise<void> {
    const { checkpoint, source } = this.resources;
    const { trigger } = this.job;
    const { stopping } = this.control;
    // A cap that the user sets limits the rate too; the default one only bounds memory.
    const paced = trigger !== "availableNow" && this.job.source.cap !== undefined;
    for (let began = Date.now(), refreshMs = 0; ; ) {
      let busy = false;
      while (!stopping.aborted && !(busy && paced)) {
        const { planned, position } = checkpoint.commit;
        const range = planned ? planned.range : await source.next(position);
        if (stopping.aborted || (!planned && range === null)) break;
        await this.#batch(range);
        busy = true;
      }
      if (!stopping.aborted && (!busy || trigger === "availableNow") && this.#evictionIsDue()) await this.#batch(null);
      if (trigger === "availableNow") return;
      // Listing a large folder is slow, and must not keep a core busy.
      const idle = Math.max(IDLE_MS, Math.min(4 * refreshMs, 10 * IDLE_MS));
      await pause(trigger > 0 ? began + trigger - Date.now() : busy ? 0 : idle, stopping);
      if (stopping.aborted) return;
      began = Date.now();
      await source.refresh();
      refreshMs = Date.now() - began;
    }
  }

  /** As in Spark, a batch without data runs when the watermark has moved and no data has come to apply it. */
  #evictionIsDue(): boolean {
    const { last, next } = this.resources.checkpoint.commit.watermark;
    return next > last && this.job.segments.some(dropsLateRows);
  }

  async #batch(range: unknown): Promise<void> {
    const { checkpoint, sink, rejects } = this.resources;
    const { batch, columns } = checkpoint.commit;
    const watermark = await this.#plan(range).catch(throwStorageError);
    const state: BatchState = { counts: noRows(), newest: -Infinity, lateLines: [], fix: forBatch(), columns };
    await sink.write(batch, this.#output(range, state));
    await this.#complete(range, watermark, state).catch(throwStorageError);
    const rejected = rejects?.count ?? 0;
    this.control.count({ ...state.counts, read: state.counts.read + rejected, rejected }, watermark);
  }

  /** Records the batch, and gives the watermark that it runs under. */
  async #plan(range: unknown): Promise<number> {
    const { checkpoint, rejects, late } = this.resources;
    const { planned, watermark } = checkpoint.commit;
    const heldAt = planned ? planned.heldAt : await this.#heldAt(range);
    // The user may have added `rejects` after the planned batch failed.
    const rejectsSize = (await rejects?.begin(planned?.rejectsSize)) ?? planned?.rejectsSize ?? null;
    const lateSize = (await late?.begin(planned?.lateSize)) ?? planned?.lateSize;
    if (planned?.rejectsSize !== rejectsSize || planned.lateSize !== lateSize)
      await checkpoint.update({ planned: { range, rejectsSize, lateSize, heldAt } });
    return Math.min(watermark.next, heldAt ?? Infinity);
  }

  /** The time at which to hold the watermark, so that rows still unread in the source do not become late, if any. */
  async #heldAt(range: unknown): Promise<number | undefined> {
    const { checkpoint, source } = this.resources;
    const { last, next } = checkpoint.commit.watermark;
    if (range === null || next === last) return undefined;
    // A row at the watermark is late, and the next row of a backlog may have the time of the last.
    const limit = (await source.backlogTime(range)) - Math.max(this.#delay, 1);
    return limit < next ? Math.max(last, limit) : undefined;
  }

  async #complete(range: unknown, ranUnder: number, state: BatchState): Promise<void> {
    const { checkpoint, source, sink, rejects, late } = this.resources;
    const { batch, position, watermark } = checkpoint.commit;
    await rejects?.finish();
    await late?.finish();
    await checkpoint.complete({
      position: range === null ? position : source.advance(range),
      watermark: { last: ranUnder, next: Math.max(watermark.next, state.newest - this.#delay) },
      columns: state.columns,
    });
    await sink.publish?.(batch);
  }

  get #delay(): number {
    return watermarkOf(this.job)?.delay ?? 0;
  }

  async *#output(range: unknown, state: BatchState): AsyncGenerator<Chunk> {
    if (range === null) return;
    const { source, rejects, late } = this.resources;
    let layout: Layout | undefined;
    for await (const rows of source.read(range, rejects)) {
      state.counts.read += rows.length;
      for (const chunk of this.#flow(0, rows, state)) {
        this.control.signal.throwIfAborted();
        if (chunk.layout !== layout && this.job.sink.kind === "files")
          state.columns = consistentColumns(state.columns, chunk.layout);
        layout = chunk.layout;
        state.counts.written += chunk.rows.length;
        yield chunk;
      }
      if (state.lateLines.length > 0) await late?.add(state.lateLines.splice(0));
      this.control.signal.throwIfAborted();
    }
  }

  /** Passes rows through the segments from `index` on. */
  *#flow(index: number, rows: readonly unknown[], state: BatchState): Generator<Chunk> {
    const { checkpoint, source } = this.resources;
    const segment = this.job.segments[index];
    for (const chunk of segment.pass(rows, state.fix)) {
      const operator = segment.bind(chunk.layout);
      if (!operator) yield chunk;
      else if (operator.kind === "watermark") {
        const { greatest } = timeRange(chunk, operator);
        source.observe?.(greatest);
        state.newest = Math.max(state.newest, greatest);
        yield* this.#flow(index + 1, chunk.rows, state);
      } else {
        const seen = checkpoint.keys(`dedupe ${index}`);
        const { kept, late } = dedupe(chunk, operator, seen, checkpoint.commit.watermark.last);
        state.counts.late += late.length;
        state.counts.duplicate += chunk.rows.length - kept.length - late.length;
        if (late.length > 0 && this.resources.late)
          state.lateLines.push(jsonLines(late, lateLayout(chunk.layout, operator)));
        if (kept.length > 0) yield* this.#flow(index + 1, kept, state);
      }
    }
  }
}

/** Sleeps, and wakes early if the signal is aborted. */
export async function pause(millis: number, signal: AbortSignal): Promise<void> {
  // A timer of more than 2^31 ms would fire at once.
  for (let left = millis; left > 0 && !signal.aborted; left -= MAX_INT)
    await sleep(Math.min(left, MAX_INT), undefined, { signal }).catch(() => {});
}

/** The files of one folder must agree, although types that are inferred may widen. */
function consistentColumns(written: Columns | null, { fields }: Layout): Columns {
  const columns = columnsOf(fields);
  const shared = sharedColumns(written, columns);
  if (shared) return shared;
  throw new RowcastError(
    "SCHEMA_MISMATCH",
    `The stream has written the columns ${columnsText(written ?? [])}, but now has ${columnsText(columns)}. Pass the schema argument to its closures, so that their types do not depend on the rows.`,
  );
}
