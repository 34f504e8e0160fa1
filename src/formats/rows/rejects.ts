import { type FileHandle, mkdir, open, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import type { BadRow } from "./fault.js";

/** The line that the `rejects` file gets for a bad row. */
export function rejectLine({ file, line, fault }: BadRow): string {
  return `${JSON.stringify({ file, line, column: fault.column ?? null, value: fault.value, reason: fault.reason })}\n`;
}

/** The file that the `rejects` option names. It is emptied when it is opened, so it always tells of the last pass. */
export class RejectsFile {
  private written: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  static async open(path: string): Promise<RejectsFile> {
    if (/^[a-z][a-z\d]+:\/\//i.test(path))
      throw new RowcastError("INVALID_ARGUMENT", `The rejects option must be a local file, not ${path}.`);
    try {
      await mkdir(dirname(path), { recursive: true });
      return new RejectsFile(path, await open(path, "w"));
    } catch (cause) {
      throw unwritable(path, cause);
    }
  }

  async add(rows: readonly BadRow[]): Promise<void> {
    this.written = this.written.then(() => this.handle.writeFile(rows.map(rejectLine).join("")));
    await this.written.catch((cause) => Promise.reject(unwritable(this.path, cause)));
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** Opening the rejects file empties it, so it must not be one of the inputs under any name. */
export async function requireNotInput(rejects: string, inputs: readonly DataFile[]): Promise<void> {
  const identity = (path: string): Promise<string | undefined> =>
    stat(path, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    );
  const own = await identity(rejects);
  if (own === undefined) return;
  for (const { path } of inputs) {
    if ((await identity(path)) !== own) continue;
    const message = `The rejects option names ${path}, which is being read. Choose a path outside the input.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: path });
  }
}

function unwritable(path: string, cause: unknown): RowcastError {
  const message = `The rejects file ${path} cannot be written: ${(cause as Error).message}.`;
  return new RowcastError("INVALID_ARGUMENT", message, { file: path, cause });
}
