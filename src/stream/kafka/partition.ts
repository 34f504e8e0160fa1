import { placeText } from "../../engines/bad-message.js";
import type { Cluster } from "./cluster.js";
import { type Fetched, fetchPartition } from "./fetch.js";
import { recordsOf, type Visit, visitRecords } from "./records.js";

/** Reads one partition in order, one fetch ahead. Messages fetched beyond a batch are kept for the next. */
export class Partition {
  #ahead: { readonly from: number; readonly fetch: Promise<Fetched | undefined> } | undefined;

  constructor(
    private readonly cluster: Cluster,
    readonly index: number,
    private readonly maxBytes: number,
    /** Handles an offset that is out of range: throws, or gives the offset to resume from. */
    private readonly missing: (offset: number) => Promise<number>,
  ) {}

  place(offset: number): string {
    return placeText({ topic: this.cluster.address.topic, partition: this.index, offset });
  }

  /** Starts to fetch from the offset, unless that is under way. */
  prefetch(offset: number): Promise<Fetched | undefined> {
    if (this.#ahead?.from === offset) return this.#ahead.fetch;
    const fetch = this.#fetch(offset);
    // A failure matters only once `read` needs these messages.
    fetch.catch(() => {});
    this.#ahead = { from: offset, fetch };
    return fetch;
  }

  #fetch(offset: number): Promise<Fetched | undefined> {
    const { cluster, index, maxBytes } = this;
    return cluster.retrying(async ({ leaders }) => {
      const fetched = await fetchPartition(cluster, leaders[index], { partition: index, offset, maxBytes });
      // Only offsets below the end are fetched, so the broker is catching up after a restart, or throttles us.
      if (fetched?.next === offset) throw new Error(`No messages came from ${this.place(offset)}`);
      return fetched;
    });
  }

  /** Visits the messages from `from` up to `to`, and yields after each record batch. `end` is the partition's. */
  async *read(from: number, to: number, end: number, visit: Visit): AsyncGenerator<void> {
    for (let offset = from; offset < to; ) {
      const fetch = this.prefetch(offset);
      this.#ahead = undefined;
      const fetched = await fetch;
      if (!fetched) {
        offset = await this.missing(offset);
        continue;
      }
      if (fetched.next > to) this.#ahead = { from: to, fetch };
      else if (fetched.next < end) void this.prefetch(fetched.next);
      for (const batch of fetched.batches) {
        if (batch.next <= offset || batch.first >= to) continue;
        const records = await recordsOf(this.cluster.client, batch, () => this.place(batch.first));
        visitRecords(batch, records, offset, to, visit);
        yield;
      }
      offset = fetched.next;
    }
  }
}
