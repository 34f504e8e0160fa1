import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { isS3, storeFor } from "../../files/store/index.js";
import { hasCredentials, isDenied } from "../../files/store/s3-client.js";
import { projection, type Relation } from "./connect/messages.js";
import type { Session } from "./connect/session.js";

const SCHEME = /^\w{2,}:\//;
const LEFT_TO_CLUSTER = "The cluster will list and write S3 by itself. Connect with sharedStorage: false to say so.";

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

/** Detects which paths this process shares with the cluster. */
export class Storage {
  #sharesDisk: Promise<boolean> | undefined;
  #lacksCredentials = false;
  #warned = false;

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
    if (!(await this.#hasCredentials(path))) return false;
    try {
      await storeFor(path).stat(await storeFor(path).resolve(path));
      return true;
    } catch (error) {
      // Only a definite refusal leaves S3 to the cluster. A transient fault must not change how a write commits.
      if (!isDenied(error)) throw error;
      if (!this.#warned) process.emitWarning(`${(error as Error).message} ${LEFT_TO_CLUSTER}`, "RowcastWarning");
      this.#warned = true;
      return false;
    }
  }

  /** The search for credentials can take seconds where there are none, so that answer is kept. */
  async #hasCredentials(path: string): Promise<boolean> {
    this.#lacksCredentials ||= !(await hasCredentials(path).catch((error) => {
      if (error.code === "MISSING_DEPENDENCY") return false;
      throw error;
    }));
    return !this.#lacksCredentials;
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
      if (!/^SPARK_(UNREACHABLE|SESSION_LOST)$/.test((error as { code?: string }).code ?? "")) return false;
      this.#sharesDisk = undefined;
      throw error;
    } finally {
      await rm(file, { force: true }).catch(() => {});
    }
  }
}
