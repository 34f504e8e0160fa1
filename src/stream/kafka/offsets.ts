import type { Cluster, Topic } from "./cluster.js";

export const READ_COMMITTED = 1;
const TIMESTAMPS = { earliest: -2n, latest: -1n };

/** The first offset of each partition, or the one after its last committed message. */
export async function listOffsets(cluster: Cluster, { leaders }: Topic, end: "earliest" | "latest"): Promise<number[]> {
  const offsets = leaders.map(() => 0);
  const ask = async (leader: string): Promise<void> => {
    const partitions = leaders.flatMap((broker, partitionIndex) =>
      broker === leader ? [{ partitionIndex, currentLeaderEpoch: -1, timestamp: TIMESTAMPS[end] }] : [],
    );
    const { createRequest, parseResponse } = cluster.client.listOffsetsV8;
    const { topics } = await cluster.request(leader, "ListOffsets", () => ({
      encode: () => createRequest(-1, READ_COMMITTED, [{ name: cluster.address.topic, partitions }]),
      decode: parseResponse,
    }));
    for (const { partitionIndex, offset } of topics[0].partitions) offsets[partitionIndex] = Number(offset);
  };
  await Promise.all([...new Set(leaders)].map(ask));
  return offsets;
}

/** Where a batch ends under a cap. Each partition gets a share by its backlog, rounded as Spark does. */
export function cappedEnds(from: readonly number[], latest: readonly number[], cap: number): number[] {
  const backlogs = from.map((offset, partition) => Math.max(0, (latest[partition] ?? 0) - offset));
  const total = backlogs.reduce((sum, backlog) => sum + backlog, 0);
  return backlogs.map((backlog, partition) => {
    const share = backlog === 0 ? 0 : Math.max(1, Math.floor(cap * (backlog / total)));
    return from[partition] + Math.min(backlog, share);
  });
}
