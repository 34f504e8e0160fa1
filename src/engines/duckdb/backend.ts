import { RowcastError } from "../../errors/error.js";
import type { Plan } from "../../plan/nodes.js";
import type { Backend, Run } from "../backend.js";
import { prepareWrite } from "../commit-request.js";
import { Action } from "./action.js";
import type { Batches } from "./batches.js";
import { Database } from "./database.js";
import { Explainer } from "./explain.js";
import { closedError } from "./failures.js";
import { checkOptions, type DuckDBOptions } from "./options.js";
import { ReaderFallback } from "./read/fallback.js";
import { describe } from "./read/index.js";
import { Runner } from "./runner.js";
import { isRepeatable } from "./streaming.js";
import { write } from "./write/index.js";

export async function openBackend(options: DuckDBOptions = {}): Promise<Backend> {
  checkOptions(options);
  const databases = [await Database.open(options)];
  let reopening: Promise<unknown> | undefined;
  const actions = new Set<Action>();
  let closing: Promise<void> | undefined;

  async function begin(run: Run, lowMemory: boolean): Promise<Action> {
    if (databases[0].broken && !closing) {
      // One internal error must not end an engine that lives as long as the process.
      reopening ??= Database.open(options)
        .then((database) => databases.unshift(database))
        .finally(() => {
          reopening = undefined;
        });
      await reopening;
    }
    if (closing) throw closedError();
    const action = new Action(databases[0], run);
    action.lowMemory = lowMemory;
    actions.add(action);
    return action;
  }

  async function end(action: Action): Promise<void> {
    await action.close();
    actions.delete(action);
  }

  async function perform<Result>(run: Run, work: (action: Action) => Promise<Result>): Promise<Result> {
    for (let lowMemory = false; ; ) {
      const action = await begin(run, lowMemory);
      try {
        const result = await work(action);
        await action.succeed();
        return result;
      } catch (error) {
        if (!lowMemory && isOutOfMemory(error)) lowMemory = true;
        else if (!(error instanceof ReaderFallback)) throw error;
      } finally {
        await end(action);
      }
    }
  }

  async function* batches(plan: Plan, run: Run): Batches {
    for (let given = 0, lowMemory = false, again = true; again; ) {
      const action = await begin(run, lowMemory);
      action.repeatable = isRepeatable(plan);
      let failed = false;
      again = false;
      try {
        let seen = 0;
        for await (const batch of new Runner(action, plan).batches()) {
          seen += batch.length;
          if (seen <= given) continue;
          const fresh = seen - given < batch.length ? batch.slice(given - seen) : batch;
          given = seen;
          action.advance(given);
          yield fresh;
        }
      } catch (error) {
        failed = true;
        const retryLowMemory: boolean = !lowMemory && given === 0 && isOutOfMemory(error);
        lowMemory ||= retryLowMemory;
        again = retryLowMemory || error instanceof ReaderFallback;
        if (!again) throw error;
      } finally {
        // A reader that stops early counts as a success.
        await (failed ? end(action) : action.succeed().finally(() => end(action)));
      }
    }
  }

  /** It is never tried again, since the rows can be read only once. */
  const store: Backend["store"] = async (rows, layout, run) => {
    const action = await begin(run, false);
    const { caches } = action.database;
    const token = {};
    try {
      await caches.table(token, (table) => action.load(rows, layout, table));
    } finally {
      await end(action);
    }
    return { token, drop: () => caches.release(token) };
  };

  return {
    name: "duckdb",
    batches,
    store,
    describe: (source, run) => perform(run, (action) => describe(source, action)),
    prepareWrite: (request) => prepareWrite(request),
    write: (plan, request, run) => perform(run, (action) => write(new Runner(action, plan), plan, request, action)),
    explain: (plan, run) => perform(run, (action) => new Explainer(action, plan).explain(plan)),
    close() {
      closing ??= (async () => {
        for (const action of actions) action.stop(closedError());
        await Promise.all([...actions].map(end));
        await reopening?.catch(() => {});
        for (const database of databases) await database.close();
      })();
      return closing;
    },
  };
}

function isOutOfMemory(error: unknown): boolean {
  return error instanceof RowcastError && error.code === "OUT_OF_MEMORY";
}
