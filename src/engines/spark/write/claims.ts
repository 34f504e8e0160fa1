// The record of writes to a folder that only the cluster sees. Spark Connect can list, read and overwrite, but cannot
// rename or lock. So a writer publishes a claim before it changes the folder, and the folder's files tell how far it got.
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../../errors/error.js";
import { claimsFolder, unfinishedWrite } from "../../../files/commit/cluster-claim.js";
import { fingerprint } from "../../../files/commit/input-versions.js";
import { JOURNAL, SUCCESS } from "../../../files/commit/journal.js";
import { isRunning } from "../../../files/commit/owner.js";
import { isPartitionFolder } from "../../../files/partition-names.js";
import { LONG, STRING } from "../../../schema/data-type.js";
import { type ListedFile, listOnCluster } from "../cluster-listing.js";
import { projection } from "../connect/messages.js";
import type { Query } from "../query.js";
import { clusterPath, filesRelation, literalGlob } from "../storage.js";

export const POLL_MILLIS = 500;
/** How long a reader waits for a write that is changing the folder. */
const READER_WAIT_MILLIS = 15_000;
const MAX_READS = 5;
/** A path is missing, lies below a file, or is outside the reader's policy. */
const OUT_OF_REACH = /PATH_NOT_FOUND|AccessDenied|Permission denied|Not a directory|ParentNotDirectory/;

const fullMessage = (error: unknown): string =>
  `${(error as Error).message} ${((error as Error).cause as Error | undefined)?.message}`;

export interface Claim {
  readonly owner: string;
  /** The folder that holds the new rows, as Parquet. */
  readonly staged: string;
  /** The digest of the output's files before the write. It is absent if they were already incomplete. */
  readonly before?: string | undefined;
  /** How many folders get new parts. */
  readonly folders: number;
  /** Whether Spark writes `_SUCCESS` at the end, which it does not when it replaces partitions. */
  readonly marked: boolean;
  readonly failed?: boolean;
}

export interface StoredClaim extends Claim {
  /** By the storage's clock. */
  readonly modified: number;
}

export interface ClaimLog {
  readonly claims: readonly StoredClaim[];
  /** Changes with every claim and every finished write. */
  readonly stamp: string;
}

export async function readClaims(query: Query, output: string): Promise<ClaimLog> {
  const columns = ["value", "unix_millis(_metadata.file_modification_time) AS modified"];
  const table = query.table(projection(filesRelation("text", [claimsFolder(output)]), columns));
  const fields = [
    { name: "text", type: STRING },
    { name: "modified", type: LONG },
  ];
  for (let reads = 1; ; reads++) {
    try {
      const rows = await query.rows<{ text: string; modified: number }>(`SELECT * FROM ${table}`, fields);
      const texts = rows.map(({ text }) => text).sort();
      const claims = rows.map(({ text, modified }): StoredClaim => ({ ...JSON.parse(text), modified }));
      return { claims: claims.filter(({ staged }) => staged !== undefined), stamp: texts.join("\n") };
    } catch (error) {
      const { code } = error as RowcastError;
      if (OUT_OF_REACH.test(fullMessage(error))) return { claims: [], stamp: "" };
      // A file may be erased between Spark's listing and its reading.
      if (reads === MAX_READS || (code !== "FILE_NOT_FOUND" && code !== "INVALID_FILE")) throw error;
    }
  }
}

export function digestOf(files: readonly ListedFile[]): string {
  const text = fingerprint(files.map((file) => ({ ...file, name: file.address })));
  return createHash("sha256").update(text).digest("hex");
}

/** Spark's committers keep a work folder in the output from the start of a job to its end. */
export async function hasRunningJob(query: Query, output: string): Promise<boolean> {
  const pattern = `${literalGlob(output)}/{_temporary,.spark-staging-*,__magic*}`;
  return (await listOnCluster(query, pattern, true)) !== undefined;
}

export type Progress = "untouched" | "partial" | "complete";

