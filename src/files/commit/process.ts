import { createHash } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

/** Names a process so that another can look it up. Every part is safe in a file name. */
export interface ProcessId {
  /** The namespace in which `pid` is unique: one boot of one kernel, and one container. A hostname may be shared. */
  readonly machine: string;
  readonly pid: string;
  /** Its start time, which distinguishes it from a later process with the same id. */
  readonly birth: string;
}

const UNKNOWN_BIRTH = "0";

let own: ProcessId | undefined;

export function thisProcess(): ProcessId {
  if (own) return own;
  const boot = attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8")) ?? hostname();
  const namespace = attempt(() => readlinkSync("/proc/self/ns/pid")) ?? "";
  const machine = createHash("sha256").update(boot).update(namespace).digest("hex").slice(0, 12);
  const pid = String(process.pid);
  own = { machine, pid, birth: birthOf(pid) ?? UNKNOWN_BIRTH };
  return own;
}

/** Whether the process runs, or `undefined` if this process cannot find out. */
export function isAlive({ machine, pid, birth }: ProcessId): boolean | undefined {
  if (machine !== thisProcess().machine) return undefined;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const actual = birthOf(pid);
  return actual === undefined || birth === UNKNOWN_BIRTH ? undefined : actual === birth;
}

function birthOf(pid: string): string | undefined {
  // A container may see its host's /proc, where the same id is another process.
  if (attempt(() => readlinkSync("/proc/self")) !== String(process.pid)) return undefined;
  const status = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = status?.slice(status.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? "zombie" : fields?.[19];
}

/** Only Linux has /proc. */
function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
