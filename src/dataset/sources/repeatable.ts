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
      if (opened.has(source)) throw alreadyRead();
      const stream = streamIterator(source);
      const iterator = stream ?? source[Symbol.asyncIterator]();
      if (opened.has(iterator)) throw alreadyRead();
      // A stream gives a new iterator each time, but over the same one-shot rows.
      opened.add(stream ? source : iterator);
      return iterator;
    },
  });
}

/** A Node or web stream's own iterator cannot close it before its first row, or while it waits for the next. */
function streamIterator(source: AsyncIterable<unknown>): AsyncIterator<unknown> | undefined {
  const done = { done: true, value: undefined } as const;
  if ("getReader" in source) {
    const reader = (source as unknown as ReadableStream<unknown>).getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      return: () => reader.cancel().then(() => done),
    };
  }
  if (!("pipe" in source)) return undefined;
  const iterator = source[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    async return() {
      (source as { destroy?(): void }).destroy?.();
      await iterator.return?.();
      return done;
    },
  };
}

const opened = new WeakSet<object>();

function alreadyRead(): RowcastError {
  return new RowcastError(
    "INVALID_ARGUMENT",
    "These rows can be read only once, and an earlier action has read them. Pass a function that gives them anew, or cache() the dataset.",
  );
}

/** The rows that a function gave as a promise, or as a synchronous iterable. */
function awaited(given: unknown): AsyncIterator<unknown> {
  const opening = Promise.resolve(given).then((rows): Iterator<unknown> | AsyncIterator<unknown> => {
    if (typeof rows !== "object" || rows === null || !(Symbol.iterator in rows || Symbol.asyncIterator in rows))
      throw invalidArgument("What the function gives as rows", "an iterable or an async iterable", rows);
    if (!(Symbol.iterator in rows)) return opener(rows)()[Symbol.asyncIterator]();
    const iterator = (rows as Iterable<unknown>)[Symbol.iterator]();
    if (opened.has(iterator)) throw alreadyRead();
    opened.add(iterator);
    return iterator;
  });
  // The failure is reported by `next`, which an action that ends early never calls.
  const settled = opening.catch(() => undefined);
  return {
    next: () => opening.then((iterator) => iterator.next()),
    return: async () => (await (await settled)?.return?.()) ?? { done: true, value: undefined },
  };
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
