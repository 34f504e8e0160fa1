import { appendFile, mkdir, stat, truncate } from "node:fs/promises";
import { dirname } from "node:path";
import { durably, onDisk, unlessMissing } from "./checkpoint/disk.js";

/** A stream's file of bad rows. It only grows, except that a batch which runs again first takes back its lines. */
export class Rejects {
  /** The lines of the current batch. */
  count = 0;

  constructor(readonly path: string) {}

  async size(): Promise<number> {
    return (await unlessMissing(stat(this.path)))?.size ?? 0;
  }

  /** Starts a batch, at the size that the file had when the batch was planned. */
  async begin(size: number): Promise<void> {
    this.count = 0;
    await mkdir(dirname(this.path), { recursive: true });
    await appendFile(this.path, "");
    if ((await this.size()) > size) await truncate(this.path, size);
  }

  async add(lines: readonly string[]): Promise<void> {
    this.count += lines.length;
    await appendFile(this.path, lines.join("")).catch(onDisk);
  }

  async finish(): Promise<void> {
    if (this.count > 0) await durably(this.path, "a");
  }
}
