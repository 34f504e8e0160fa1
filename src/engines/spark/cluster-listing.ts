import type { RowcastError } from "../../errors/error.js";
import type { FileFacts } from "../../files/store/store.js";
import { LONG, STRING } from "../../schema/data-type.js";
import type { Query } from "./query.js";
import { clusterPath, filesRelation, globRelation } from "./storage.js";

export interface ListedFile extends FileFacts {
  readonly address: string;
}

const FIELDS = [
  { name: "address", type: STRING },
  { name: "size", type: LONG },
  { name: "modified", type: LONG },
];

/** The files under a path that only the cluster sees, or undefined if there is no such path. */
export async function listOnCluster(query: Query, path: string, glob: boolean): Promise<ListedFile[] | undefined> {
  const table = query.table((glob ? globRelation : filesRelation)("binaryFile", [clusterPath(path)]));
  try {
    // Sorted here, since ORDER BY would cost Spark two more jobs.
    const files = await query.rows<ListedFile>(
      `SELECT path, length, unix_millis(modificationTime) FROM ${table}`,
      FIELDS,
    );
    return files.sort((a, b) => (a.address < b.address ? -1 : 1));
  } catch (error) {
    if ((error as RowcastError).code === "FILE_NOT_FOUND") return undefined;
    throw error;
  }
}

/** The name of a listed file inside the folder that was asked for. It is empty if the path was that of the file. */
export function nameUnder(folder: string, address: string): string {
  const bare = (path: string): string => path.replace(/^\w{2,}:(\/\/[^/]*)?/, "").replace(/\/+/g, "/");
  return bare(address).slice(bare(`${clusterPath(folder)}/`).length);
}
