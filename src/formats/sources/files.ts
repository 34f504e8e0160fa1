import { createReadStream } from "node:fs";
import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { type DataFile, isPipe, listFiles } from "../../files/listing.js";
import type { FileSource } from "../../plan/nodes.js";
import { isListed } from "../rows/listed-source.js";
import { type Upload, type UploadSource, withFileColumn } from "../rows/source.js";
import { uploadedFile } from "./upload.js";

/** The files of a source, in order. Uploads and pipes are read to their end first. */
export async function sourceFiles(source: FileSource, signal?: AbortSignal): Promise<readonly DataFile[]> {
  if (isListed(source)) return source.files;
  const { uploads }: UploadSource = source;
  const lists: DataFile[][] = [];
  for (const path of source.paths) {
    if (uploads && !uploads.has(path) && (await isPipe(path)) && !uploads.has(path)) uploads.set(path, pipe(path));
    const upload = uploads?.get(path);
    lists.push(upload ? [await uploadedFile(upload, signal)] : await filesAt(path, source));
  }
  return withFileColumn(lists.flat(), source);
}

async function filesAt(path: string, { format }: FileSource): Promise<DataFile[]> {
  try {
    return await listFiles([path]);
  } catch (cause) {
    if (!/[\r\n]|^\s*\[?\s*\{\s*"/.test(path)) throw cause;
    const message = `read.${format} takes a string for a path, and no file matches ${describeValue(path)}. For the text itself, use parseCsv or parseJson.`;
    throw new RowcastError("FILE_NOT_FOUND", message, { cause });
  }
}

function pipe(path: string): Upload {
  // A parent process may give a socket as standard input, which cannot be opened by its name.
  if (/^\/dev\/(?:stdin|fd\/0)$/.test(path)) return { name: path, content: process.stdin };
  return { name: path, content: createReadStream(path.startsWith("file:") ? new URL(path) : path) };
}
