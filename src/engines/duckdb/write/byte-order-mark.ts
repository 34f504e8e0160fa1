import { createReadStream, createWriteStream } from "node:fs";
import { rename } from "node:fs/promises";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { localStore } from "../../../files/store/local.js";
import { storageFailure } from "../../../files/store/store.js";

/** Puts a byte-order mark before a file, or each file of a folder. DuckDB cannot write one. */
export async function markAsUtf8(path: string, gzip: boolean): Promise<void> {
  const names = (await localStore.stat(path))?.folder ? (await localStore.list(path)).map(({ name }) => name) : [""];
  for (const file of names.map((name) => localStore.join(path, name))) {
    const marked = gzip ? createGzip() : new PassThrough();
    marked.write("\uFEFF");
    try {
      await pipeline(createReadStream(file), marked, createWriteStream(`${file}.marked`));
      await rename(`${file}.marked`, file);
    } catch (error) {
      throw storageFailure("write", file, error);
    }
  }
}
