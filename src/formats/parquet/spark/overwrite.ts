import type { Query } from "../../../engines/spark/query.js";
import type { ClusterFile } from "../../../engines/spark/read/listing.js";
import { wouldLose } from "../overwrite.js";
import { parquetFiles } from "./read.js";

/** `requireLossless` for files that only the cluster can open. It goes by their types alone. */
export async function requireLosslessOnCluster(
  query: Query,
  files: readonly ClusterFile[],
  output: string,
): Promise<void> {
  const columns = (await parquetFiles(query, files)).flatMap((set) => set.columns);
  const inNanos = columns.find(({ dataType }) => /"timestamp[NL]tzNanos":/.test(JSON.stringify(dataType)));
  if (inNanos) throw wouldLose(output, inNanos.name, "any nanoseconds");
}
