import { invalidArgument } from "../../plan/arguments.js";

/** The rows as an iterable that gives the same ones every time. Only a one-shot iterator is remembered. */
export function repeatable(rows: unknown): Iterable<unknown> {
  if (Array.isArray(rows)) return rows;
  if (typeof rows !== "object" || rows === null || !(Symbol.iterator in rows))
    throw invalidArgument("The rows", "an array or another synchronous iterable", rows);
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
