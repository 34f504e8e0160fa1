// Writing to storage that only the cluster sees: the rows are staged beside the folder, then copied in under a lock.
import { randomInt } from "node:crypto";
import { RowcastError } from "../../../errors/error.js";
import { requireFreshCaches } from "../../../files/commit/cached-inputs.js";
import { controlFolder, unfinishedWrite } from "../../../files/commit/cluster-claim.js";
import { conflict, foreignFiles } from "../../../files/commit/contents.js";
import type { Inputs } from "../../../files/commit/input-versions.js";
import { requireAllDeclared } from "../../../files/commit/inputs.js";
import { namesToRemove, overwrites, type Target } from "../../../files/commit/modes.js";
import { failedWrites, newOwner } from "../../../files/commit/owner.js";
import { requireNoMixedJson } from "../../../formats/json/overwrite.js";
import { requireLosslessOnCluster } from "../../../formats/parquet/spark/overwrite.js";
import type { Plan } from "../../../plan/nodes.js";
import { allNodes } from "../../../plan/traverse.js";
import { LONG } from "../../../schema/data-type.js";
import type { WriteRequest } from "../../backend.js";
import { conflictFirst } from "../../commit-request.js";
import { type ListedFile, listOnCluster, nameUnder } from "../cluster-listing.js";
import type { Query } from "../query.js";
import { describeFiles } from "../read/describe.js";
import { listSource } from "../read/listing.js";
import { clusterPath, filesRelation } from "../storage.js";
import { identifier } from "../syntax.js";
import { digestOf } from "./claims.js";
import { ClusterLock, type FolderState } from "./cluster-lock.js";
import { type Destination, emptyFolder, runWrite } from "./job.js";

const DAY_MILLIS = 24 * 60 * 60 * 1000;
/** Staging folders are grouped by day, in a cycle of this many, so that one job can clear all that are two days old. */
const STAGING_DAYS = 3;

export interface RemoteWrite {
  readonly plan: Plan;
  readonly request: WriteRequest;
  readonly target: Target;
  select(): Promise<string>;
  destination(path: string): Destination;
}

export async function writeRemotely(query: Query, write: RemoteWrite): Promise<number> {
  const { request, target } = write;
  const output = clusterPath(request.path).replace(/\/+$/, "");
  const before = (await listOnCluster(query, output, false)) ?? [];
  const inputs = overwrites(target.mode)
    ? await inputsAmong(query, write, before).catch(conflictFirst(request))
    : undefined;
  if (!isAllowed(write, before, inputs)) return 0;

  const owner = newOwner();
  const day = Math.floor(Date.now() / DAY_MILLIS);
  const stagingOf = (day: number): string => `${controlFolder(output)}/rows-${day % STAGING_DAYS}`;
  const staged = `${stagingOf(day)}/${owner}`;
  const stagedRows = (): string => query.table(filesRelation("parquet", [staged]));
  const columns = target.partitionBy.map(({ name }) => identifier(name));
  const dynamic = target.mode === "overwritePartitions" && columns.length > 0;
  const count = async (what: string): Promise<number> =>
    (await query.rows<{ n: number }>(`SELECT count(${what}) FROM ${stagedRows()}`, [{ name: "n", type: LONG }]))[0].n;
  let lock: ClusterLock | undefined;
  let keep = false;
  try {
    const staging = { source: "parquet", path: staged, mode: "SAVE_MODE_APPEND" } as const;
    const rows = await runWrite(query, await write.select(), staging, query.run.signal);
    const folders = dynamic ? await count(`DISTINCT struct(${columns.join(", ")})`) : Math.min(rows, 1);
    lock = new ClusterLock(query, output, { owner, staged, folders, marked: !dynamic });
    let found: readonly ListedFile[] = [];
    const acquired = await lock.acquire(async ({ files, broken }: FolderState) => {
      if (broken && (target.mode !== "overwrite" || inputs?.readsOutput)) throw unfinishedWrite(output, broken.staged);
      if (inputs?.readsOutput && digestOf(files) !== digestOf(before))
        throw conflict(request.path, "changed the rows that this job read");
      found = files;
      return isAllowed(write, files, inputs);
    });
    if (!acquired) return 0;
    if ((await count("*")) !== rows) throw conflict(request.path, "cleared this job's files");
    query.run.signal?.throwIfAborted();
    try {
      // From here on an abort would lose the old rows without giving the new, so it is ignored.
      await runWrite(query, `SELECT * FROM ${stagedRows()}`, swapDestination(write, output, dynamic), undefined);
    } catch (cause) {
      const now = await listOnCluster(query, output, false).catch(() => null);
      if (now !== null && !lock.foundBroken && digestOf(now ?? []) === digestOf(found)) throw cause;
      keep = true;
      await lock.markFailed().catch(() => {});
      const message = `${output} could not be changed, and may now be incomplete: ${(cause as Error).message} All the new rows lie in ${staged}, as Parquet.`;
      throw new RowcastError("STORAGE_FAILED", message, { file: staged, cause });
    }
    const held = lock;
    lock = undefined;
    // The rows are in place. If this cleanup fails, the next writer repeats it.
    await clearOldStaging(query, stagingOf(day + 1)).catch(() => {});
    await held.release().catch(() => failedWrites.add(owner));
    return rows;
  } catch (error) {
    failedWrites.add(owner);
    throw error;
  } finally {
    if (!keep && !lock?.foundBroken) await lock?.withdraw().catch(() => {});
    if (!keep) await emptyFolder(query, staged).catch(() => {});
  }
}

