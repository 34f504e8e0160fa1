import type { DecimalType } from "../../../schema/data-type.js";

/** The most rows in one data chunk. */
export const CHUNK_ROWS = 2048;
/** A string is four words: its length, then its bytes if there are at most this many, else a prefix and a pointer. */
export const MAX_INLINE_BYTES = 12;
export const WORD = 2 ** 32;
/** How many dates are kept in their converted form. */
export const CACHED_DATES = 50_000;

export function decimalBytes({ precision }: DecimalType): number {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}
