// Writing to storage that only the cluster sees. Spark Connect can list and write there, but cannot rename.
import { randomUUID } from "node:crypto";
import { RowcastError } from "../../../errors/error.js";
import { foreignFiles, outputExists, requireSameLayout, roleOf } from "../../../files/commit/contents.js";
import { requireAllDeclared } from "../../../files/commit/inputs.js";
import type { Plan } from "../../../plan/nodes.js";
import { allNodes } from "../../../plan/traverse.js";
import type { WriteRequest } from "../../backend.js";
import type { Query } from "../query.js";
import { describeFiles } from "../read/describe.js";
import { listOnCluster, listSource, nameUnder } from "../read/listing.js";
import { clusterPath, filesRelation } from "../storage.js";
import { type Destination, runWrite } from "./job.js";

/** The files that the job both reads and would erase. It refuses to erase columns that it does not read. */
async function ownInputs(
  query: Query,
  plan: Plan,
  { path, options }: WriteRequest,
  erased: ReadonlySet<string>,
): Promise<Set<string>> {
  const inputs = new Set<string>();
  for (const scan of allNodes(plan)) {
    if (scan.kind !== "scan") continue;
    for (const read of scan.source.paths) {
      const files = await listSource(query, [read]).catch(() => []);
      const own = files.filter(({ address }) => erased.has(address));
      for (const { address } of own) inputs.add(address);
      if (own.length === 0 || !scan.declared || options.dropUndeclared) continue;
      requireAllDeclared(scan, await describeFiles(query, { ...scan.source, paths: [read] }), path);
    }
  }
  return inputs;
}

/** Spark's own overwrite erases first. So the new rows are staged beside the folder, and then copied. */
async function replace(query: Query, sql: string, destination: Destination): Promise<number> {
  const path = destination.path.replace(/([^/]*)\/*$/, `_rowcast-staged-${randomUUID()}`);
  const staging = { source: "parquet", path, mode: "SAVE_MODE_OVERWRITE" } as const;
  const rows = await runWrite(query, sql, staging, query.run.signal);
  try {
    // From here on an abort would lose the old rows without giving the new, so it is not heeded.
    await runWrite(
      query,
      `SELECT * FROM ${query.table(filesRelation("parquet", [path]))}`,
      { ...destination, mode: staging.mode },
      undefined,
    );
  } catch (cause) {
    const message = `${destination.path} could not be replaced, and may now be incomplete: ${(cause as Error).message} All the new rows lie in ${path}, as Parquet.`;
    throw new RowcastError("STORAGE_FAILED", message, { file: path, cause });
  }
  const emptied = { ...staging, partitioningColumns: ["b"] };
  await runWrite(query, "SELECT 0 AS a, 0 AS b WHERE false", emptied, undefined).catch(() => {});
  return rows;
}

export async function writeRemotely(
  query: Query,
  plan: Plan,
  request: WriteRequest,
  select: () => Promise<string>,
  destination: (path: string) => Destination,
): Promise<number> {
  const { path, format, options } = request;
  const { mode = "error", partitionBy = [] } = options;
  const listed = (await listOnCluster(query, path, false)) ?? [];
  const files = listed.map(({ address }) => ({ address, name: nameUnder(path, address) }));
  const present = files.filter(({ name }) => roleOf(name) !== "bystander");
  if (present.length > 0 && mode === "ignore") return 0;
  if (present.length > 0 && mode === "error") throw outputExists(path);
  if (present.some(({ name }) => name === "")) throw foreignFiles(path, ["the path is a file, not a folder"]);
  if (present.length === 0 || mode === "append") {
    requireSameLayout(
      path,
      present.map(({ name }) => name),
      format,
      partitionBy,
    );
    return runWrite(query, await select(), destination(clusterPath(path)), query.run.signal);
  }
  const inputs = await ownInputs(query, plan, request, new Set(present.map(({ address }) => address)));
  const foreign = present.filter(({ name, address }) => roleOf(name) === "foreign" && !inputs.has(address));
  if (foreign.length > 0)
    throw foreignFiles(
      path,
      foreign.map(({ name }) => name),
    );
  return replace(query, await select(), destination(clusterPath(path)));
}
