import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Key, KeyChanges } from "../state/key-set.js";
import { damaged, sha256, unlessMissing, withSyncedFile } from "./disk.js";

export const LOG_NAME = /^keys-\d+-\d+\.jsonl$/;
const KEYS_PER_LINE = 20_000;
const MIN_FILE_BYTES = 1 << 16;
const MAX_FILE_BYTES = 1 << 28;
const NEWLINE = 10;

/**
 * One append-only file of keys, as the commit records it. Bytes past `bytes` are from a batch that did not finish.
 * Each line is `{ keys, steps? }`; the running sum of `steps` is the time at which each key expires.
 */
export interface LogFile {
  readonly name: string;
  /** Which set of keys the file belongs to. */
  readonly set: string;
  readonly bytes: number;
  /** Chained: the hash of the previous value and the next line. */
  readonly sha256: string;
  /** When its last key expires, or null if its keys never do. */
  readonly until: number | null;
}

interface Line {
  readonly keys: readonly Key[];
  readonly steps?: readonly number[];
}

/**
 * Appends the keys that a batch added, and gives the files that the next commit must list. Nothing is rewritten:
 * keys are logged in about the order in which they expire, so a whole file is dropped once the watermark passes it.
 */
export async function appendKeys(
  folder: string,
  logs: readonly LogFile[],
  changes: ReadonlyMap<string, KeyChanges>,
  { batch, watermark }: { batch: number; watermark: number },
): Promise<LogFile[]> {
  const files = logs.filter(({ until }) => until === null || until > watermark);
  const writes = new Map<string, { at: number; lines: Buffer[] }>();
  for (const [set, added] of changes) {
    for (const { line, until } of linesOf(added, watermark)) {
      const siblings = files.filter((file) => file.set === set && (file.until === null) === (until === null));
      // Files grow with the state, so that there are few of them and they hold few expired keys.
      const full = Math.max(MIN_FILE_BYTES, siblings.reduce((sum, file) => sum + file.bytes, 0) / 8);
      let file = siblings.at(-1);
      if (!file || file.bytes >= Math.min(full, MAX_FILE_BYTES)) {
        file = { name: `keys-${batch}-${writes.size}.jsonl`, set, bytes: 0, sha256: "", until };
        files.push(file);
      }
      const bytes = Buffer.from(`${JSON.stringify(line)}\n`);
      if (!writes.has(file.name)) writes.set(file.name, { at: file.bytes, lines: [] });
      writes.get(file.name)?.lines.push(bytes);
      files[files.indexOf(file)] = {
        ...file,
        bytes: file.bytes + bytes.length,
        sha256: sha256(file.sha256, bytes),
        until: until === null ? null : Math.max(until, file.until ?? until),
      };
    }
  }
  for (const [name, { at, lines }] of writes) {
    await withSyncedFile(join(folder, name), at === 0 ? "w" : "r+", async (file) => {
      await file.truncate(at);
      let position = at;
      for (const line of lines) {
        for (let done = 0; done < line.length; )
          done += (await file.write(line, done, undefined, position + done)).bytesWritten;
        position += line.length;
      }
    });
  }
  return files;
}

function* linesOf(added: KeyChanges, watermark: number): Generator<{ line: Line; until: number | null }> {
  for (let start = 0; start < added.lasting.length; start += KEYS_PER_LINE)
    yield { line: { keys: added.lasting.slice(start, start + KEYS_PER_LINE) }, until: null };
  for (let i = 0; i < added.expiring.length; ) {
    const line = { keys: [] as Key[], steps: [] as number[] };
    let [previous, until] = [0, watermark];
    for (; i < added.expiring.length && line.keys.length < KEYS_PER_LINE; i++) {
      const expiry = added.expiries[i];
      if (expiry <= watermark) continue;
      line.keys.push(added.expiring[i]);
      line.steps.push(expiry - previous);
      previous = expiry;
      until = Math.max(until, expiry);
    }
    if (line.keys.length > 0) yield { line, until };
  }
}

/** Checks a file against the commit, and gives each of its keys with its expiry. */
export async function readKeys(folder: string, log: LogFile, add: (key: Key, expiry: number) => void): Promise<void> {
  const path = join(folder, log.name);
  const bytes = await unlessMissing(readFile(path));
  if (!bytes) throw damaged(path, "is missing");
  if (bytes.length < log.bytes) throw damaged(path, `has ${bytes.length} of its ${log.bytes} bytes`);
  const lines: Buffer[] = [];
  for (let start = 0; start < log.bytes; ) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
    start = end;
  }
  if (lines.reduce((hash, line) => sha256(hash, line), "") !== log.sha256)
    throw damaged(path, "does not match its checksum");
  for (const line of lines) {
    const { keys, steps }: Line = JSON.parse(line.toString());
    let expiry = steps ? 0 : Number.POSITIVE_INFINITY;
    for (let i = 0; i < keys.length; i++) {
      expiry += steps?.[i] ?? 0;
      add(keys[i], expiry);
    }
  }
}

/** Deletes the key files that the commit does not list: the expired, and those of a batch that did not finish. */
export async function removeUnlistedLogs(folder: string, logs: readonly LogFile[]): Promise<void> {
  for (const name of await readdir(folder))
    if (LOG_NAME.test(name) && !logs.some((log) => log.name === name)) await rm(join(folder, name), { force: true });
}
