import { RowcastError } from "../../errors/error.js";
import { optional } from "../../errors/optional.js";
import type { KafkaClient } from "./cluster.js";
import { Cursor } from "./cursor.js";

/** Where the fields of a record batch start: https://kafka.apache.org/documentation/#recordbatch */
export const BATCH = {
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  firstTime: 27,
  lastTime: 35,
  producer: 43,
  count: 57,
  records: 61,
};
const CODECS = ["none", "gzip", "snappy", "lz4", "zstd"] as const;
const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_HEADER = 16;

export interface RecordBatch {
  readonly first: number;
  /** The offset after its last record. */
  readonly next: number;
  readonly bytes: Buffer;
}

/** Gets each message's value as a slice of `bytes`. A null value has the length -1. */
export type Visit = (offset: number, bytes: Buffer, start: number, length: number) => void;

export function isTransactional(batch: Buffer): boolean {
  return (batch.readInt16BE(BATCH.attributes) & 0x10) !== 0;
}

export function isControl(batch: Buffer): boolean {
  return (batch.readInt16BE(BATCH.attributes) & 0x20) !== 0;
}

/** Checks a batch, and gives its records uncompressed. */
export async function recordsOf(client: KafkaClient, { bytes }: RecordBatch, place: () => string): Promise<Buffer> {
  const unreadable = (fault: string, cause?: unknown): RowcastError =>
    new RowcastError("KAFKA_FAILED", `The batch of messages at ${place()} ${fault}.`, { cause });
  if (bytes[BATCH.magic] !== 2) throw unreadable("has a format from before Kafka 0.11");
  if (client.crc32c(bytes.subarray(BATCH.attributes)) !== bytes.readUInt32BE(BATCH.crc))
    throw unreadable("does not match its checksum");
  const codec = CODECS[bytes.readInt16BE(BATCH.attributes) & 7];
  const records = bytes.subarray(BATCH.records);
  if (codec === "none") return records;
  const algorithm = client.compressionsAlgorithms[codec];
  const portable =
    codec === "zstd" && !algorithm.available && (await optional(import("fzstd"), "fzstd", "A zstd topic"));
  try {
    if (portable) return Buffer.from(portable.decompress(records));
    const blocks = codec === "snappy" ? snappyBlocks(records) : [records];
    return Buffer.concat(blocks.map((block) => algorithm.decompressSync(block)));
  } catch (cause) {
    throw unreadable(`cannot be decompressed as ${codec} (${(cause as Error).message})`, cause);
  }
}

/** Java producers cut snappy into blocks, each behind its length; others send one bare block. */
function snappyBlocks(bytes: Buffer): Buffer[] {
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return [bytes];
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER; at < bytes.length; at += 4 + bytes.readUInt32BE(at))
    blocks.push(bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at)));
  return blocks;
}

/** Visits the messages with offsets from `from` up to `to`. Compaction leaves gaps among them. */
export function visitRecords(batch: RecordBatch, records: Buffer, from: number, to: number, visit: Visit): void {
  const cursor = new Cursor(records);
  for (let count = batch.bytes.readInt32BE(BATCH.count); count > 0; count--) {
    const size = cursor.signed();
    const end = cursor.at + size;
    cursor.skip(1);
    cursor.unsigned();
    const offset = batch.first + cursor.signed();
    if (offset >= to) return;
    if (offset >= from) {
      cursor.skip(Math.max(0, cursor.signed()));
      const length = cursor.signed();
      visit(offset, records, cursor.at, length);
    }
    cursor.at = end;
  }
}