/** How far a claimed write has got, given the output's files. */
export async function progressOf(
  query: Query,
  output: string,
  claim: StoredClaim,
  files: readonly ListedFile[],
): Promise<Progress> {
  if (digestOf(files) === claim.before) return "untouched";
  const newer = files.filter(({ modified }) => modified >= claim.modified);
  const folders = new Set(newer.map(({ address }) => address.slice(0, address.lastIndexOf("/"))));
  if (claim.failed || folders.size < claim.folders || (await hasRunningJob(query, output))) return "partial";
  if (claim.marked && !(await listOnCluster(query, `${output}/${SUCCESS}`, false))) return "partial";
  // The job may have ended since the files were listed.
  return digestOf((await listOnCluster(query, output, false)) ?? []) === digestOf(files) ? "complete" : "partial";
}

/** Runs a listing of files that only the cluster sees, at a time when no write has half changed them. */
export async function betweenWrites<Result>(query: Query, path: string, list: () => Promise<Result>): Promise<Result> {
  const outputs = outputsAround(clusterPath(path));
  const deadline = Date.now() + READER_WAIT_MILLIS;
  for (;;) {
    const before = await Promise.all(outputs.map((output) => outputState(query, output)));
    const blocked = before.find((state) => state.unfinished);
    if (blocked && (blocked.abandoned || Date.now() > deadline)) throw blocked.unfinished;
    if (!blocked) {
      const result = await list();
      const after = await Promise.all(outputs.map((output) => outputState(query, output)));
      if (after.every(({ stamp, unfinished }, i) => !unfinished && stamp === before[i].stamp)) return result;
      if (Date.now() > deadline) throw unfinishedWrite(outputs[0]);
    }
    await sleep(POLL_MILLIS, undefined, { signal: query.run.signal });
  }
}

interface OutputState {
  readonly stamp: string;
  /** The error for a reader, if a write has half changed the output. */
  readonly unfinished?: RowcastError;
  /** Whether that write's process is dead. */
  readonly abandoned?: boolean;
}

async function outputState(query: Query, output: string): Promise<OutputState> {
  const [{ claims, stamp }, journal] = await Promise.all([
    readClaims(query, output),
    // Spark can tell that this file exists, but cannot read it. A policy may hide it.
    listOnCluster(query, `${output}/${JOURNAL}`, false).catch((error) => {
      if (!OUT_OF_REACH.test(fullMessage(error))) throw error;
    }),
  ]);
  if (journal) {
    const message = `A commit to ${output} is unfinished, and only a process that sees the files can resolve it. Read them with sharedStorage: true, or write to the folder again.`;
    return { stamp, unfinished: new RowcastError("STORAGE_FAILED", message, { file: output }) };
  }
  if (claims.length === 0) return { stamp };
  const files = await listOnCluster(query, output, false);
  for (const claim of claims) {
    const progress = await progressOf(query, output, claim, files ?? []);
    // The folder of a first write exists, empty, from the start of its job.
    if (progress === "partial" || (progress === "untouched" && files?.length === 0))
      return { stamp, unfinished: unfinishedWrite(output, claim.staged), abandoned: isRunning(claim.owner) === false };
  }
  return { stamp: stamp + digestOf(files ?? []) };
}

/** The folders that a write may have been given, for a path that may be a glob or a partition's. */
function outputsAround(path: string): string[] {
  const names = path.replace(/\/+$/, "").split("/");
  const glob = names.findIndex((name) => /[*?[{]/.test(name));
  const outputs = glob < 0 ? [] : [names.join("/")];
  if (glob >= 0) names.length = glob;
  for (outputs.push(names.join("/")); isPartitionFolder(names.pop() ?? ""); ) outputs.push(names.join("/"));
  // The root of a bucket or disk has nothing beside it.
  return outputs.filter((output) => !/^(\w+:(\/\/[^/]*)?)?$/.test(output));
}