async function clearOldStaging(query: Query, folder: string): Promise<void> {
  if (await listOnCluster(query, folder, false)) await emptyFolder(query, folder);
}

function swapDestination({ target, destination }: RemoteWrite, output: string, dynamic: boolean): Destination {
  const { options, ...rest } = destination(output);
  return {
    ...rest,
    mode: overwrites(target.mode) ? "SAVE_MODE_OVERWRITE" : "SAVE_MODE_APPEND",
    options: {
      ...options,
      partitionOverwriteMode: dynamic ? "dynamic" : "static",
      // No part is moved in before all are written, and `_SUCCESS` follows.
      "mapreduce.fileoutputcommitter.algorithm.version": "1",
      "mapreduce.fileoutputcommitter.marksuccessfuljobs": "true",
      // With the default of 0, the commit would also move in what a crashed job has left in `_temporary/0`.
      "mapreduce.job.application.attempt.id": String(randomInt(1, 2 ** 31)),
    },
  };
}

/** Throws if the mode forbids the write, and returns false if it is to be ignored. */
function isAllowed(
  { request, target }: RemoteWrite,
  files: readonly ListedFile[],
  inputs: Inputs | undefined,
): boolean {
  const { path } = request;
  const addresses = new Map(files.map(({ address }) => [nameUnder(path, address), address]));
  if (addresses.has("") && target.mode !== "error" && target.mode !== "ignore")
    throw foreignFiles(path, ["the path is a file, not a folder"]);
  const names = [...addresses.keys()];
  const isInput = (name: string): boolean => inputs?.files.has(addresses.get(name) as string) ?? false;
  // Only Spark knows which partitions it will replace, so any may be.
  return namesToRemove(path, names, names, target, isInput) !== undefined;
}

/** The files that the job both reads and may erase. It refuses to erase columns that it does not read. */
async function inputsAmong(
  query: Query,
  { plan, request }: RemoteWrite,
  files: readonly ListedFile[],
): Promise<Inputs> {
  const erased = new Set(files.map(({ address }) => address));
  const output = `${clusterPath(request.path).replace(/\/+$/, "")}/`;
  const inputs = new Set<string>();
  const paths = new Set<string>();
  for (const scan of allNodes(plan)) {
    if (scan.kind !== "scan") continue;
    for (const path of scan.source.paths) {
      const inside = `${clusterPath(path)}/`.startsWith(output);
      // The input may be another engine's, out of the cluster's reach.
      const listed = await listSource(query, [path]).catch((error) => (inside ? Promise.reject(error) : []));
      const own = listed.filter(({ address }) => erased.has(address));
      for (const { address } of own) inputs.add(address);
      if (inside || own.length > 0) paths.add(path);
      if (own.length === 0 || request.options.dropUndeclared) continue;
      if (scan.source.format === "parquet") await requireLosslessOnCluster(query, own, request.path);
      requireNoMixedJson(scan, request.path);
      if (!scan.declared) continue;
      requireAllDeclared(scan, await describeFiles(query, { ...scan.source, paths: [path] }), request.path);
    }
  }
  await requireFreshCaches(plan, paths, request.path);
  if (paths.size > 0) await request.requireUnchanged?.();
  return { files: inputs, readsOutput: paths.size > 0 };
}
