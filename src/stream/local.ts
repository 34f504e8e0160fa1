import { relative, resolve, sep } from "node:path";
import type { QueryControl, StartedQuery } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import { Batches } from "./batches.js";
import { Checkpoint } from "./checkpoint/checkpoint.js";
import { throwStorageError } from "./checkpoint/disk.js";
import { columnsOf, keyColumnsOf, requireSameColumns } from "./checkpoint/identity.js";
import type { Sink, Source } from "./connector.js";
import { identityOf, sinkConnector, sourceConnector } from "./connectors.js";
import type { Job } from "./job.js";
import { LineFile } from "./line-file.js";

const ADDRESS = /^[a-z][a-z\d]+:\/\//i;

/** Opens a stream's checkpoint, source and sink in this process. */
export async function startLocal(job: Job, control: QueryControl): Promise<StartedQuery> {
  requireSeparatePaths(job);
  const folder = resolve(job.checkpoint);
  // With the relative path, a checkpoint can be moved together with its folders.
  const locate = (path: string): string[] =>
    ADDRESS.test(path) ? [path.replace(/\/+$/, "")] : [resolve(path), relative(folder, path).replaceAll(sep, "/")];
  const checkpoint = await Checkpoint.open(folder, identityOf(job, locate)).catch(throwStorageError);
  let source: Source | undefined;
  let sink: Sink | undefined;
  const close = (): Promise<void> => {
    source?.close?.();
    sink?.close?.();
    return checkpoint.close();
  };
  try {
    const { columns: stored, position } = checkpoint.commit;
    const columns = job.layout ? requireSameColumns(folder, stored, columnsOf(job.layout.fields)) : stored;
    const { keyColumns: storedKeys } = checkpoint.commit;
    const keyColumns = job.layout
      ? requireSameColumns(folder, storedKeys ?? null, await keyColumnsOf(job), "keys")
      : storedKeys;
    const context = { job, checkpoint, control };
    await checkpoint.loadKeys(job.resetWatermark);
    sink = await sinkConnector(job.sink).open(job.sink, context);
    source = await sourceConnector(job.source).open(job.source, context);
    await source.refresh();
    if (position === null || stored === null || (keyColumns && !storedKeys))
      await checkpoint.update({ position: position ?? source.start(), columns, keyColumns });
  } catch (error) {
    await close();
    return throwStorageError(error);
  }
  const [rejects, late] = [job.source.rejects, job.late].map((path) =>
    path === undefined ? undefined : new LineFile(resolve(path)),
  );
  const batches = new Batches(job, { checkpoint, source, sink, rejects, late }, control);
  return { run: () => batches.run().finally(close) };
}

/** A stream must not read what it writes, nor leave its own files where readers of its output would find them. */
function requireSeparatePaths({ source, sink, checkpoint, late }: Job): void {
  const output = sinkConnector(sink).folder(sink);
  const written = Object.entries({
    checkpoint,
    "output folder": output,
    "rejects file": source.rejects,
    "late file": late,
  });
  const read = Object.entries({ "source folder": sourceConnector(source).folder(source), "output folder": output });
  for (const [name, path] of written) {
    if (path === undefined) continue;
    if (ADDRESS.test(path))
      throw new RowcastError(
        "UNSUPPORTED",
        `The ${name} of a stream in this process must be on a local disk, not ${path}. Spark can write there.`,
      );
    for (const [outer, folder] of read) {
      // A name that starts with a dot or an underscore is hidden from readers; so is "..", in effect.
      if (
        folder === undefined ||
        outer === name ||
        relative(folder, path)
          .split(sep)
          .some((part) => /^[._]|:$/.test(part))
      )
        continue;
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `The ${name} ${path} lies in the ${outer} ${folder}. Move it out, or start its name with "_".`,
      );
    }
  }
}
