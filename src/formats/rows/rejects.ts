import { appendFile, mkdir, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import type { ScanNode } from "../../plan/nodes.js";
import { type BadRow, rejectOf } from "./fault.js";
import { isListed } from "./listed-source.js";
import type { Reading } from "./reading.js";

type Sink = NonNullable<Reading["reject"]>;

/** What one action has reported so far. */
interface Log {
  readonly files: Map<string, Promise<Sink>>;
  /** For each source, and each schema that it is read with, the number of bad rows. */
  readonly counts: WeakMap<object, Map<string, number>>;
}

const logs = new WeakMap<object, Log>();

/** The line that the `rejects` file gets for a bad row. */
export function rejectLine(row: BadRow): string {
  return `${JSON.stringify(rejectOf(row), (_, value) => (typeof value === "bigint" ? String(value) : value))}\n`;
}

/**
 * Where the bad rows of one pass over a source go. An action may make several passes, to sample or after a restart:
 * each row is reported by the first pass that reaches it. Sources may share a file.
 */
export async function openRejects(
  { source, fields }: Pick<ScanNode, "source" | "fields">,
  inputs: readonly DataFile[],
  run: { readonly action?: object | undefined },
): Promise<Reading["reject"]> {
  const action = run.action ?? run;
  const log: Log = logs.get(action) ?? { files: new Map(), counts: new WeakMap() };
  logs.set(action, log);
  const { rejects } = source.options;
  let sink = isListed(source) ? source.reject : undefined;
  if (!sink && typeof rejects === "string") {
    await requireNotInput(rejects, inputs);
    if (!log.files.has(resolve(rejects))) log.files.set(resolve(rejects), rejectsFile(rejects));
    sink = await log.files.get(resolve(rejects));
  } else if (!sink && typeof rejects === "function")
    sink = async (rows) => {
      for (const row of rows) await rejects(rejectOf(row));
    };
  if (!sink) return undefined;

  const counts = log.counts.get(source) ?? new Map<string, number>();
  log.counts.set(source, counts);
  const schema = JSON.stringify(fields);
  let seen = 0;
  return (rows) => {
    seen += rows.length;
    const fresh = seen - (counts.get(schema) ?? 0);
    if (fresh <= 0) return;
    counts.set(schema, seen);
    return sink(rows.slice(-fresh));
  };
}

/** Truncates the file, so that it holds only the last action's rejects, and returns a function that appends to it. */
export async function rejectsFile(path: string): Promise<Sink> {
  if (/^[a-z][a-z\d]+:\/\//i.test(path))
    throw new RowcastError("INVALID_ARGUMENT", `The rejects option must be a local file, not ${path}.`);
  const unwritable = (cause: Error): never => {
    const message = `The rejects file ${path} cannot be written: ${cause.message}.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: path, cause });
  };
  const absolute = resolve(path);
  let written = mkdir(dirname(absolute), { recursive: true }).then(() => writeFile(absolute, ""));
  await written.catch(unwritable);
  return (rows) => {
    written = written.then(() => appendFile(absolute, rows.map(rejectLine).join("")));
    return written.catch(unwritable);
  };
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
  for (const { path, stored } of inputs) {
    if (stored !== undefined || (await identity(path)) !== own) continue;
    const message = `The rejects option names ${path}, which is being read. Choose a path outside the input.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { file: path });
  }
}
