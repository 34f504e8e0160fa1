import { dirname, relative, resolve, sep } from "node:path";
import type { Backend } from "../../engines/backend.js";
import type { FolderSource, QueryControl } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { warn } from "../../errors/warning.js";
import { type DataFile, listFiles } from "../../files/listing.js";
import { storeFor } from "../../files/store/index.js";
import { WORK_PREFIX } from "../../files/store/store.js";
import type { ListedSource } from "../../formats/rows/listed-source.js";
import { rejectLine } from "../../formats/rows/rejects.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { Source } from "../connector.js";
import type { Job } from "../job.js";
import type { LineFile } from "../line-file.js";
import type { KeySet } from "../state/key-set.js";
import { BATCH_BYTES, cutIntoBatches, type EarliestTime, earliestTimeOf } from "./backlog.js";

/** Appended to the name of an empty file, so that the file counts as new once it has content. */
const EMPTY = "\0";

/** The names of a batch's files, inside the folder. */
type Range = readonly string[];

/** Reads each file of a folder once. Its position is the set of names that it has read. */
export class FolderReader implements Source<object, Range> {
  readonly #seen: KeySet;
  /** Absolute, so that a change of the working folder does not affect it. */
  readonly #path: string;
  #waiting: Map<string, DataFile> | undefined;

  /** The waiting files, cut into batches. */
  #batches: Range[] | undefined;
  /** The earliest event time of each batch that has been scanned for it, by its names. */
  readonly #earliest = new Map<string, number>();
  #hasSubfolders = false;

  private constructor(
    private readonly source: FolderSource,
    private readonly backend: Backend,
    private readonly earliestTime: EarliestTime | undefined,
    checkpoint: Checkpoint,
    private readonly control: QueryControl,
  ) {
    this.#seen = checkpoint.keys("files");
    this.#path = /^\w{2,}:\//.test(source.path) ? source.path : resolve(source.path);
  }

  static async open(
    source: FolderSource,
    job: Job,
    checkpoint: Checkpoint,
    control: QueryControl,
  ): Promise<FolderReader> {
    return new FolderReader(source, job.backend, await earliestTimeOf(job), checkpoint, control);
  }

  async refresh(): Promise<void> {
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
    // A part that is still being moved into place will be listed under its final name.
    const fresh = named.filter(([name]) => !this.#seen.has(name) && !name.includes(WORK_PREFIX));
    this.#waiting = new Map(fresh.sort(([, a], [, b]) => a.modified - b.modified));
    this.#batches = undefined;
    this.#hasSubfolders ||= new Set(files.map((file) => dirname(file.path))).size > 1;
  }

  start(): object {
    return {};
  }

  async next(): Promise<Range | null> {
    return (await this.#backlog())[0] ?? null;
  }

  read(range: Range, rejects: LineFile | undefined): AsyncIterable<readonly unknown[]> {
    // A user skips a bad file by removing it.
    for (const name of range)
      if (!name.endsWith(EMPTY) && !this.#waiting?.has(name))
        warn(
          `The file ${name} has left ${this.source.path} since its batch was first tried, so the batch runs without it.`,
        );
    return this.#scan(range, rejects && ((rows) => rejects.add(rows.map(rejectLine))));
  }

  advance(range: Range): object {
    for (const name of range) if (this.#waiting?.delete(name)) this.#seen.add(name, Number.POSITIVE_INFINITY);
    this.#earliest.delete(range.join("\n"));
    this.#batches = this.#batches?.[0] === range ? this.#batches.slice(1) : undefined;
    return {};
  }

  async backlogTime(range: Range): Promise<number> {
    // With a cap, the files of one folder are a single partition, and Spark's rules say which of their rows are late.
    if (!this.earliestTime || (this.source.cap !== undefined && !this.#hasSubfolders)) return Infinity;
    let earliest = Infinity;
    for (const batch of await this.#backlog())
      if (batch !== range) earliest = Math.min(earliest, await this.#earliestIn(batch));
    return earliest;
  }

  /** Oldest files first. A backlog that was cut only to bound memory goes in the order of event time instead. */
  async #backlog(): Promise<Range[]> {
    if (this.#batches) return this.#batches;
    const { cap } = this.source;
    const byTime = cap === undefined && this.earliestTime !== undefined;
    const batches = cutIntoBatches(this.#waiting ?? new Map(), cap ?? Infinity, byTime ? BATCH_BYTES : Infinity);
    if (byTime && batches.length > 1) {
      const times = new Map<Range, number>();
      for (const batch of batches) times.set(batch, await this.#earliestIn(batch));
      batches.sort((a, b) => (times.get(a) as number) - (times.get(b) as number) || 0);
    }
    this.#batches = batches;
    return batches;
  }

  async #earliestIn(batch: Range): Promise<number> {
    const id = batch.join("\n");
    let earliest = this.#earliest.get(id);
    if (earliest !== undefined) return earliest;
    earliest = Infinity;
    try {
      this.control.stopping.throwIfAborted();
      const ignoreRejects = this.source.rejects === undefined ? undefined : async () => {};
      for await (const rows of this.#scan(batch, ignoreRejects))
        earliest = Math.min(earliest, (this.earliestTime as EarliestTime)(rows));
    } catch {
      // The error is reported when the batch runs. Until then its times are unknown.
      earliest = -Infinity;
    }
    this.#earliest.set(id, earliest);
    return earliest;
  }

  async *#scan(range: Range, reject: ListedSource["reject"]): AsyncGenerator<readonly unknown[]> {
    const { format, path, options, fields } = this.source;
    const files = range.flatMap((name) => (name.endsWith(EMPTY) ? [] : (this.#waiting?.get(name) ?? [])));
    if (files.length === 0) return;
    const source: ListedSource = { format, paths: [path], options, files, reject };
    yield* this.backend.batches(
      { kind: "scan", fields, scalar: false, source, declared: true },
      { signal: this.control.signal },
    );
  }
}
