import type { Reader } from "@platformatic/kafka";
import type { Cluster } from "./cluster.js";
import { Cursor, int64At } from "./cursor.js";
import { READ_COMMITTED } from "./offsets.js";
import { BATCH, isControl, isTransactional, type RecordBatch } from "./records.js";

const OFFSET_OUT_OF_RANGE = 1;

/** A range of one partition. */
export interface Fetched {
  /** The batches that hold committed messages. The first may begin before the offset that was asked for. */
  readonly batches: readonly RecordBatch[];
  /** The offset to fetch next. */
  readonly next: number;
}

interface Aborted {
  readonly producer: number;
  readonly firstOffset: number;
}

/** Fetches from an offset, or returns `undefined` if the partition does not hold it. */
export function fetchPartition(
  cluster: Cluster,
  leader: string,
  { partition, offset, maxBytes }: { partition: number; offset: number; maxBytes: number },
): Promise<Fetched | undefined> {
  const { fetchV12, ProtocolError } = cluster.client;
  const partitions = [
    {
      partition,
      currentLeaderEpoch: -1,
      fetchOffset: BigInt(offset),
      lastFetchedEpoch: -1,
      partitionMaxBytes: maxBytes,
    },
  ];
  const topics = [{ topicId: cluster.address.topic, partitions }];
  const encode = () => fetchV12.createRequest(0, 0, maxBytes, READ_COMMITTED, 0, -1, topics, [], "");

  // The client's own parser builds several objects for each message, reads a null value as an empty one,
  // and cannot read the snappy of Java producers. So the response is kept as bytes.
  const decode = (_id: number, _key: number, _version: number, reader: Reader): Fetched | undefined => {
    const cursor = new Cursor(reader.buffer.slice(), 4);
    const failure = cursor.int16();
    if (failure !== 0) throw new ProtocolError(failure);
    cursor.skip(4);
    if (cursor.length() === 0) return { batches: [], next: offset };
    cursor.skip(cursor.length());
    cursor.length();
    cursor.skip(4);
    const code = cursor.int16();
    if (code === OFFSET_OUT_OF_RANGE) return undefined;
    if (code !== 0) throw new ProtocolError(code);
    cursor.skip(3 * 8);
    const aborted = Array.from({ length: cursor.length() }, (): Aborted => {
      const transaction = { producer: cursor.int64(), firstOffset: cursor.int64() };
      cursor.skipTags();
      return transaction;
    });
    cursor.skip(4);
    const size = cursor.length();
    return committed(cursor.bytes.subarray(cursor.at, cursor.at + size), aborted, offset);
  };

  return cluster.request(leader, "Fetch", () => ({ encode, decode }));
}

/** Splits a log into batches, without transaction markers, aborted messages and a truncated last batch. */
function committed(log: Buffer, aborted: Aborted[], offset: number): Fetched {
  const waiting = aborted.sort((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  const batches: RecordBatch[] = [];
  let next = offset;
  for (let at = 0; at + BATCH.records <= log.length; ) {
    const end = at + BATCH.leaderEpoch + log.readInt32BE(at + BATCH.length);
    if (end > log.length || end <= at) break;
    const bytes = log.subarray(at, end);
    const first = int64At(bytes, 0);
    next = first + bytes.readInt32BE(BATCH.lastOffsetDelta) + 1;
    while (waiting.length > 0 && waiting[waiting.length - 1].firstOffset < next)
      aborting.add((waiting.pop() as Aborted).producer);
    const producer = int64At(bytes, BATCH.producer);
    if (isControl(bytes)) aborting.delete(producer);
    else if (!(isTransactional(bytes) && aborting.has(producer))) batches.push({ first, next, bytes });
    at = end;
  }
  return { batches, next };
}
