import type { ResponseError } from "@platformatic/kafka";
import type { Cluster, KafkaClient } from "./cluster.js";
import { BATCH } from "./records.js";

const ALL_REPLICAS = -1;
const BROKER_LIMIT_MS = 30_000;
/** An upper bound on the bytes of one record's lengths, deltas and header. */
const RECORD_OVERHEAD = 48;

export interface Message {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
}

/** An upper bound on a message's size in a record batch. */
export function messageBytes({ key, value }: Message): number {
  return (key?.length ?? 0) + (value?.length ?? 0) + RECORD_OVERHEAD;
}

/**
 * Sends one record batch to each of some partitions that a broker leads, and returns each partition's error code, which
 * is 0 on success. Each message gets the header `batch`.
 */
export async function produce(
  cluster: Cluster,
  leader: string,
  partitions: readonly (readonly [partition: number, messages: readonly Message[]])[],
  batch: number,
): Promise<Map<number, number>> {
  const { client, address } = cluster;
  const encode = () =>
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
  const decode = client.produceV9.parseResponse;
  const { responses } = await cluster
    .request(leader, "Produce", () => ({ encode, decode }))
    // The client throws if any partition refuses, although the others have taken their messages.
    .catch((error: ResponseError): ReturnType<typeof decode> => error.response ?? Promise.reject(error));
  return new Map(responses[0].partitionResponses.map(({ index, errorCode }) => [index, errorCode]));
}

/** The client's own encoder would turn a null key into an empty one, under which compaction keeps a single message. */
function recordBatch({ crc32c }: KafkaClient, messages: readonly Message[], batch: number): Buffer {
  const header = [Buffer.from("batch"), Buffer.from(String(batch))];
  const room = messages.reduce((sum, message) => sum + messageBytes(message), 0);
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
