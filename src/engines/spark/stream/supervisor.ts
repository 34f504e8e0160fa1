import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../../errors/error.js";
import { dropsLateRows, type QueryControl, type RemoteStream, type StartedQuery } from "../../streams.js";
import type { Relation, WriteStreamOperationStart } from "../connect/messages.js";
import type { Query } from "../query.js";
import { sparkSink } from "./connectors.js";
import { streamError } from "./failure.js";
import type { Host } from "./host.js";
import { LateRows } from "./late.js";
import { appendLocal } from "./local-file.js";
import type { Records } from "./records.js";
import { Relay } from "./relay.js";
import { RemoteQuery } from "./remote-query.js";
import { resetWatermark } from "./reset.js";
import { badRowIn, badRows, DIAGNOSTICS, goodRows, observed, recordsOf } from "./source.js";
import { withSegments } from "./steps.js";

const POLL_MS = { least: 100, most: 1000 };

interface TrackedQuery {
  readonly remote: RemoteQuery;
  readonly records: Records;
  readonly relay: Relay | undefined;
  readonly late?: LateRows | undefined;
  /** False for the query that collects the rejects. */
  readonly isMain: boolean;
}

/** Starts a stream's queries, and polls them until they end. */
export class Supervisor implements StartedQuery {
  readonly #tracked: TrackedQuery[] = [];
  readonly #query = (): Query => this.host.query({ signal: this.control.signal });

  constructor(
    private readonly host: Host,
    private readonly stream: RemoteStream,
    private readonly control: QueryControl,
  ) {}

  async start(): Promise<void> {
    const { host, stream } = this;
    const { segments, sink, checkpoint, trigger } = stream;
    // Spark's watermark does not wait for a partition that a cap has left behind, so a backlog must be one batch.
    const source = segments.some(dropsLateRows)
      ? { ...stream.source, cap: stream.source.cap ?? Infinity }
      : stream.source;
    const query = this.#query();
    const records = await recordsOf(query, source, { trigger });
    const steps = await withSegments(host, goodRows(query, source, records), segments, query.run);
    const { write, relay } = sparkSink(sink).output(sink, {
      query: this.#query,
      rows: observed(steps, "sink", ["count(1) AS written"]),
      layout: segments[segments.length - 1].plan,
      checkpoint,
    });
    const late = stream.late === undefined ? undefined : new LateRows(host, this.#query, stream, resolve(stream.late));
    // The late rows of earlier batches are found by their watermarks, so before any reset.
    await late?.open();
    if (stream.resetWatermark) await resetWatermark(query, checkpoint);
    if (source.rejects !== undefined) await this.#collectRejects(resolve(source.rejects));
    await this.#launch(write, checkpoint, { records, relay, late, isMain: true });
  }

  async run(): Promise<void> {
    const { trigger } = this.stream;
    const { stopping } = this.control;
    const pause = Math.min(POLL_MS.most, Math.max(POLL_MS.least, trigger === "availableNow" ? 0 : trigger / 4));
    try {
      while (!stopping.aborted) {
        let active = false;
        for (const tracked of this.#tracked) active = (await this.#poll(tracked)) || active;
        if (!active) break;
        await sleep(pause, undefined, { signal: stopping }).catch(() => {});
      }
    } finally {
      await this.stop();
    }
    if (this.control.signal.aborted) return;
    for (const tracked of this.#tracked) {
      if (stopping.aborted) await this.#report(tracked);
      await tracked.late?.record();
    }
  }

  async stop(): Promise<void> {
    // A query that cannot be reached to be stopped has lost its session, and ends with it.
    await Promise.allSettled(this.#tracked.map(({ remote }) => remote.stop()));
  }

  /** Reports what a query has done, and says whether it still runs. */
  async #poll(tracked: TrackedQuery): Promise<boolean> {
    const { remote, records } = tracked;
    const { stream } = this;
    const active = await remote.isActive();
    await this.#report(tracked);
    if (active) return true;
    const report = await remote.failure();
    if (report) throw (await badRowIn(report, this.#query(), stream.source, records)) ?? streamError(report, stream);
    if (stream.trigger === "availableNow") return false;
    const message = `Spark has stopped the query: another has taken over its checkpoint ${stream.checkpoint}, or it was stopped on the cluster.`;
    throw new RowcastError("CHECKPOINT_LOCKED", message, { file: stream.checkpoint });
  }

  async #report({ remote, relay, late, isMain }: TrackedQuery): Promise<void> {
    const { stopping } = this.control;
    const batches = await remote.newProgress();
    // These come first, as Spark may drop their offsets while a slow `foreachBatch` runs.
    for (const progress of batches) await late?.add(progress.batch, progress.late > 0);
    for (const { batch, watermark, ...rows } of batches) {
      if (relay && !(await relay.catchUp(batch, stopping))) return;
      if (isMain) this.control.count(rows, watermark);
    }
    await relay?.catchUp(-1, stopping);
  }

  /** Spark has one sink to a query, so a second query reads the source for its bad rows. */
  async #collectRejects(path: string): Promise<void> {
    const { source, checkpoint, trigger } = this.stream;
    const query = this.#query();
    const records = await recordsOf(query, source, { trigger, located: true });
    await appendLocal(path, "");
    const append = async (relation: Relation): Promise<void> => {
      const reading = this.#query();
      for await (const rows of reading.batches(`SELECT * FROM ${reading.table(relation)}`, {
        fields: DIAGNOSTICS,
        scalar: true,
      }))
        await appendLocal(
          path,
          rows.map((diagnostics) => records.explain(JSON.parse(diagnostics as string)).line()).join(""),
        );
    };
    const folder = `${checkpoint}/rowcast/rejects`;
    const relay = new Relay(this.#query, folder, DIAGNOSTICS, append);
    await this.#launch(relay.sink(query.relation(badRows(records))), folder, { records, relay, isMain: false });
  }

  async #launch(
    sink: WriteStreamOperationStart,
    checkpointLocation: string,
    tracked: Omit<TrackedQuery, "remote">,
  ): Promise<void> {
    const { trigger } = this.stream;
    const remote = await RemoteQuery.start(this.#query().session, {
      ...sink,
      options: { ...sink.options, checkpointLocation },
      outputMode: "append",
      ...(trigger === "availableNow" ? { availableNow: true } : { processingTimeInterval: `${trigger} milliseconds` }),
    });
    this.#tracked.push({ ...tracked, remote });
    await tracked.relay?.open();
  }
}
