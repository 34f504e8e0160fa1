// Detects whether a job's input files have changed before the job overwrites them.
import type { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../listing.js";
import type { Entry } from "../store/store.js";

export interface Inputs {
  /** The files under the output that the job reads. */
  readonly files: ReadonlySet<string>;
  /** Also true if the job reads a part of the output that has no files yet. */
  readonly readsOutput: boolean;
}

export const NO_INPUTS: Inputs = { files: new Set(), readsOutput: false };

/** A part with a random id in its name is never rewritten, though a copy on S3 changes its time. */
const UNIQUE_PART = /(^|[\\/])part-[^\\/]*[\da-f]{12}[^\\/]*$/;

/** A committed part is the same whether or not it has left its staging folder. */
const STAGING = /\.rowcast-[\w-]+[\\/]parts[\\/]/;

/** Equal for two listings exactly if they hold the same data. */
export function fingerprint(entries: readonly Entry[]): string {
  return entries
    .map(
      ({ name, size, modified, version }) => `${name} ${size} ${UNIQUE_PART.test(name) ? "" : (version ?? modified)}`,
    )
    .sort()
    .join("\n");
}

export type List = (paths: readonly string[]) => Promise<readonly DataFile[]>;

/** The fingerprint of the data files at some paths. It is empty if there are none. */
export async function filesState(paths: readonly string[], list: List): Promise<string> {
  const files = await list(paths).catch((error: RowcastError) => {
    if (error.code === "FILE_NOT_FOUND") return [];
    throw error;
  });
  return stateOfFiles(files);
}

export function stateOfFiles(files: readonly DataFile[]): string {
  return fingerprint(files.map((file) => ({ ...file, name: file.path.replace(STAGING, "") })));
}
