import type { Query } from "../../../engines/spark/query.js";
import type { ClusterFile } from "../../../engines/spark/read/listing.js";
import type { FileSource } from "../../../plan/nodes.js";
import { wouldGainZone, wouldLose } from "../overwrite.js";
import { parquetFiles } from "./read.js";

/** `requireLossless` for files that only the cluster can open. It goes by their types alone. */
export async function requireLosslessOnCluster(
  query: Query,
  files: readonly ClusterFile[],
  output: string,
  { timeZone }: FileSource["options"],
): Promise<void> {
  const columns = (await parquetFiles(query, files)).flatMap((set) => set.columns);
  const inNanos = columns.find(({ dataType }) => /"timestamp[NL]tzNanos":/.test(JSON.stringify(dataType)));
  if (inNanos) throw wouldLose(output, inNanos.name, "any nanoseconds");
  const local = columns.find(({ dataType }) => JSON.stringify(dataType).includes('"timestampNtz":'));
  if (local && timeZone === undefined) throw wouldGainZone(output, local.name);
}
