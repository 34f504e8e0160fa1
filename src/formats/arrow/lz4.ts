const MAGIC = 0x184d2204;
const FLAGS = { blockChecksum: 16, contentSize: 8, dictionary: 1 };
const STORED = 2 ** 31;
/** LZ4's maximum compression ratio. */
const MAX_RATIO = 255;

/** Unpacks an LZ4 frame, which is what pandas and pyarrow put in Feather files by default. */
export function lz4Frame(input: Uint8Array, size: number): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  if (view.getUint32(0, true) !== MAGIC || size > input.length * MAX_RATIO) throw new Error("Bad LZ4 frame");
  const output = new Uint8Array(size);
  const flags = input[4];
  let from = 7 + (flags & FLAGS.contentSize ? 8 : 0) + (flags & FLAGS.dictionary ? 4 : 0);
  let to = 0;
  const extended = (length: number): number => {
    let total = length;
    for (let more = length === 15; more; more = input[from++] === 255) total += input[from];
    return total;
  };
  const copy = (length: number): void => {
    output.set(input.subarray(from, from + length), to);
    from += length;
    to += length;
  };
  for (let header = view.getUint32(from, true); header !== 0; header = view.getUint32(from, true)) {
    from += 4;
    const end = from + (header % STORED);
    if (header >= STORED) copy(end - from);
    while (from < end) {
      const token = input[from++];
      copy(extended(token >> 4));
      if (from >= end) break;
      const distance = view.getUint16(from, true);
      from += 2;
      const stop = to + extended(token & 15) + 4;
      if (distance === 0 || distance > to || !(stop <= size)) throw new Error("Bad LZ4 block");
      // A match may overlap what it writes.
      for (; to < stop; to++) output[to] = output[to - distance];
    }
    if (flags & FLAGS.blockChecksum) from += 4;
  }
  if (to !== size) throw new Error("Bad LZ4 length");
  return output;
}
