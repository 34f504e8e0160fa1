import { appendFile, mkdir, stat, truncate } from "node:fs/promises";
import { dirname } from "node:path";
import { throwStorageError, withSyncedFile } from "./checkpoint/disk.js";

/** A stream's file of rejected or late rows. It only grows, except that a batch which runs again first removes its lines. */
export class LineFile {
  /** The lines of the current batch. */
  count = 0;

  constructor(readonly path: string) {}

  /** Starts a batch, and gives the file's size. `planned` is its size when the batch was first tried. */
  async begin(planned: number | null | undefined): Promise<number> {
    this.count = 0;
    await mkdir(dirname(this.path), { recursive: true });
    await appendFile(this.path, "");
    const { size } = await stat(this.path);
    if (size <= (planned ?? size)) return size;
    await truncate(this.path, planned as number);
    return planned as number;
  }

  async add(lines: readonly string[]): Promise<void> {
    this.count += lines.length;
    await appendFile(this.path, lines.join("")).catch(throwStorageError);
  }

  async finish(): Promise<void> {
    if (this.count > 0) await withSyncedFile(this.path, "a");
  }
}
