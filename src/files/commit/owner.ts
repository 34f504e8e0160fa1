import { createHash, randomBytes } from "node:crypto";
import { hostname } from "node:os";

/** Starts the name of everything that a write keeps beside its output. Spark and rowcast both skip such names. */
export const WORK_PREFIX = ".rowcast-";

const OWNER = /^([\da-f]{8})-(\d+)-(\d+)-[\da-f]{8}$/;
/** Work whose owner cannot be asked, as it is on another machine, counts as abandoned after this long. */
const ABANDONED_MILLIS = 24 * 60 * 60 * 1000;
/** Threads of one process work out its start a little differently. */
const START_SLACK_MILLIS = 100;

const host = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const started = Math.round(Date.now() - process.uptime() * 1000);

/** A name for one write, from which another can tell whether its process still runs. */
export function newOwner(): string {
  return `${host()}-${process.pid}-${started}-${randomBytes(4).toString("hex")}`;
}

/** Writes of this process that failed and could not clear up. */
export const abandoned = new Set<string>();

/** Whether the write is known to have ended. */
export function isDead(owner: string): boolean {
  if (abandoned.has(owner)) return true;
  const [, machine, pid, start] = OWNER.exec(owner) ?? [];
  if (machine !== host()) return false;
  // In a container every run has the same process id.
  if (Number(pid) === process.pid) return Math.abs(Number(start) - started) > START_SLACK_MILLIS;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Whether an entry of a folder is the work of a write that will not finish it. */
export function isLeftOver(name: string, modified: number): boolean {
  const owner = name.startsWith(WORK_PREFIX) ? name.slice(WORK_PREFIX.length).replace(/\/$/, "") : "";
  return (
    OWNER.test(owner) && (isDead(owner) || (!owner.startsWith(host()) && Date.now() - modified > ABANDONED_MILLIS))
  );
}
