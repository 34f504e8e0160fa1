import type { DataFile } from "../../files/listing.js";
import type { FileSource } from "../../plan/nodes.js";

/** Bytes that the caller handed over: in memory, in a `Blob`, or in a stream that can be read only once. */
export interface Upload {
  /** Its name in messages. */
  readonly name: string;
  readonly content: Uint8Array | Blob | Response | ReadableStream | AsyncIterable<unknown>;
}

export interface UploadedFile extends DataFile {
  /** It came as strings and is kept as UTF-8, whatever the `encoding` option says. */
  readonly wasText?: boolean;
}

/** A source that may read more than files. */
export interface UploadSource extends FileSource {
  /** By the placeholder that stands for each in `paths`. A pipe is added under its path when it is first opened. */
  readonly uploads?: Map<string, Upload>;
}

/**
 * The `fileColumn` reaches the readers as a partition value under this name. A file's own column wins over a partition's,
 * so the name is one that no file can have chosen.
 */
export const FILE_COLUMN = /* @__PURE__ */ (() => `__rowcast_file_${Math.random().toString(36).slice(2)}`)();

export function withFileColumn<File extends DataFile>(
  files: readonly File[],
  { options }: FileSource,
): readonly File[] {
  if (options.fileColumn === undefined) return files;
  return files.map((file) => ({ ...file, partitions: { ...file.partitions, [FILE_COLUMN]: file.path } }));
}
