import { relative, resolve, sep } from "node:path";
import type { Control, Started } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import { Batches } from "./batches.js";
import { Checkpoint } from "./checkpoint/checkpoint.js";
import { onDisk } from "./checkpoint/disk.js";
import { columnsOf, identityOf, keyColumnsOf, requireSameColumns } from "./checkpoint/identity.js";
import { deliveringSink } from "./deliver.js";
import { FolderSink } from "./folder/sink.js";
import { FolderReader } from "./folder/source.js";
import type { Job } from "./job.js";
import { KafkaWriter } from "./kafka/sink.js";
import { KafkaReader } from "./kafka/source.js";
import type { Sink, Source } from "./ports.js";
import { Rejects } from "./rejects.js";

const ADDRESS = /^[a-z][a-z\d]+:\/\//i;

/** Opens a stream's checkpoint, source and sink in this process. */
export async function startLocal(job: Job, control: Control): Promise<Started> {
  requireSeparatePaths(job);
  const folder = resolve(job.checkpoint);
  // With the relative path, a checkpoint can be moved together with its folders.
  const placesOf = (path: string): string[] =>
    ADDRESS.test(path) ? [path.replace(/\/+$/, "")] : [resolve(path), relative(folder, path).replaceAll(sep, "/")];
  const checkpoint = await Checkpoint.open(folder, identityOf(job, placesOf)).catch(onDisk);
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
    sink = await openSink(job, checkpoint, control);
    source =
      job.source.kind === "kafka"
        ? await KafkaReader.open(job.source, control)
        : new FolderReader(job.source, job.backend, checkpoint, control.signal);
    await source.look();
    if (position === null || stored === null || (keyColumns && !storedKeys))
      await checkpoint.update({ position: position ?? source.start(), columns, keyColumns });
  } catch (error) {
    await close();
    return onDisk(error);
  }
  const rejects = job.source.rejects === undefined ? undefined : new Rejects(resolve(job.source.rejects));
  const batches = new Batches(job, { checkpoint, source, sink, rejects }, control);
  return { run: () => batches.run().finally(close) };
}

async function openSink(job: Job, checkpoint: Checkpoint, control: Control): Promise<Sink> {
  const { sink } = job;
  if (sink.kind === "files") return FolderSink.open(job, resolve(sink.path), checkpoint.commit, control.signal);
  return sink.kind === "kafka" ? KafkaWriter.open(job, sink, control) : deliveringSink(job, sink);
}

/** A stream must not read what it writes, nor leave its own files where readers of its output would find them. */
function requireSeparatePaths({ source, sink, checkpoint }: Job): void {
  const output = sink.kind === "files" ? sink.path : undefined;
  const written = Object.entries({ checkpoint, "output folder": output, "rejects file": source.rejects });
  const read = Object.entries({
    "source folder": source.kind === "folder" ? source.path : undefined,
    "output folder": output,
  });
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
