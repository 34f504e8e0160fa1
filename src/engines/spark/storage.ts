import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { isS3, storeFor } from "../../files/store/index.js";
import { projection, type Relation } from "./connect/messages.js";
import type { Session } from "./connect/session.js";

const SCHEME = /^\w{2,}:\//;

/** A path as the cluster takes it. A relative one starts at this process's working folder, as on every engine. */
export function clusterPath(path: string): string {
  if (isS3(path)) return path.replace(/^\w+/, "s3a");
  return SCHEME.test(path) || path.startsWith("/") ? path : resolve(path);
}

/** A path of this process's own store, for a cluster whose default file system may be another. */
export function sharedPath(path: string): string {
  return isS3(path) ? clusterPath(path) : `file:${path}`;
}

/** A glob that matches only this path. */
export function literalGlob(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, "\\$&");
}

/** Exactly these files, with no globs and no partition folders inferred. */
export function filesRelation(format: string, paths: readonly string[], options = {}): Relation {
  return globRelation(format, paths.map(literalGlob), options);
}

export function globRelation(format: string, paths: readonly string[], options = {}): Relation {
  return { read: { dataSource: { format, paths, options: { recursiveFileLookup: "true", ...options } } } };
}

/** The pieces of text files as `value`, each with its `file` and the offset of its `block`. */
export function textRelation(files: readonly { address: string }[], options: Record<string, string>): Relation {
  const addresses = files.map((file) => file.address);
  const columns = ["value", "_metadata.file_path AS file", "_metadata.file_block_start AS block"];
  return projection(filesRelation("text", addresses, options), columns);
}

/** Knows which paths mean the same here as on the cluster. */
export class Storage {
  #sharesDisk: Promise<boolean> | undefined;

  constructor(
    private readonly session: Session,
    private readonly given: boolean | undefined,
  ) {}

  async shares(path: string): Promise<boolean> {
    const isLocal = !SCHEME.test(path) || path.startsWith("file:");
    if (!isLocal && !isS3(path)) return false;
    if (this.given !== undefined) return this.given;
    if (isLocal) {
      this.#sharesDisk ??= this.#probeDisk();
      return this.#sharesDisk;
    }
    // Without keys of its own, this process leaves S3 to the cluster rather than search for some.
    if (!process.env.AWS_ACCESS_KEY_ID && !process.env.AWS_PROFILE) return false;
    return storeFor(path)
      .stat(path)
      .then(
        () => true,
        () => false,
      );
  }

  /** Whether Spark can read a file that only this user, on this machine, can. */
  async #probeDisk(): Promise<boolean> {
    const file = join(tmpdir(), `rowcast-probe-${randomUUID()}`);
    try {
      await writeFile(file, "probe", { mode: 0o600 });
      let rows = 0;
      for await (const { arrowBatch } of this.session.execute({ root: filesRelation("text", [sharedPath(file)]) })) {
        rows += arrowBatch?.rowCount ?? 0;
      }
      return rows > 0;
    } catch (error) {
      // A lost connection says nothing about the disk.
      if ((error as { code?: string }).code === "SPARK_UNREACHABLE") this.#sharesDisk = undefined;
      return false;
    } finally {
      await rm(file, { force: true }).catch(() => {});
    }
  }
}
