import { randomBytes } from "node:crypto";
import { WORK_PREFIX } from "../store/store.js";
import { isAlive, thisProcess } from "./process.js";

const OWNER = /^(?<machine>[\da-f]{12})-(?<pid>\d+)-(?<birth>\d+)-[\da-f]{8}$/;
/** rowcast 1.0 named a machine by its hostname, which containers share, so its writers cannot be looked up. */
const LEGACY_OWNER = /^[\da-f]{8}-\d+-\d+-[\da-f]{8}$/;
/** Work whose owner cannot be looked up counts as abandoned after this long. */
export const ABANDONED_MILLIS = 24 * 60 * 60 * 1000;

/** Writes of this process that failed, and may have left files behind. */
export const failedWrites = new Set<string>();

/** A unique id for one write. It encodes the process, so that other writers can check whether it is alive. */
export function newOwner(): string {
  const { machine, pid, birth } = thisProcess();
  return `${machine}-${pid}-${birth}-${randomBytes(4).toString("hex")}`;
}

export function isLegacyOwner(owner: string): boolean {
  return LEGACY_OWNER.test(owner);
}

/** Whether a write is still going on, or `undefined` if this process cannot find out. */
export function isRunning(owner: string): boolean | undefined {
  if (failedWrites.has(owner)) return false;
  const { machine, pid, birth } = OWNER.exec(owner)?.groups ?? {};
  return machine === undefined ? undefined : isAlive({ machine, pid, birth });
}

/** The folder that holds all of a write's files, as a listing names it. */
export function workFolder(owner: string): string {
  return `${WORK_PREFIX}${owner}/`;
}

/** Whether an entry of a folder, last changed `age` milliseconds ago, is the work of a write that will not finish. */
export function isAbandoned(name: string, age: number, running: typeof isRunning = isRunning): boolean {
  const owner = name.startsWith(WORK_PREFIX) ? name.slice(WORK_PREFIX.length).replace(/\/$/, "") : "";
  if (!OWNER.test(owner) && !isLegacyOwner(owner)) return false;
  return !(running(owner) ?? age <= ABANDONED_MILLIS);
}
