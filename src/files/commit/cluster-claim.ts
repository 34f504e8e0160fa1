// The location of a write's state on storage that only the Spark cluster can reach. Readers on every engine check it.
import { RowcastError } from "../../errors/error.js";
import { isDenied } from "../store/s3-client.js";
import { type Store, WORK_PREFIX } from "../store/store.js";

/** It lies beside the output, since Spark's overwrite erases everything inside. */
export function controlFolder(output: string): string {
  return output.replace(/([^\\/]*)[\\/]*$/, (_, name) => `${WORK_PREFIX}spark-${name}`);
}

/** Holds a folder for each write that has begun to change the output, and a file for the last that finished. */
export function claimsFolder(output: string): string {
  return `${controlFolder(output)}/claims`;
}

export function unfinishedWrite(output: string, staged?: string): RowcastError {
  const detail = staged === undefined ? "" : ` Its new rows lie in ${staged}, as Parquet.`;
  const message = `A write on Spark has not finished changing ${output}, so its rows may be incomplete.${detail} Wait for it, or overwrite the folder. To use it as it is, remove ${claimsFolder(output)}.`;
  return new RowcastError("STORAGE_FAILED", message, { file: output });
}

/** Refuses a folder that shows signs of a running Spark job, if such a write has claimed it. */
export async function requireNoClusterSwap(store: Store, folder: string): Promise<void> {
  if (store.parent(folder) === folder || store.parent(folder).endsWith(":/")) return;
  const claims = await store.list(claimsFolder(folder)).catch((error) => {
    if (isDenied(error) || error.cause?.code === "EACCES" || error.cause?.code === "ENAMETOOLONG") return [];
    throw error;
  });
  if (claims.some(({ name }) => /\/part-/.test(name))) throw unfinishedWrite(folder);
}
