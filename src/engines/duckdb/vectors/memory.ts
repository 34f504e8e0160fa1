import type { DecimalType } from "../../../schema/data-type.js";

/** The most rows in one data chunk. */
export const CHUNK_ROWS = 2048;
/** A string is four words: its length, then its bytes if there are at most this many, else a prefix and a pointer. */
export const LONGEST_INLINE = 12;
export const WORD = 2 ** 32;

const MOST_REMEMBERED = 50_000;

export function decimalBytes({ precision }: DecimalType): number {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}

/** Remembers the results of a slow conversion whose arguments repeat, as the days of a table do. */
export function remembering<Key, Result>(convert: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    let result = known.get(key);
    if (result === undefined) {
      if (known.size === MOST_REMEMBERED) known.clear();
      result = convert(key);
      known.set(key, result);
    }
    return result;
  };
}
