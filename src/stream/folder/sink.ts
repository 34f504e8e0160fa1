import { mkdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { checkpointMismatch } from "../../engines/checkpoint-errors.js";
import type { FileSink } from "../../engines/streams.js";
import { RowcastError } from "../../errors/error.js";
import { requireSameLayout, roleOf } from "../../files/commit/contents.js";
import { localStore } from "../../files/store/local.js";
import { formatOfName } from "../../formats/table.js";
import type { Plan } from "../../plan/nodes.js";
import { type Layout, sameType, structType } from "../../schema/data-type.js";
import type { Commit } from "../checkpoint/checkpoint.js";
import { syncFolder, throwStorageError } from "../checkpoint/disk.js";
import type { Sink } from "../connector.js";
import type { Chunk, Job } from "../job.js";

const PART = /^part-(?<batch>\d+)-\d+-stream-(?<query>[\da-f]{16})\./;
const STAGING = /^\.stream-(?<query>[\da-f]{16})-(?<batch>\d+)\/$/;

/**
 * Writes each batch exactly once. Its parts wait in a hidden folder until the checkpoint has completed the batch, and
 * are then renamed into the output; a restart finishes the move. So a visible part is complete and never changes.
 */
export class FolderSink implements Sink {
  #claimed = false;

  private constructor(
    private readonly job: Job,
    private readonly folder: string,
    private readonly query: string,
    private readonly signal: AbortSignal,
  ) {}

  static async open(job: Job, folder: string, { id, batch: next }: Commit, signal: AbortSignal): Promise<FolderSink> {
    const { format, options } = job.sink as FileSink;
    if (formatOfName(folder))
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `A stream writes a folder of parts, but ${folder} is the name of a file.`,
      );
    await mkdir(folder, { recursive: true });
    const sink = new FolderSink(job, folder, id, signal);
    const names = await sink.#ownNames();
    for (const name of names) {
      const { batch = -1 } = PART.exec(basename(name))?.groups ?? {};
      if (Number(batch) >= next)
        throw clash(folder, job, `holds batch ${Number(batch)}, so it is newer than the checkpoint`);
    }
    requireSameLayout(
      folder,
      names.filter((name) => roleOf(name) === "part"),
      format,
      options.partitionBy ?? [],
    );
    for (const staged of names.map((name) => STAGING.exec(name)?.groups)) {
      if (!staged) continue;
      const batch = Number(staged.batch);
      await (batch < next ? sink.publish(batch) : sink.#discard(batch));
    }
    return sink;
  }

  async write(batch: number, chunks: AsyncIterable<Chunk>): Promise<void> {
    const staging = this.#staging(batch);
    const input = chunks[Symbol.asyncIterator]();
    let parts = 0;
    const stage = async (
      layout: Layout,
      rows: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>,
    ): Promise<void> => {
      const { format, options } = this.job.sinkFor(layout) as FileSink;
      const path = join(staging, ".raw");
      if (!this.#claimed) await this.#claim(staging);
      await this.job.backend.write(importing(layout, rows), { format, path, options }, { signal: this.signal });
      for (const { name } of await localStore.list(path)) {
        if (roleOf(name) !== "part") continue;
        const part = `part-${String(batch).padStart(9, "0")}-${parts++}-stream-${this.query}${/\.[^/]*$/.exec(name)?.[0]}`;
        await move(join(path, name), join(staging, dirname(name), part));
      }
      await rm(path, { recursive: true });
    };
    try {
      let next = await input.next();
      // An empty first part lets readers open the folder, and find its columns.
      if (next.done && batch === 0 && this.job.layout) await stage(this.job.layout, []);
      while (!next.done) {
        const { layout } = next.value;
        const sameTypeRows = async function* (): AsyncGenerator<readonly unknown[]> {
          for (
            ;
            !next.done && sameType(structType(next.value.layout.fields), structType(layout.fields));
            next = await input.next()
          )
            yield next.value.rows;
        };
        await stage(layout, sameTypeRows());
      }
      if (parts > 0) await syncFolder(this.folder);
    } catch (error) {
      await this.#discard(batch);
      throw error;
    } finally {
      await input.return?.();
    }
  }

  async publish(batch: number): Promise<void> {
    const staging = this.#staging(batch);
    for (const { name } of await localStore.list(staging)) await move(join(staging, name), join(this.folder, name));
    await this.#discard(batch);
  }

  /** Two queries may have opened the folder while it was empty. Each creates its staging folder before it lists, so one sees the other. */
  async #claim(staging: string): Promise<void> {
    await mkdir(staging, { recursive: true }).catch(throwStorageError);
    await this.#ownNames();
    this.#claimed = true;
  }

  /** Lists the folder, and throws if another stream writes there. */
  async #ownNames(): Promise<string[]> {
    const names = (await localStore.list(this.folder)).map(({ name }) => name);
    for (const name of names) {
      const { query = this.query } = (PART.exec(basename(name)) ?? STAGING.exec(name))?.groups ?? {};
      if (query !== this.query || name === "_spark_metadata/")
        throw clash(this.folder, this.job, "holds the output of a stream with another checkpoint");
    }
    return names;
  }

  #discard(batch: number): Promise<void> {
    return rm(this.#staging(batch), { recursive: true, force: true });
  }

  #staging(batch: number): string {
    return join(this.folder, `.stream-${this.query}-${batch}`);
  }
}

async function move(from: string, to: string): Promise<void> {
  const first = await mkdir(dirname(to), { recursive: true });
  await rename(from, to);
  await syncFolder(dirname(to));
  for (let made = dirname(to); first && made.length >= first.length; made = dirname(made))
    await syncFolder(dirname(made));
}

function importing(
  { fields, scalar }: Layout,
  chunks: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>,
): Plan {
  const origin: Plan = { kind: "local", fields, scalar, rows: [] };
  let taken = false;
  async function* batches(): AsyncGenerator<readonly unknown[]> {
    // The rows change the dedupe's state as they pass, so a second pass would silently find none.
    if (taken) throw new RowcastError("ENGINE_FAILED", "A batch's rows were asked for twice. Start the query again.");
    taken = true;
    yield* chunks;
  }
  return { kind: "imported", fields, scalar, engine: "stream", origin, batches };
}

function clash(folder: string, { checkpoint }: Job, fact: string): RowcastError {
  return checkpointMismatch(
    folder,
    `The folder ${folder} ${fact}. Going on from ${checkpoint} would write rows twice: use the checkpoint that goes with the folder, or start anew with another of each.`,
  );
}
