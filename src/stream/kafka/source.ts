import { isUtf8 } from "node:buffer";
import { BINARY_MESSAGE, badMessageError, badMessageLine, NULL_MESSAGE } from "../../engines/bad-message.js";
import { DEFAULT_OFFSETS, type KafkaSource } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { warn } from "../../errors/warning.js";
import { jsonRowDecoder, type RowDecoder } from "../../formats/json/decoder.js";
import { Fault } from "../../formats/rows/fault.js";
import type { Source } from "../connector.js";
import type { LineFile } from "../line-file.js";
import { Alignment } from "./alignment.js";
import { Cluster, type Signals } from "./cluster.js";
import { cappedEnds, listOffsets } from "./offsets.js";
import { Partition } from "./partition.js";
import type { Visit } from "./records.js";

const CHUNK_ROWS = 2048;
/** The fetch budget for all partitions together, and the bounds for one partition. */
const FETCH_BYTES = { all: 1 << 25, least: 1 << 16, most: 1 << 20 };

/** The next offset of each partition. */
interface Position {
  readonly topicId: string;
  readonly offsets: readonly number[];
}

interface Range {
  readonly topicId: string;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** Reads committed JSON messages, partition by partition. */
export class KafkaReader implements Source<Position, Range> {
  readonly #decode: RowDecoder;
  #partitions: Partition[] = [];
  #alignment = new Alignment(0);
  /** The partition of the rows that `read` gave last. */
  #reading = 0;
  #ends = { topicId: "", earliest: [] as number[], latest: [] as number[] };

  private constructor(
    private readonly source: KafkaSource,
    private readonly cluster: Cluster,
    private readonly delay: number,
  ) {
    this.#decode = jsonRowDecoder(source.fields);
  }

  static async open(source: KafkaSource, delay: number, signals: Signals): Promise<KafkaReader> {
    return new KafkaReader(source, await Cluster.open(source.address, false, signals), delay);
  }

