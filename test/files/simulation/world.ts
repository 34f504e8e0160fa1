// A simulated network: one store, a clock, and processes that a seeded scheduler runs one request at a time.
import type { Host } from "../../../src/files/commit/lock.js";
import { type Entry, isHidden, type Store, type TextVersion } from "../../../src/files/store/store.js";

export interface Conditions {
  /** Whether a move copies, a listing comes in pages and times are whole seconds, as on S3. */
  readonly s3: boolean;
  /** The longest that a request or an answer takes. */
  readonly latency: number;
  /** The chance at each request of a failure, of a pause longer than a lease, and of a crash. */
  readonly failure: number;
  readonly pause: number;
  readonly crash: number;
}

export interface Process {
  readonly owner: string;
  readonly machine: number;
  faulty: boolean;
  alive: boolean;
}

interface Task {
  readonly at: number;
  readonly process?: Process | undefined;
  run(): void;
}

function attempt(effect: () => unknown): void {
  try {
    effect();
  } catch {
    // Nobody waits for the answer.
  }
}

export class World {
  readonly files = new Map<string, TextVersion>();
  readonly faults = { failure: 0, pause: 0, crash: 0 };
  now = 0;
  /** Called after every change of a file. */
  onWrite: (path: string, text: string) => void = () => {};
  /** Called when a process has removed a file conditionally. */
  onRemove: (process: Process, text: string) => void = () => {};
  #tasks: Task[] = [];
  #processes: Process[] = [];
  #versions = 0;

  constructor(
    private seed: number,
    readonly conditions: Conditions,
  ) {}

