import { createHash } from "node:crypto";
import { type FileHandle, open, readFile, rename } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { RowcastError } from "../../errors/error.js";

/** The format that this release writes. Every later release must go on reading it: see test/stream/fixtures. */
export const FORMAT = 1;

export function sha256(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

export function damaged(file: string, fault: string): RowcastError {
  return new RowcastError(
    "CHECKPOINT_DAMAGED",
    `The checkpoint ${dirname(file)} is damaged: ${basename(file)} ${fault}. Restore the folder from a backup, or start anew with another checkpoint and output.`,
    { file },
  );
}

/** Throws a failure of the file system as ours, and any other as it is. */
export function onDisk(error: unknown): never {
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

/** Opens a file, changes it, and returns once the disk has the change. */
export async function durably(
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

/** Makes new names in a folder outlast a power cut. Windows cannot sync a folder. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform !== "win32") await durably(folder, "r");
}

/** Replaces a file, atomically, with JSON that carries the format and a checksum. */
export async function writeSealed(path: string, content: object): Promise<void> {
  const text = JSON.stringify({ format: FORMAT, sha256: sha256(JSON.stringify(content)), content });
  await durably(`${path}.tmp`, "w", (file) => file.writeFile(text));
  await rename(`${path}.tmp`, path);
  await syncFolder(dirname(path));
}

export async function readSealed<Content>(path: string): Promise<Content | undefined> {
  const text = await unlessMissing(readFile(path, "utf8"));
  if (text === undefined) return undefined;
  let sealed: { format?: unknown; sha256?: unknown; content?: Content } | null;
  try {
    sealed = JSON.parse(text);
  } catch {
    throw damaged(path, "is not JSON");
  }
  if (typeof sealed?.format === "number" && sealed.format > FORMAT) {
    throw new RowcastError(
      "CHECKPOINT_MISMATCH",
      `The checkpoint ${dirname(path)} has format ${sealed.format}, and this release of rowcast reads up to ${FORMAT}. Upgrade rowcast.`,
      { file: path },
    );
  }
  if (sealed?.format !== FORMAT || sealed.sha256 !== sha256(JSON.stringify(sealed.content) ?? ""))
    throw damaged(path, "does not match its checksum");
  return sealed.content;
}
