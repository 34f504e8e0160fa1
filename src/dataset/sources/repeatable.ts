import { RowcastError } from "../../errors/error.js";
import { invalidArgument } from "../../plan/arguments.js";

/** The rows as an iterable that gives the same ones every time. Only a one-shot iterator is remembered. */
export function repeatable(rows: unknown): Iterable<unknown> {
  if (Array.isArray(rows)) return rows;
  if (typeof rows !== "object" || rows === null || !(Symbol.iterator in rows))
    throw invalidArgument("The rows", "an array, an iterable, an async iterable, or a function that gives one", rows);
  const source = rows as Iterable<unknown>;
  let again: (() => Iterator<unknown>) | undefined;
  return {
    [Symbol.iterator](): Iterator<unknown> {
      if (again) return again();
      const [first, second] = [source[Symbol.iterator](), source[Symbol.iterator]()];
      if (first === second) again = remembering(first);
      else {
        second.return?.();
        again = () => source[Symbol.iterator]();
        return first;
      }
      return again();
    },
  };
}

/** Whether rows must be awaited: an async iterable, or a function that gives the rows for each action. */
export function isAsyncRows(rows: unknown): boolean {
  if (typeof rows === "function") return true;
  return typeof rows === "object" && rows !== null && Symbol.asyncIterator in rows && !(Symbol.iterator in rows);
}

/** Opens asynchronous rows for an action. They are not remembered, so those that can be read once serve one action. */
export function opener(given: unknown): () => AsyncIterable<unknown> {
  return () => ({
    [Symbol.asyncIterator](): AsyncIterator<unknown> {
      const rows: unknown = typeof given === "function" ? given() : given;
      if (!isAsyncRows(rows) || typeof rows === "function") return awaited(rows);
      const source = rows as AsyncIterable<unknown>;
      // A Node or web stream gives a new iterator each time, over the same dwindling rows.
      const isStream = "pipe" in source || "getReader" in source;
      if (opened.has(source)) throw alreadyRead();
      const iterator = source[Symbol.asyncIterator]();
      if (opened.has(iterator)) throw alreadyRead();
      opened.add(isStream ? source : iterator);
      return iterator;
    },
  });
}

const opened = new WeakSet<object>();

function alreadyRead(): RowcastError {
  return new RowcastError(
    "INVALID_ARGUMENT",
    "These rows can be read only once, and an earlier action has read them. Pass a function that gives them anew, or cache() the dataset.",
  );
}

async function* awaited(given: unknown): AsyncGenerator<unknown> {
  const rows: unknown = await given;
  if (typeof rows !== "object" || rows === null || !(Symbol.iterator in rows || Symbol.asyncIterator in rows))
    throw invalidArgument("What the function gives as rows", "an iterable or an async iterable", rows);
  yield* rows as AsyncIterable<unknown>;
}

function remembering(iterator: Iterator<unknown>): () => Iterator<unknown> {
  const seen: unknown[] = [];
  let ended = false;
  // A generator that has thrown is done, which must not pass for the end of its rows.
  let failure: { error: unknown } | undefined;
  const pull = (): boolean => {
    if (failure) throw failure.error;
    try {
      const next = ended ? undefined : iterator.next();
      ended = !next || next.done === true;
      if (!ended) seen.push(next?.value);
      return !ended;
    } catch (error) {
      failure = { error };
      throw error;
    }
  };
  return function* replay() {
    for (let i = 0; i < seen.length || pull(); i++) yield seen[i];
  };
}
