import { setTimeout as sleep } from "node:timers/promises";
import type { StreamProgress } from "../../types/stream/options.js";
import type { Control } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import { type Layout, MAX_INT } from "../schema/data-type.js";
import type { Checkpoint } from "./checkpoint/checkpoint.js";
import { onDisk } from "./checkpoint/disk.js";
import { type Columns, columnsOf, columnsText, sharedColumns } from "./checkpoint/identity.js";
import type { Chunk, Job } from "./job.js";
import type { Sink, Source } from "./ports.js";
import { noRows } from "./query.js";
import type { Rejects } from "./rejects.js";
import { dedupe, watermarkAfter } from "./state/operators.js";

/** How often a query without a trigger looks for data while it has none. */
const IDLE_MS = 200;

export interface Parts {
  readonly checkpoint: Checkpoint;
  readonly source: Source;
  readonly sink: Sink;
  readonly rejects: Rejects | undefined;
}

/** What a batch gathers as its rows pass. */
interface Tally {
  readonly counts: StreamProgress;
  watermark: number;
  columns: Columns | null;
}

/** Runs micro-batches in this process. Each is planned, written, completed and published, in that order. */
export class Batches {
  constructor(
    private readonly job: Job,
    private readonly parts: Parts,
    private readonly control: Control,
  ) {}

  async run(): Promise<void> {
    const { checkpoint, source } = this.parts;
    const { trigger } = this.job;
    const { stopping } = this.control;
    // A cap that the user sets limits the rate too; the default one only bounds memory.
    const paced = trigger !== "availableNow" && this.job.source.cap !== undefined;
    for (let began = Date.now(), looking = 0; ; ) {
      let busy = false;
      while (!stopping.aborted && !(busy && paced)) {
        const { planned, position } = checkpoint.commit;
        const range = planned ? planned.range : source.next(position);
        if (!planned && range === null) break;
        await this.#batch(range);
        busy = true;
      }
      if (!stopping.aborted && (!busy || trigger === "availableNow") && this.#evictionIsDue()) await this.#batch(null);
      if (trigger === "availableNow") return;
      // Looking at a large folder is slow, and must not keep a core busy.
      const idle = Math.max(IDLE_MS, Math.min(4 * looking, 10 * IDLE_MS));
      await pause(trigger > 0 ? began + trigger - Date.now() : busy ? 0 : idle, stopping);
      if (stopping.aborted) return;
      began = Date.now();
      await source.look();
      looking = Date.now() - began;
    }
  }

  /** As in Spark, a batch without data runs when the watermark has moved and no data has come to apply it. */
  #evictionIsDue(): boolean {
    const { last, next } = this.parts.checkpoint.commit.watermark;
    return next > last && this.job.legs.some(({ operator }) => operator?.kind === "dedupe" && operator.watermark);
  }

  async #batch(range: unknown): Promise<void> {
    const { checkpoint, sink, rejects } = this.parts;
    const { batch, watermark, columns } = checkpoint.commit;
    await this.#plan(range).catch(onDisk);
    const tally: Tally = { counts: noRows(), watermark: watermark.next, columns };
    await sink.write(batch, this.#output(range, tally));
    await this.#complete(range, tally).catch(onDisk);
    const rejected = rejects?.count ?? 0;
    this.control.count({ ...tally.counts, read: tally.counts.read + rejected, rejected });
  }

  async #plan(range: unknown): Promise<void> {
    const { checkpoint, rejects } = this.parts;
    const { planned } = checkpoint.commit;
    // A query may gain `rejects` just because the planned batch has failed.
    const rejectsSize = planned?.rejectsSize ?? (await rejects?.size()) ?? null;
    if (planned?.rejectsSize !== rejectsSize) await checkpoint.update({ planned: { range, rejectsSize } });
    await rejects?.begin(rejectsSize as number);
  }

  async #complete(range: unknown, tally: Tally): Promise<void> {
    const { checkpoint, source, sink, rejects } = this.parts;
    const { batch, position, watermark } = checkpoint.commit;
    await rejects?.finish();
    await checkpoint.complete({
      position: range === null ? position : source.advance(range),
      watermark: { last: watermark.next, next: tally.watermark },
      columns: tally.columns,
    });
    await sink.publish?.(batch);
  }

  async *#output(range: unknown, tally: Tally): AsyncGenerator<Chunk> {
    if (range === null) return;
    let layout: Layout | undefined;
    for await (const rows of this.parts.source.read(range, this.parts.rejects)) {
      tally.counts.read += rows.length;
      for (const chunk of this.#flow(0, rows, tally)) {
        this.control.signal.throwIfAborted();
        if (chunk.layout !== layout && this.job.sink.kind === "files")
          tally.columns = steadyColumns(tally.columns, chunk.layout);
        layout = chunk.layout;
        tally.counts.written += chunk.rows.length;
        yield chunk;
      }
      this.control.signal.throwIfAborted();
    }
  }

  /** Passes rows through the legs from `index` on. */
  *#flow(index: number, rows: readonly unknown[], tally: Tally): Generator<Chunk> {
    const { checkpoint } = this.parts;
    const leg = this.job.legs[index];
    for (const chunk of leg.pass(rows)) {
      const operator = leg.bind(chunk.layout);
      if (!operator) yield chunk;
      else if (operator.kind === "watermark") {
        tally.watermark = Math.max(tally.watermark, watermarkAfter(chunk, operator));
        yield* this.#flow(index + 1, chunk.rows, tally);
      } else {
        const seen = checkpoint.keys(`dedupe ${index}`);
        const kept = dedupe(chunk, operator, seen, checkpoint.commit.watermark.last, tally.counts);
        if (kept.length > 0) yield* this.#flow(index + 1, kept, tally);
      }
    }
  }
}

/** Waits, but no longer than until the signal is aborted. */
export async function pause(millis: number, signal: AbortSignal): Promise<void> {
  // A timer of more than 2^31 ms would fire at once.
  for (let left = millis; left > 0 && !signal.aborted; left -= MAX_INT)
    await sleep(Math.min(left, MAX_INT), undefined, { signal }).catch(() => {});
}

/** The files of one folder must agree, although types that are learnt may widen. */
function steadyColumns(written: Columns | null, { fields }: Layout): Columns {
  const columns = columnsOf(fields);
  const shared = sharedColumns(written, columns);
  if (shared) return shared;
  throw new RowcastError(
    "SCHEMA_MISMATCH",
    `The stream has written the columns ${columnsText(written ?? [])}, but now has ${columnsText(columns)}. Pass the schema argument to its closures, so that their types do not depend on the rows.`,
  );
}