  random(): number {
    this.seed = (this.seed + 0x6d2b79f5) | 0;
    const mixed = Math.imul(this.seed ^ (this.seed >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 0) / 2 ** 32;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)];
  }

  spawn(faulty: boolean): Process {
    const machine = this.pick([0, 1]);
    const owner = `${String(machine).repeat(12)}-${this.#processes.length + 1}-1-00000000`;
    const process = { owner, machine, faulty, alive: true };
    this.#processes.push(process);
    return process;
  }

  /** Runs until nothing is left to do. */
  async run(): Promise<void> {
    for (let steps = 0; ; steps++) {
      // A tick that is queued from a promise runs once every pending promise has settled.
      await null;
      await new Promise((resolve) => process.nextTick(resolve));
      if (this.#tasks.length === 0) return;
      if (steps > 200_000) throw new Error("The writers make no progress.");
      const task = this.#tasks.reduce((first, task) => (task.at < first.at ? task : first));
      this.#tasks.splice(this.#tasks.indexOf(task), 1);
      this.now = task.at;
      if (task.process?.alive !== false) task.run();
    }
  }

  hostOf(process: Process): Host {
    return {
      now: () => this.now,
      sleep: (millis, signal) =>
        new Promise((run, reject) => {
          this.#tasks.push({ at: this.now + millis, process, run });
          if (signal) signal.onabort = () => reject(signal.reason);
        }),
      isRunning: (owner) => {
        // Safety must not depend on this answer.
        if (process.faulty && this.random() < 3 * this.conditions.failure) return false;
        const other = this.#processes.find((other) => other.owner === owner);
        return other?.machine === process.machine ? other.alive : undefined;
      },
      giveUp() {},
    };
  }

  /** One request: it takes effect at one moment, and is answered at a later one. */
  request<Result>(process: Process, effect: () => Result, { duration = 0, risk = 1 } = {}): Promise<Result> {
    const happens = (fault: keyof World["faults"]) =>
      process.faulty && this.random() < risk * this.conditions[fault] && ++this.faults[fault] > 0;
    const latency = () => 1 + this.random() ** 4 * this.conditions.latency;
    return new Promise((resolve, reject) => {
      if (happens("pause")) this.#pause(process);
      const failure = happens("failure") && this.pick(["unsent", "unanswered", "late"]);
      const at = Math.max(this.now, this.#pausedUntil.get(process) ?? 0) + latency() + duration;
      const run = () => {
        let answer = () => reject(new Error("The request failed."));
        // A request that timed out may still arrive.
        if (failure === "late") this.#tasks.push({ at: this.now + this.random() * 20_000, run: () => attempt(effect) });
        try {
          const result = failure === "unsent" || failure === "late" ? undefined : effect();
          if (!failure) answer = () => resolve(result as Result);
        } catch (error) {
          answer = () => reject(error);
        }
        if (happens("crash")) process.alive = false;
        this.#tasks.push({ at: this.now + latency(), process, run: answer });
      };
      this.#tasks.push({ at, process, run });
    });
  }

  readonly #pausedUntil = new Map<Process, number>();

  #pause(process: Process): void {
    const until = this.now + 10_000 + this.random() * 60_000;
    this.#pausedUntil.set(process, until);
    this.#tasks = this.#tasks.map((task) =>
      task.process === process ? { ...task, at: task.at + until - this.now } : task,
    );
  }

  put(path: string, text: string): TextVersion {
    const { s3 } = this.conditions;
    const modified = s3 ? Math.floor(this.now / 1000) * 1000 : this.now;
    const file = { text, version: s3 ? text : String(this.#versions++), modified };
    this.files.set(path, file);
    this.onWrite(path, text);
    return file;
  }

  storeOf(process: Process): Store {
    const { files, conditions } = this;
    const request = <Result>(effect: () => Result) => this.request(process, effect);
    const under = (folder: string) => [...files.keys()].filter((path) => path.startsWith(folder)).sort();
    const unused = () => Promise.reject(new Error("The protocol does not use this."));
    return {
      resolve: async (path) => path,
      join: (folder, name) => `${folder}/${name}`,
      parent: (path) => path.slice(0, path.lastIndexOf("/")),
      open: unused,
      publish: unused,
      flush: async () => {},
      stat: (path) =>
        request(() => {
          const file = files.get(path);
          return file && { ...file, size: file.text.length, folder: false };
        }),
      readText: (path) => request(() => files.get(path)?.text),
      readVersion: (path) => request(() => files.get(path)),
      touch: (path) => request(() => void this.put(path, "")),
      // The commit point is one request among hundreds, so it gets more than its share of faults.
      compareAndSet: (path, expected, text) =>
        this.request(
          process,
          () => (files.get(path)?.version === expected?.version ? this.put(path, text) : undefined),
          { risk: expected ? 8 : 1 },
        ),
      compareAndRemove: (path, { version }) =>
        request(() => {
          const file = files.get(path);
          if (file?.version === version && files.delete(path)) this.onRemove(process, file.text);
        }),
      // A listing is no snapshot: other requests run between its pages.
      async list(folder) {
        const entries = new Map<string, Entry>();
        for (let after: string | undefined = ""; after !== undefined; ) {
          const start: string = after;
          after = await request(() => {
            const page = under(`${folder}/`)
              .filter((path) => path > start)
              .slice(0, 3);
            for (const path of page) {
              const parts = path.slice(folder.length + 1).split("/");
              const hidden = parts.slice(0, -1).findIndex(isHidden);
              const name = hidden < 0 ? parts.join("/") : `${parts.slice(0, hidden + 1).join("/")}/`;
              entries.set(name, { name, size: files.get(path)!.text.length, modified: files.get(path)!.modified });
            }
            return page[2];
          });
        }
        return [...entries.values()];
      },
      move: (from, to) =>
        this.request(
          process,
          () => {
            const file = files.get(from);
            if (!file && !files.has(to)) throw new Error(`${from} is missing.`);
            if (file && conditions.s3) this.put(to, file.text);
            else if (file && files.delete(from)) files.set(to, file);
          },
          // Copying a large part can outlast the lease.
          { duration: conditions.s3 && this.random() < 0.05 ? 20_000 : 0 },
        ),
      async remove(folder, names) {
        for (const name of names) {
          const path = `${folder}/${name}`;
          for (const file of name.endsWith("/") ? await request(() => under(path)) : [path])
            await request(() => files.delete(file));
        }
      },
    };
  }
}