  async refresh(): Promise<void> {
    const { cluster } = this;
    const ends = await cluster.retrying(async (topic) => {
      const earliest = await listOffsets(cluster, topic, "earliest");
      return { topicId: topic.id, earliest, latest: await listOffsets(cluster, topic, "latest") };
    }, true);
    const count = ends.latest.length;
    // A broker that has not yet heard of a new partition must not make us forget it.
    if (ends.topicId === this.#ends.topicId && count < this.#partitions.length) return;
    if (ends.topicId !== this.#ends.topicId || count > this.#partitions.length) {
      const maxBytes = Math.min(FETCH_BYTES.most, Math.max(FETCH_BYTES.least, Math.floor(FETCH_BYTES.all / count)));
      this.#partitions = ends.latest.map((_, i) => new Partition(cluster, i, maxBytes, (at) => this.#missing(i, at)));
    }
    if (ends.topicId !== this.#ends.topicId) this.#alignment = new Alignment(this.delay);
    this.#ends = ends;
  }

  start(): Position {
    const { topicId, latest } = this.#ends;
    const start = this.source.startingOffsets;
    if (typeof start === "string") return { topicId, offsets: this.#ends[start] };
    const offsets = latest.map((_, partition) => start[partition]);
    if (Object.keys(start).length === latest.length && offsets.every((offset, i) => offset <= latest[i])) {
      // Checked before it is saved, so that a mistaken start can be corrected.
      return { topicId, offsets: offsets.map((offset, partition) => this.#available(partition, offset)) };
    }
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `startingOffsets must give an offset for each partition of "${this.source.address.topic}", at most ${JSON.stringify({ ...latest })}.`,
    );
  }

  next(position: Position): Range | null {
    const { topicId, earliest, latest } = this.#ends;
    const same = this.#isSameTopic(position.topicId);
    // A partition that is new to the query is read from its start.
    const from = same ? latest.map((_, i) => this.#available(i, position.offsets[i] ?? 0)) : earliest;
    const to = cappedEnds(from, this.#alignment.ends(from, latest), this.source.cap ?? DEFAULT_OFFSETS);
    if (same && position.offsets.length > to.length) return null;
    return same && to.every((offset, i) => offset === (position.offsets[i] ?? 0)) ? null : { topicId, from, to };
  }

  async *read({ topicId, from, to }: Range, rejects: LineFile | undefined): AsyncGenerator<readonly unknown[]> {
    if (!this.#isSameTopic(topicId)) return;
    const { latest } = this.#ends;
    const ends = to.map((end, i) => (end > latest[i] ? this.#available(i, end) : end));
    const partitions = this.#partitions.filter(({ index }) => from[index] < ends[index]);
    if (to.length > latest.length)
      throw new RowcastError(
        "KAFKA_FAILED",
        "A broker knows fewer partitions than the checkpoint. Start the query again.",
      );
    for (const partition of partitions) void partition.prefetch(from[partition.index]);
    let rows: unknown[] = [];
    const bad: string[] = [];
    for (const partition of partitions) {
      const visit: Visit = (offset, bytes, start, length) => {
        const text = length < 0 ? null : bytes.toString("utf8", start, start + length);
        const row =
          text === null ? NULL_MESSAGE : isBroken(text, bytes, start, length) ? BINARY_MESSAGE : this.#decode(text);
        if (!(row instanceof Fault)) return void rows.push(row);
        const message = {
          topic: this.source.address.topic,
          partition: partition.index,
          offset,
          fault: row,
          message: row === BINARY_MESSAGE ? null : text,
        };
        if (!rejects) throw badMessageError(message);
        bad.push(badMessageLine(message));
      };
      const { index } = partition;
      this.#reading = index;
      this.#alignment.beginBatch(index);
      for await (const _ of partition.read(from[index], ends[index], latest[index], visit)) {
        if (bad.length >= CHUNK_ROWS) await rejects?.add(bad.splice(0));
        if (rows.length < CHUNK_ROWS) continue;
        yield rows;
        rows = [];
      }
      if (rows.length > 0) yield rows.splice(0);
    }
    if (bad.length > 0) await rejects?.add(bad);
  }

  observe(time: number): void {
    this.#alignment.observe(this.#reading, time);
  }

  backlogTime({ to }: Range): number {
    return this.#alignment.slowest(to, this.#ends.latest);
  }

  advance({ topicId, to }: Range): Position {
    return { topicId, offsets: to };
  }

  close(): void {
    this.cluster.close();
  }

  #isSameTopic(topicId: string): boolean {
    if (topicId === this.#ends.topicId) return true;
    this.#lost(
      `The topic "${this.source.address.topic}" is not the one that the checkpoint has read: it was created again, or is on another cluster.`,
    );
    return false;
  }

  /** The offset, or the nearest that Kafka has if the loss is accepted. */
  #available(partition: number, offset: number): number {
    const [first, end] = [this.#ends.earliest[partition], this.#ends.latest[partition]];
    if (offset >= first && offset <= end) return offset;
    const fate =
      offset < first
        ? `Kafka has deleted the messages before offset ${first}`
        : `the partition now ends at offset ${end}`;
    this.#lost(`The query has to go on from ${this.#partitions[partition].place(offset)}, but ${fate}.`);
    return offset < first ? first : end;
  }

  /** A fetch was out of range, so the partition has changed since the last refresh. */
  async #missing(partition: number, offset: number): Promise<number> {
    const { cluster } = this;
    const earliest = await cluster.retrying((topic) => listOffsets(cluster, topic, "earliest"), true);
    this.#ends = { ...this.#ends, earliest };
    if (offset < earliest[partition]) return this.#available(partition, offset);
    this.#lost(`Kafka no longer has ${this.#partitions[partition].place(offset)}.`);
    return Number.POSITIVE_INFINITY;
  }

  #lost(fact: string): void {
    if (this.source.failOnDataLoss)
      throw new RowcastError("OFFSETS_LOST", `${fact} To accept the loss and go on, pass failOnDataLoss: false.`);
    warn(`${fact} The query goes on, as failOnDataLoss is false.`);
  }
}

function isBroken(text: string, bytes: Buffer, start: number, length: number): boolean {
  return text.includes("\uFFFD") && !isUtf8(bytes.subarray(start, start + length));
}
