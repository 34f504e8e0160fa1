import { relative, resolve, sep } from "node:path";
import type { Backend } from "../../engines/backend.js";
import type { FolderSource } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { WORK_PREFIX } from "../../files/commit/owner.js";
import { type DataFile, listFiles } from "../../files/listing.js";
import { storeFor } from "../../files/store/index.js";
import type { PinnedSource } from "../../formats/rows/pinned.js";
import { rejectLine } from "../../formats/rows/rejects.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { Source } from "../ports.js";
import { warn } from "../query.js";
import type { Rejects } from "../rejects.js";
import type { KeySet } from "../state/key-set.js";

/** Ends the name of a file that is empty, so that it is new again once it has been filled. */
const EMPTY = "\0";

/** The names of a batch's files, inside the folder. */
type Range = readonly string[];

/** Reads each file of a folder once, oldest first. Its position is the set of names that it has read. */
export class FolderReader implements Source<object, Range> {
  readonly #seen: KeySet;
  /** It does not follow the process's working folder. */
  readonly #path: string;
  #waiting: Map<string, DataFile> | undefined;

  constructor(
    private readonly source: FolderSource,
    private readonly backend: Backend,
    checkpoint: Checkpoint,
    private readonly signal: AbortSignal,
  ) {
    this.#seen = checkpoint.keys("files");
    this.#path = /^\w{2,}:\//.test(source.path) ? source.path : resolve(source.path);
  }

  async look(): Promise<void> {
    const path = this.#path;
    const store = storeFor(path);
    const root = await store.resolve(path);
    const files = await listFiles([path]).catch(async (error) => {
      const absent = error instanceof RowcastError && error.code === "FILE_NOT_FOUND";
      // A folder whose first write is under way counts as absent, as does a glob that matches nothing yet.
      if (absent && (this.#waiting || /[*?[{]/.test(this.source.path) || (await store.stat(root)))) return [];
      throw error;
    });
    const named = files.map((file): [string, DataFile] => [
      relative(root, file.path).replaceAll(sep, "/") + (file.size === 0 ? EMPTY : ""),
      file,
    ]);
    // A part that is still being moved into place will be met under its lasting name.
    const fresh = named.filter(([name]) => !this.#seen.has(name) && !name.includes(WORK_PREFIX));
    this.#waiting = new Map(fresh.sort(([, a], [, b]) => a.modified - b.modified));
  }

  start(): object {
    return {};
  }

  next(): Range | null {
    const names: string[] = [];
    for (const name of this.#waiting?.keys() ?? []) if (names.push(name) === this.source.cap) break;
    return names.length > 0 ? names : null;
  }

  async *read(range: Range, rejects: Rejects | undefined): AsyncGenerator<readonly unknown[]> {
    const { format, path, options, fields } = this.source;
    const files = range.flatMap((name) => {
      if (name.endsWith(EMPTY)) return [];
      const file = this.#waiting?.get(name);
      // Removing a bad file is how a user gets past it.
      if (!file)
        warn(`The file ${name} has left ${path} since its batch was first tried, so the batch runs without it.`);
      return file ?? [];
    });
    if (files.length === 0) return;
    const source: PinnedSource = {
      format,
      paths: [path],
      options,
      files,
      reject: rejects && ((rows) => rejects.add(rows.map(rejectLine))),
    };
    yield* this.backend.batches(
      { kind: "scan", fields, scalar: false, source, declared: true },
      { signal: this.signal },
    );
  }

  advance(range: Range): object {
    for (const name of range) if (this.#waiting?.delete(name)) this.#seen.add(name, Number.POSITIVE_INFINITY);
    return {};
  }
}
