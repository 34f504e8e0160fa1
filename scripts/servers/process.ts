import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const LOOPBACK = "127.0.0.1";
const START_LIMIT_MS = 300_000;

/** A server on loopback that this process started. Its data survives `kill` and `restart`, but not `stop`. */
export interface Server {
  readonly port: number;
  /** The file that holds the server's output. */
  readonly log: string;
  /** Ends the server at once, as a crash would. */
  kill(): Promise<void>;
  /** Starts it again on the same port, killing it first if it still runs. */
  restart(): Promise<void>;
  /** Ends it and removes its folder. */
  stop(): Promise<void>;
}

export interface Launch {
  readonly name: string;
  readonly folder: string;
  readonly port: number;
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: Record<string, string | undefined>;
  /** The user to run as, for a server that refuses root. */
  readonly user?: { uid: number; gid: number };
}

export function serverFolder(name: string): string {
  return mkdtempSync(join(tmpdir(), `rowcast-${name}-`));
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK);
    socket.once("error", () => resolve(false));
    socket.once("connect", () => {
      socket.destroy();
      resolve(true);
    });
  });
}

function isRunning(child: ChildProcess): boolean {
  return child.pid !== undefined && child.exitCode === null && child.signalCode === null;
}

/** Kills the child's whole process group: a Spark master has executors, and they have Node workers. */
function killGroup(child: ChildProcess): void {
  if (isRunning(child)) process.kill(-(child.pid as number), "SIGKILL");
}

const children = new Set<ChildProcess>();
process.once("exit", () => children.forEach(killGroup));

/** Starts a server and resolves once it accepts connections. It never outlives this process's normal exit. */
export async function launch({ name, folder, port, command, args, env, user }: Launch): Promise<Server> {
  const log = join(folder, `${name}.log`);
  let child: ChildProcess;

  async function kill(): Promise<void> {
    children.delete(child);
    if (!isRunning(child)) return;
    killGroup(child);
    await once(child, "exit");
  }

  async function start(): Promise<void> {
    if (await isListening(port)) throw new Error(`Cannot start ${name}: port ${port} is in use.`);
    const output = openSync(log, "a");
    child = spawn(command, args, {
      cwd: folder,
      env: { ...process.env, ...env },
      ...user,
      detached: true,
      stdio: ["ignore", output, output],
    });
    closeSync(output);
    await once(child, "spawn");
    children.add(child);
    const deadline = Date.now() + START_LIMIT_MS;
    while (!(await isListening(port))) {
      if (!isRunning(child) || Date.now() > deadline) {
        await kill();
        throw new Error(`${name} did not start:\n${readFileSync(log, "utf8").slice(-4000)}`);
      }
      await sleep(200);
    }
  }

  await start();
  return {
    port,
    log,
    kill,
    restart: () => kill().then(start),
    stop: () => kill().then(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 })),
  };
}
