import type { DataChunk, Vector } from "@duckdb/node-bindings";
import { memoized } from "../../../functions/memoize.js";
import {
  type DataType,
  type DecimalType,
  type Field,
  type Layout,
  NULL,
  type UntypedKind,
} from "../../../schema/data-type.js";
import { unscaledOf } from "../../../schema/decimal.js";
import { dateToDays, subMillisOf, toMicros } from "../../../schema/time.js";
import { entryType } from "../../sql/keys.js";
import type { Raw } from "../driver.js";
import { CACHED_DATES, decimalBytes, WORD } from "./memory.js";
import { splitter } from "./records.js";
import { writeBytes } from "./text.js";

/** Fills a vector with checked values, and gives about how many bytes they take. */
export type Writer = (vector: Vector, values: readonly unknown[]) => number;

const daysOf = memoized(dateToDays, CACHED_DATES);

/** Fills a chunk with checked rows, and gives about how many bytes they take. */
export function encoder(raw: Raw, { fields, scalar }: Layout): (chunk: DataChunk, rows: readonly unknown[]) => number {
  const write = recordWriter(raw, fields, scalar ? (rows) => [rows] : undefined);
  return (chunk, rows) => {
    raw.data_chunk_set_size(chunk, rows.length);
    return write((i) => raw.data_chunk_get_vector(chunk, i), rows);
  };
}

function recordWriter(
  raw: Raw,
  fields: readonly Field[],
  split: (rows: readonly unknown[]) => (readonly unknown[])[] = splitter(fields),
): (vectorAt: (position: number) => Vector, rows: readonly unknown[]) => number {
  // Where there are no fields, one column of nulls stands in.
  if (fields.length === 0) return (vectorAt, rows) => writer(raw, NULL)(vectorAt(0), new Array(rows.length).fill(null));
  const writers = fields.map(({ type }) => writer(raw, type));
  return (vectorAt, rows) => split(rows).reduce((size, column, i) => size + writers[i](vectorAt(i), column), 0);
}

export function writer(raw: Raw, type: DataType): Writer {
  const write = presentWriter(raw, type);
  return (vector, values) => {
    if (values.length === 0) return 0;
    if (values.includes(null)) {
      const valid = new Uint8Array(Math.ceil(values.length / 64) * 8).fill(0xff);
      for (let row = 0; row < values.length; row++) if (values[row] === null) valid[row >> 3] &= ~(1 << (row & 7));
      raw.vector_ensure_validity_writable(vector);
      raw.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.length);
    }
    return write(vector, values) + values.length * 8;
  };
}

function presentWriter(raw: Raw, type: DataType): Writer {
  const fixed =
    <Value>(encode: (values: readonly (Value | null)[]) => ArrayBufferView<ArrayBuffer>): Writer =>
    (vector, values) => {
      const data = encode(values as (Value | null)[]);
      raw.copy_data_to_vector(vector, 0, data.buffer, 0, data.byteLength);
      return 0;
    };
  switch (type.kind) {
    case "boolean":
      return fixed<boolean>((values) => new Uint8Array(values as unknown as number[]));
    case "int":
      return fixed(ints);
    case "double":
    case "number":
      return fixed(doubles);
    case "long":
      return fixed(longs);
    case "bigint":
      return fixed<bigint>((values) => BigInt64Array.from(values, (value) => value ?? 0n));
    case "date":
      return fixed<string>((values) => ints(values.map((value) => (value === null ? 0 : daysOf(value)))));
    case "timestamp":
      return fixed(timestamps);
    case "decimal":
      return fixed<string>((values) => decimals(values, type));
    case "string":
    case "binary":
      return (vector, values) => writeBytes(raw, vector, values);
    case "array":
    case "map": {
      const write = writer(raw, type.kind === "map" ? entryType(type.key, type.value) : type.element);
      return (vector, values) => {
        const words = new Uint32Array(values.length * 4);
        const items: unknown[] = [];
        values.forEach((list, row) => {
          words[row * 4] = items.length;
          if (list instanceof Map) for (const [key, value] of list) items.push({ key, value });
          else if (list !== null) for (const item of list as unknown[]) items.push(item);
          words[row * 4 + 2] = items.length - words[row * 4];
        });
        raw.copy_data_to_vector(vector, 0, words.buffer, 0, words.byteLength);
        raw.list_vector_reserve(vector, items.length);
        raw.list_vector_set_size(vector, items.length);
        return write(raw.list_vector_get_child(vector), items);
      };
    }
    case "struct": {
      const writeAll = recordWriter(raw, type.fields);
      return (vector, values) => writeAll((i) => raw.struct_vector_get_child(vector, i), values);
    }
    default:
      type.kind satisfies UntypedKind;
      return () => 0;
  }
}

function ints(values: readonly (number | null)[]): Int32Array<ArrayBuffer> {
  const data = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) data[row] = values[row] ?? 0;
  return data;
}

function doubles(values: readonly (number | null)[]): Float64Array<ArrayBuffer> {
  const data = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) data[row] = values[row] ?? 0;
  return data;
}

function setLong(words: Int32Array, row: number, value: number): void {
  const high = Math.floor(value / WORD);
  words[row * 2] = value - high * WORD;
  words[row * 2 + 1] = high;
}

function longs(values: readonly (number | null)[]): Int32Array<ArrayBuffer> {
  const words = new Int32Array(values.length * 2);
  for (let row = 0; row < values.length; row++) setLong(words, row, values[row] ?? 0);
  return words;
}

function timestamps(values: readonly (Date | null)[]): Int32Array<ArrayBuffer> {
  const words = new Int32Array(values.length * 2);
  for (let row = 0; row < values.length; row++) {
    const date = values[row];
    if (date === null) continue;
    const micros = date.getTime() * 1000 + subMillisOf(date);
    if (Math.abs(micros) < 2 ** 52) setLong(words, row, micros);
    else new BigInt64Array(words.buffer)[row] = toMicros(date);
  }
  return words;
}

function decimals(values: readonly (string | null)[], type: DecimalType): DataView<ArrayBuffer> {
  const size = decimalBytes(type);
  const data = new DataView(new ArrayBuffer(values.length * size));
  values.forEach((value, row) => {
    const unscaled = value === null ? 0n : unscaledOf(value);
    if (size === 2) data.setInt16(row * size, Number(unscaled), true);
    else if (size === 4) data.setInt32(row * size, Number(unscaled), true);
    else data.setBigInt64(row * size, unscaled, true);
    if (size === 16) data.setBigInt64(row * size + 8, unscaled >> 64n, true);
  });
  return data;
}
