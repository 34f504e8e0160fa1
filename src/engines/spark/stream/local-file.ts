import { appendFile, mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { storageFailure } from "../../../files/store/store.js";

/** Appends to the file of `rejects` or `late`, which is made if need be. */
export async function appendLocal(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await appendFile(path, text);
  } catch (error) {
    throw storageFailure("write", path, error);
  }
}
