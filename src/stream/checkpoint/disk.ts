import { createHash } from "node:crypto";
import { type FileHandle, open, readFile, rename } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { checkpointDamaged, checkpointMismatch } from "../../engines/checkpoint-errors.js";
import { RowcastError } from "../../errors/error.js";

/** The format that this release writes. Every later release must go on reading it: see test/stream/fixtures. */
export const FORMAT = 1;

export function sha256(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

export function damaged(file: string, fault: string): RowcastError {
  return checkpointDamaged(dirname(file), `${basename(file)} ${fault}`, file);
}

/** Rethrows a file system error as STORAGE_FAILED, and any other unchanged. */
export function throwStorageError(error: unknown): never {
  const { syscall, message, path } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  throw new RowcastError("STORAGE_FAILED", `A stream cannot use its files: ${message}.`, { file: path, cause: error });
}

/** The result, or `undefined` if the file is not there. */
export async function unlessMissing<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Opens a file, changes it, and syncs it to disk. */
export async function withSyncedFile(
  path: string,
  flags: string,
  change?: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const file = await open(path, flags);
  try {
    await change?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes a folder's new entries durable. Windows cannot sync a folder. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform !== "win32") await withSyncedFile(folder, "r");
}

/** Replaces a file, atomically, with JSON that carries the format and a checksum. */
export async function writeChecksummed(path: string, content: object): Promise<void> {
  const text = JSON.stringify({ format: FORMAT, sha256: sha256(JSON.stringify(content)), content });
  await withSyncedFile(`${path}.tmp`, "w", (file) => file.writeFile(text));
  await rename(`${path}.tmp`, path);
  await syncFolder(dirname(path));
}

export async function readChecksummed<Content>(path: string): Promise<Content | undefined> {
  const text = await unlessMissing(readFile(path, "utf8"));
  if (text === undefined) return undefined;
  let envelope: { format?: unknown; sha256?: unknown; content?: Content } | null;
  try {
    envelope = JSON.parse(text);
  } catch {
    throw damaged(path, "is not JSON");
  }
  if (typeof envelope?.format === "number" && envelope.format > FORMAT) {
    throw checkpointMismatch(
      path,
      `The checkpoint ${dirname(path)} has format ${envelope.format}, and this release of rowcast reads up to ${FORMAT}. Upgrade rowcast.`,
    );
  }
  if (envelope?.format !== FORMAT || envelope.sha256 !== sha256(JSON.stringify(envelope.content) ?? ""))
    throw damaged(path, "does not match its checksum");
  return envelope.content;
}
