import { appendFile, mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../../errors/error.js";
import type { Control, RemoteStream, Started } from "../../streams.js";
import type { Relation, WriteStreamOperationStart } from "../connect/messages.js";
import type { Query } from "../query.js";
import { streamError } from "./failure.js";
import type { Host } from "./host.js";
import type { Records } from "./records.js";
import { Relay } from "./relay.js";
import { Running } from "./running.js";
import { nativeSink } from "./sinks.js";
import { badRowIn, badRows, EVIDENCE, goodRows, observed, recordsOf } from "./source.js";
import { withLegs } from "./steps.js";

const POLL_MS = { least: 100, most: 1000 };

interface Watched {
  readonly running: Running;
  readonly records: Records;
  readonly relay: Relay | undefined;
  /** It is the stream itself, and not the query that collects its rejects. */
  readonly counts: boolean;
}

/** Starts a stream's queries, and follows them until they end. */
export class Supervisor implements Started {
  readonly #watched: Watched[] = [];

  constructor(
    private readonly host: Host,
    private readonly stream: RemoteStream,
    private readonly control: Control,
  ) {}

  async start(): Promise<void> {
    const { source, legs, sink, checkpoint, trigger } = this.stream;
    const query = this.#query();
    const records = await recordsOf(query, source, { trigger });
    const steps = await withLegs(this.host, goodRows(query, source, records), legs, query.run);
    const rows = observed(steps, "sink", ["count(1) AS written"]);
    const { fields, scalar } = legs[legs.length - 1].plan;
    if (source.rejects !== undefined) await this.#collectRejects(source.rejects);
    if (sink.kind !== "foreachBatch")
      return this.#launch(nativeSink(query, rows, fields, sink), checkpoint, {
        records,
        relay: undefined,
        counts: true,
      });
    const deliver = (relation: Relation, batch: number): Promise<void> =>
      sink.deliver({ kind: "external", fields, scalar, label: `batch ${batch}`, payload: { relation } }, batch);
    const relay = new Relay(() => this.#query(), checkpoint, fields, deliver);
    await this.#launch(relay.sink(rows), checkpoint, { records, relay, counts: true });
  }

  async run(): Promise<void> {
    const { trigger } = this.stream;
    const { stopping } = this.control;
    const pause = Math.min(POLL_MS.most, Math.max(POLL_MS.least, trigger === "availableNow" ? 0 : trigger / 4));
    try {
      while (!stopping.aborted) {
        let active = false;
        for (const watched of this.#watched) active = (await this.#follow(watched)) || active;
        if (!active) return;
        await sleep(pause, undefined, { signal: stopping }).catch(() => {});
      }
    } finally {
      await this.stop();
    }
    if (!this.control.signal.aborted) for (const watched of this.#watched) await this.#passOn(watched);
  }

  async stop(): Promise<void> {
    // A query that cannot be reached to be stopped has lost its session, and ends with it.
    await Promise.allSettled(this.#watched.map(({ running }) => running.stop()));
  }

  /** Passes on what a query has done, and says whether it still runs. */
  async #follow(watched: Watched): Promise<boolean> {
    const { running, records } = watched;
    const { stream } = this;
    const active = await running.isActive();
    await this.#passOn(watched);
    if (active) return true;
    const report = await running.failure();
    if (report) throw (await badRowIn(report, this.#query(), stream.source, records)) ?? streamError(report, stream);
    if (stream.trigger === "availableNow") return false;
    const message = `Spark has stopped the query: another has taken over its checkpoint ${stream.checkpoint}, or it was stopped on the cluster.`;
    throw new RowcastError("CHECKPOINT_LOCKED", message, { file: stream.checkpoint });
  }

  async #passOn({ running, relay, counts }: Watched): Promise<void> {
    const { stopping } = this.control;
    for (const { batch, ...rows } of await running.news()) {
      if (relay && !(await relay.catchUp(batch, stopping))) return;
      if (counts) this.control.count(rows);
    }
    await relay?.catchUp(-1, stopping);
  }

  /** Spark has one sink to a query, so a second query reads the source for its bad rows. */
  async #collectRejects(path: string): Promise<void> {
    const { source, checkpoint, trigger } = this.stream;
    const query = this.#query();
    const records = await recordsOf(query, source, { trigger, located: true });
    await mkdir(dirname(path), { recursive: true });
    await appendFile(path, "");
    const append = async (relation: Relation): Promise<void> => {
      const reading = this.#query();
      for await (const rows of reading.batches(`SELECT * FROM ${reading.table(relation)}`, {
        fields: EVIDENCE,
        scalar: true,
      }))
        await appendFile(path, rows.map((evidence) => records.explain(JSON.parse(evidence as string)).line()).join(""));
    };
    const folder = `${checkpoint}/rowcast/rejects`;
    const relay = new Relay(() => this.#query(), folder, EVIDENCE, append);
    await this.#launch(relay.sink(query.relation(badRows(records))), folder, { records, relay, counts: false });
  }

  async #launch(
    sink: WriteStreamOperationStart,
    checkpointLocation: string,
    watched: Omit<Watched, "running">,
  ): Promise<void> {
    const { trigger } = this.stream;
    const running = await Running.start(this.#query().session, {
      ...sink,
      options: { ...sink.options, checkpointLocation },
      outputMode: "append",
      ...(trigger === "availableNow" ? { availableNow: true } : { processingTimeInterval: `${trigger} milliseconds` }),
    });
    this.#watched.push({ ...watched, running });
    await watched.relay?.open();
  }

  #query(): Query {
    return this.host.query({ signal: this.control.signal });
  }
}
