import type { Vector } from "@duckdb/node-bindings";
import type { Raw } from "../driver.js";
import { MAX_INLINE_BYTES, WORD } from "./memory.js";

/** A gap shorter than a page between two strings lies in mapped memory, so one view may span both. */
const PAGE = 4096;
const MAX_SPAN = 2 ** 28;

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Reads strings or blobs. `valid` has a bit for each row that is not null. */
export function readBytes(raw: Raw, vector: Vector, count: number, valid: Uint8Array | null, text: boolean): unknown[] {
  const data = bufferOf(raw.vector_get_data(vector, count * 16));
  const words = new Uint32Array(data.buffer, data.byteOffset, count * 4);
  const values = new Array<unknown>(count);
  const cut = (from: Buffer, start: number, end: number): unknown =>
    text ? from.toString("utf8", start, end) : new Uint8Array(from.subarray(start, end));
  // One call into the runtime serves all short ASCII strings, and one view all long ones that lie together.
  const inline = text ? data.toString("latin1") : "";
  const address = (row: number): number => words[row * 4 + 3] * WORD + words[row * 4 + 2];
  const span: number[] = [];
  let [start, end] = [0, 0];
  const readSpan = (): void => {
    if (span.length === 0) return;
    const view = bufferOf(
      raw.get_data_from_pointer(data.buffer as ArrayBuffer, data.byteOffset + span[0] * 16 + 8, end - start),
    );
    for (const row of span) values[row] = cut(view, address(row) - start, address(row) - start + words[row * 4]);
    span.length = 0;
  };
  for (let row = 0, at = 0; row < count; row++, at += 4) {
    const length = words[at];
    if (valid !== null && (valid[row >> 3] & (1 << (row & 7))) === 0) values[row] = null;
    else if (length <= MAX_INLINE_BYTES) {
      const ascii = text && ((words[at + 1] | words[at + 2] | words[at + 3]) & 0x80808080) === 0;
      const first = at * 4 + 4;
      values[row] = ascii ? inline.substring(first, first + length) : cut(data, first, first + length);
    } else {
      const pointer = address(row);
      // A tagged pointer is too big for a number to hold exactly.
      if (pointer < start || pointer >= end + PAGE || end - start > MAX_SPAN || pointer > Number.MAX_SAFE_INTEGER)
        readSpan();
      if (span.push(row) === 1) start = end = pointer;
      end = Math.max(end, pointer + length);
    }
  }
  readSpan();
  return values;
}

/** Writes strings or blobs, and gives about how many bytes they take. */
export function writeBytes(raw: Raw, vector: Vector, values: readonly unknown[]): number {
  const words = new Uint32Array(values.length * 4);
  const bytes = new Uint8Array(words.buffer);
  const assigned: number[] = [];
  const repeats: number[] = [];
  let size = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row] as string | Uint8Array | null;
    if (value === null) continue;
    size += value.length;
    if (row > 0 && value === values[row - 1]) repeats.push(row);
    else if (typeof value !== "string" || !writeInline(value, bytes, row * 16)) {
      if (typeof value === "string") raw.vector_assign_string_element(vector, row, value);
      else raw.vector_assign_string_element_len(vector, row, value);
      assigned.push(row);
    }
  }
  if (assigned.length > 0) {
    const data = raw.vector_get_data(vector, bytes.length);
    const filled = new Uint32Array(data.buffer, data.byteOffset, words.length);
    for (const row of assigned) for (let at = row * 4; at < row * 4 + 4; at++) words[at] = filled[at];
  }
  for (const row of repeats) for (let at = row * 4; at < row * 4 + 4; at++) words[at] = words[at - 4];
  raw.copy_data_to_vector(vector, 0, words.buffer, 0, bytes.length);
  return size;
}

function writeInline(text: string, bytes: Uint8Array, at: number): boolean {
  const { length } = text;
  if (length > MAX_INLINE_BYTES) return false;
  let seen = 0;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    seen |= unit;
    bytes[at + 4 + i] = unit;
  }
  bytes[at] = length;
  return seen < 0x80;
}
