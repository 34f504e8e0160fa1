/**
 * Tracks how far in event time each partition has been read, for what Flink calls watermark alignment. The watermark
 * waits for the slowest partition with a backlog, so none of its rows is late. Partitions that are far ahead of it
 * pause, so the keys that the waiting watermark cannot expire stay few.
 */
export class Alignment {
  /** The newest event time of each partition, now and before the last batch that read it. */
  readonly #newest: number[] = [];
  readonly #previous: number[] = [];

  constructor(private readonly delay: number) {}

  beginBatch(partition: number): void {
    this.#previous[partition] = this.#timeOf(partition);
  }

  observe(partition: number, time: number): void {
    this.#newest[partition] = Math.max(this.#timeOf(partition), time);
  }

  /** The event time of the slowest partition that has offsets left, or Infinity if none has. */
  slowest(offsets: readonly number[], ends: readonly number[]): number {
    const times = ends.map((end, partition) => (offsets[partition] < end ? this.#timeOf(partition) : Infinity));
    return times.reduce((least, time) => Math.min(least, time), Infinity);
  }

  /** The ends for the next batch: a partition that is a whole batch and the delay ahead of the slowest stays where it is. */
  ends(offsets: readonly number[], ends: readonly number[]): number[] {
    const limit = this.slowest(offsets, ends) + this.delay;
    return ends.map((end, partition) => (this.#previous[partition] > limit ? offsets[partition] : end));
  }

  /** A partition with no event time observed yet may hold rows of any time. */
  #timeOf(partition: number): number {
    return this.#newest[partition] ?? -Infinity;
  }
}
