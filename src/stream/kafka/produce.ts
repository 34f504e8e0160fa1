import type { Cluster, KafkaClient } from "./cluster.js";
import { BATCH } from "./records.js";

const PRODUCE = { key: 0, version: 9 };
const ALL_REPLICAS = -1;
const BROKER_LIMIT_MS = 30_000;
/** More than the lengths, deltas and header of one record take. */
export const RECORD_OVERHEAD = 48;

export interface Message {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
}

/** Sends messages to partitions that one broker leads. Each gets the header `batch`. */
export async function produce(
  cluster: Cluster,
  leader: string,
  partitions: readonly (readonly [partition: number, messages: readonly Message[]])[],
  batch: number,
): Promise<void> {
  const { client, address } = cluster;
  const body = () =>
    client.Writer.create()
      .appendString(null)
      .appendInt16(ALL_REPLICAS)
      .appendInt32(BROKER_LIMIT_MS)
      .appendArray([address.topic], (topics, topic) => {
        topics.appendString(topic).appendArray([...partitions], (writer, [partition, messages]) => {
          writer.appendInt32(partition).appendBytes(recordBatch(client, messages, batch));
        });
      })
      .appendTaggedFields();
  await cluster.exchange(leader, PRODUCE, body, client.produceV9.parseResponse);
}

/** The client's own encoder would turn a null key into an empty one, under which compaction keeps a single message. */
function recordBatch({ crc32c }: KafkaClient, messages: readonly Message[], batch: number): Buffer {
  const header = [Buffer.from("batch"), Buffer.from(String(batch))];
  const room = messages.reduce(
    (sum, { key, value }) => sum + (key?.length ?? 0) + (value?.length ?? 0) + RECORD_OVERHEAD,
    0,
  );
  const bytes = Buffer.alloc(BATCH.records + room);
  let at = BATCH.records;
  const varint = (value: number): void => {
    let rest = zigzag(value);
    for (; rest > 0x7f; rest >>>= 7) bytes[at++] = (rest & 0x7f) | 0x80;
    bytes[at++] = rest;
  };
  const sized = (part: Buffer | null): void => {
    varint(part?.length ?? -1);
    at += part?.copy(bytes, at) ?? 0;
  };
  for (const [index, { key, value }] of messages.entries()) {
    // A record starts with its attributes and its time's delta, both 0, and has one header.
    varint(2 + varintSize(index) + sizeOf(key) + sizeOf(value) + 1 + sizeOf(header[0]) + sizeOf(header[1]));
    at += 2;
    varint(index);
    sized(key);
    sized(value);
    varint(1);
    header.forEach(sized);
  }
  const now = BigInt(Date.now());
  bytes.writeInt32BE(at - BATCH.leaderEpoch, BATCH.length);
  bytes.writeInt8(2, BATCH.magic);
  bytes.writeInt32BE(messages.length - 1, BATCH.lastOffsetDelta);
  bytes.writeBigInt64BE(now, BATCH.firstTime);
  bytes.writeBigInt64BE(now, BATCH.lastTime);
  // -1 for the producer's id, epoch and sequence.
  bytes.fill(0xff, BATCH.producer, BATCH.count);
  bytes.writeInt32BE(messages.length, BATCH.count);
  bytes.writeUInt32BE(crc32c(bytes.subarray(BATCH.attributes, at)), BATCH.crc);
  return bytes.subarray(0, at);
}

function zigzag(value: number): number {
  return ((value << 1) ^ (value >> 31)) >>> 0;
}

function varintSize(value: number): number {
  return Math.max(1, Math.ceil((32 - Math.clz32(zigzag(value))) / 7));
}

function sizeOf(part: Buffer | null): number {
  return part ? varintSize(part.length) + part.length : 1;
}
