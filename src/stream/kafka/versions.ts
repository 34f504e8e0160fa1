import type { Connection } from "@platformatic/kafka";
import { RowcastError } from "../../errors/error.js";

/** The requests that a stream sends, with the supported versions of each, newest first. */
export const REQUESTS = {
  Produce: { key: 0, versions: [9] },
  Fetch: { key: 1, versions: [12] },
  // These three have one layout.
  ListOffsets: { key: 2, versions: [8, 7, 6] },
  // The client encodes version 11 wrongly. A broker that has 11 has 10.
  Metadata: { key: 3, versions: [12, 10] },
} as const;

type Client = Pick<typeof import("@platformatic/kafka"), "apiVersionsV3">;

export type RequestName = keyof typeof REQUESTS;

/** Returns the newest version of a request that both client and broker support. */
export type VersionChooser = (request: RequestName) => number;

/** Asks a broker which versions it supports. Each is asked on its own, as they differ during a rolling upgrade. */
export async function negotiate(client: Client, connection: Connection, broker: string): Promise<VersionChooser> {
  const { apiKeys } = await client.apiVersionsV3.api.async(connection, "rowcast", "1");
  return (request) => {
    const { key, versions } = REQUESTS[request];
    const { minVersion = 0, maxVersion = -1 } = apiKeys.find(({ apiKey }) => apiKey === key) ?? {};
    const version = versions.find((candidate) => candidate >= minVersion && candidate <= maxVersion);
    if (version !== undefined) return version;
    const offered = maxVersion < 0 ? "no version" : `versions ${minVersion} to ${maxVersion}`;
    const fix = minVersion > versions[0] ? "Upgrade rowcast." : "A stream in this process needs Kafka 2.8 or later.";
    throw new RowcastError(
      "KAFKA_FAILED",
      `The Kafka broker at ${broker} has ${offered} of the ${request} request, and rowcast has ${versions.toReversed().join(", ")}. ${fix}`,
    );
  };
}
