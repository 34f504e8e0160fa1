import { CHECKPOINT, type Guard, MAX_ROWS } from "../segment.js";

const FIRST_ROOM = 32;
/** From this many rows on, the output's final size is extrapolated from the share of the input read so far. */
const TELLING_ROWS = 2048;
const MARGIN = 1.1;
/** V8 makes a longer array a dictionary if it is asked for all at once. */
const MAX_PREALLOCATED = 2 ** 25;

/** Grows an array that is full. Growing it step by step, as `push` does, costs a third of a simple loop. */
export function grown(out: unknown[], progress: number, guard: Guard): unknown[] {
  const { length } = out;
  const expected = length >= TELLING_ROWS && progress > 0 ? (length / progress) * MARGIN : 0;
  if (length >= CHECKPOINT || expected > MAX_ROWS) guard(length);
  const most = length < CHECKPOINT ? CHECKPOINT : MAX_PREALLOCATED;
  const room = Math.floor(Math.min(Math.max(expected, length * 2, FIRST_ROOM), most));
  if (room <= length) return out.concat(new Array(MAX_PREALLOCATED / 2));
  const larger = new Array(room);
  for (let i = 0; i < length; i++) larger[i] = out[i];
  return larger;
}

export function trimmed(out: unknown[], size: number): unknown[] {
  if (size < TELLING_ROWS) return out.slice(0, size);
  out.length = size;
  return out;
}
