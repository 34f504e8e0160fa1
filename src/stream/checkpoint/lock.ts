import { randomBytes } from "node:crypto";
import { readdir, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RowcastError } from "../../errors/error.js";
import { isAlive, type ProcessId, thisProcess } from "../../files/commit/process.js";
import { unlessMissing } from "./disk.js";

const HEARTBEAT_MS = 1000;
/** A claim whose process cannot be looked up expires after this long without a heartbeat. */
const LEASE_MS = 15_000;
const ATTEMPTS = 4;
const CLAIM = /^lock\.(?<machine>\w+)\.(?<pid>\d+)\.(?<birth>\w+)\.(?<place>\w+)\.\w+$/;

interface Owner extends ProcessId {
  /** The inode of the locked folder. */
  readonly place: string;
}

export interface Lock {
  /** Throws if another process has taken the lock over. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

/**
 * Locks a folder for one query. Node has no file locks, so each contender creates an empty file named after its
 * process, and only then lists the others: of two that race, at least one sees the other and backs off.
 */
export async function lockFolder(folder: string, checkpoint: string = folder): Promise<Lock> {
  const me = await identify(folder);
  const name = `lock.${me.machine}.${me.pid}.${me.birth}.${me.place}.${randomBytes(4).toString("hex")}`;
  for (let attempt = 1; ; attempt++) {
    let rival = await liveRival(folder, me, name);
    if (!rival) {
      const lock = await claim(join(folder, name), checkpoint);
      rival = await liveRival(folder, me, name);
      if (!rival) return lock;
      await lock.release();
    }
    if (attempt === ATTEMPTS || rival.machine !== me.machine) {
      const where = rival.machine === me.machine ? "" : " of another machine or container";
      throw new RowcastError(
        "CHECKPOINT_LOCKED",
        `The checkpoint ${checkpoint} is in use by a running query, in process ${rival.pid}${where}. Stop that query first.`,
        { file: checkpoint },
      );
    }
    await sleep(10 + Math.random() * 50);
  }
}

async function claim(path: string, checkpoint: string): Promise<Lock> {
  await writeFile(path, "", { flag: "wx" });
  // A failed heartbeat can be ignored here, since `confirm` detects a missing claim.
  const heartbeat = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
  return {
    async confirm() {
      if (await unlessMissing(stat(path))) return;
      throw new RowcastError(
        "CHECKPOINT_LOCKED",
        `This query has lost its lock on the checkpoint ${checkpoint}: another process took it over, or it was deleted.`,
        { file: checkpoint },
      );
    },
    release() {
      clearInterval(heartbeat);
      return rm(path, { force: true });
    },
  };
}

/** Finds another live process's claim, and removes the claims of dead ones. */
async function liveRival(folder: string, me: Owner, own: string): Promise<Owner | undefined> {
  for (const name of await readdir(folder)) {
    const owner = CLAIM.exec(name)?.groups as Owner | undefined;
    if (!owner || name === own) continue;
    // A claim made for another folder was copied here along with a checkpoint.
    const copied = owner.machine === me.machine && owner.place !== me.place;
    if (!copied && (isAlive(owner) ?? (await isTouched(join(folder, name))))) return owner;
    await rm(join(folder, name), { force: true });
  }
  return undefined;
}

async function isTouched(path: string): Promise<boolean> {
  const touched = async (): Promise<number | undefined> => (await unlessMissing(stat(path)))?.mtimeMs;
  const first = await touched();
  if (first === undefined) return false;
  // Clocks differ between machines, so a claim that looks old is still watched for a few beats.
  const patience = Math.min(LEASE_MS, Math.max(3 * HEARTBEAT_MS, first + LEASE_MS - Date.now()));
  for (let waited = 0; waited < patience; waited += 100) {
    await sleep(100);
    const now = await touched();
    if (now !== first) return now !== undefined;
  }
  return false;
}

async function identify(folder: string): Promise<Owner> {
  const { ino } = await stat(folder, { bigint: true });
  return { ...thisProcess(), place: String(ino) };
}
