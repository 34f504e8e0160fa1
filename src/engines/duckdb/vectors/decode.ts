import type { DataChunk, Vector } from "@duckdb/node-bindings";
import { RowcastError } from "../../../errors/error.js";
import { memoized } from "../../../functions/memoize.js";
import type { DataType, DecimalType, Layout, UntypedKind } from "../../../schema/data-type.js";
import { formatDecimal } from "../../../schema/decimal.js";
import { daysToDate, fromMicros, timestampOf } from "../../../schema/time.js";
import { entryType } from "../../sql/keys.js";
import type { Raw } from "../driver.js";
import { CACHED_DATES, decimalBytes, WORD } from "./memory.js";
import { assembler } from "./records.js";
import { readBytes } from "./text.js";

/** Reads a vector as public values. The result may be a view of the vector's memory. */
export type Reader = (vector: Vector, count: number) => ArrayLike<unknown>;
/** Reads the rows whose bit in `valid` is set, and gives null for the others. */
type Read = (vector: Vector, count: number, valid: Uint8Array | null) => ArrayLike<unknown>;

const MAX_DAYS = 100_000_000;
const dateText = memoized(daysToDate, CACHED_DATES);

/** Turns chunks into rows. Their first columns must have exactly the physical types of the fields. */
export function decoder(raw: Raw, { fields, scalar }: Layout): (chunk: DataChunk, count: number) => unknown[] {
  const readers = fields.map(({ name, type }) => reader(raw, type, name));
  const assemble = assembler(fields);
  return (chunk, count) => {
    const columns = readers.map((read, i) => read(raw.data_chunk_get_vector(chunk, i), count));
    return scalar ? Array.from(columns[0]) : assemble(columns, count);
  };
}

export function reader(raw: Raw, type: DataType, column: string | undefined): Reader {
  const read = presentReader(raw, type, column);
  return (vector, count) => (count === 0 ? [] : read(vector, count, validityOf(raw, vector, count)));
}

function validityOf(raw: Raw, vector: Vector, count: number): Uint8Array | null {
  const valid: Uint8Array | null = raw.vector_get_validity(vector, Math.ceil(count / 64) * 8);
  if (valid === null) return null;
  for (let i = 0; i < count >> 3; i++) if (valid[i] !== 0xff) return valid;
  const rest = (1 << (count & 7)) - 1;
  return rest === 0 || (valid[count >> 3] & rest) === rest ? null : valid;
}

function each(count: number, valid: Uint8Array | null, value: (row: number) => unknown): unknown[] {
  const values = new Array<unknown>(count);
  for (let row = 0; row < count; row++)
    values[row] = valid === null || valid[row >> 3] & (1 << (row & 7)) ? value(row) : null;
  return values;
}

function presentReader(raw: Raw, type: DataType, column: string | undefined): Read {
  const view = <View>(
    Kind: { new (buffer: ArrayBufferLike, offset: number, length: number): View; BYTES_PER_ELEMENT: number },
    vector: Vector,
    length: number,
  ): View => {
    const bytes = raw.vector_get_data(vector, length * Kind.BYTES_PER_ELEMENT);
    return new Kind(bytes.buffer, bytes.byteOffset, length);
  };
  const direct =
    (Kind: Int32ArrayConstructor | Float64ArrayConstructor | BigInt64ArrayConstructor): Read =>
    (vector, count, valid) => {
      const values = view<ArrayLike<unknown>>(Kind, vector, count);
      return valid === null ? values : each(count, valid, (row) => values[row]);
    };
  const overflow = (value: bigint | number, fault: string): never => {
    const subject = column === undefined ? "A value" : `Column "${column}"`;
    throw new RowcastError("OVERFLOW", `${subject} ${fault}`, { column, value });
  };
  const outOfTime = (value: bigint | number): never =>
    overflow(value, `holds a ${type.kind} that is infinite or beyond the range of a Date. Filter such rows out.`);

  switch (type.kind) {
    case "int":
      return direct(Int32Array);
    case "double":
    case "number":
      return direct(Float64Array);
    case "bigint":
      return direct(BigInt64Array);
    case "boolean":
      return (vector, count, valid) => {
        const bytes = raw.vector_get_data(vector, count);
        return each(count, valid, (row) => bytes[row] !== 0);
      };
    case "long":
      return (vector, count, valid) => {
        const words = view(Int32Array, vector, count * 2);
        return each(count, valid, (row) => {
          const low = words[row * 2];
          if (words[row * 2 + 1] === low >> 31) return low;
          const value = words[row * 2 + 1] * WORD + (low >>> 0);
          if (Number.isSafeInteger(value)) return value;
          const exact = exactAt(words, row);
          return overflow(exact, `is ${exact}, which is past 2^53, so a number cannot hold it. Use t.bigint.`);
        });
      };
    case "timestamp":
      return (vector, count, valid) => {
        const words = view(Int32Array, vector, count * 2);
        return each(count, valid, (row) => {
          const micros = words[row * 2 + 1] * WORD + (words[row * 2] >>> 0);
          if (Math.abs(micros) < 2 ** 52) {
            const millis = Math.floor(micros / 1000);
            return timestampOf(millis, micros - millis * 1000);
          }
          const date = fromMicros(exactAt(words, row));
          return Number.isNaN(date.getTime()) ? outOfTime(exactAt(words, row)) : date;
        });
      };
    case "date":
      return (vector, count, valid) => {
        const days = view(Int32Array, vector, count);
        return each(count, valid, (row) =>
          Math.abs(days[row]) > MAX_DAYS ? outOfTime(days[row]) : dateText(days[row]),
        );
      };
    case "decimal":
      return (vector, count, valid) => {
        const bytes = raw.vector_get_data(vector, count * decimalBytes(type));
        const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        return each(count, valid, (row) => formatDecimal(unscaledAt(data, row, type), type.scale));
      };
    case "string":
    case "binary":
      return (vector, count, valid) => readBytes(raw, vector, count, valid, type.kind === "string");
    case "array":
    case "map": {
      const read = reader(raw, type.kind === "map" ? entryType(type.key, type.value) : type.element, column);
      return (vector, count, valid) => {
        const words = view(Uint32Array, vector, count * 4);
        const items = read(raw.list_vector_get_child(vector), raw.list_vector_get_size(vector));
        return each(count, valid, (row) => {
          const [offset, length] = [words[row * 4], words[row * 4 + 2]];
          const list = new Array<unknown>(length);
          for (let i = 0; i < length; i++) list[i] = items[offset + i];
          return type.kind === "array" ? list : mapOf(list as Entry[]);
        });
      };
    }
    case "struct": {
      const readers = type.fields.map((field) => reader(raw, field.type, column));
      const assemble = assembler(type.fields);
      return (vector, count, valid) => {
        const columns = readers.map((read, i) => read(raw.struct_vector_get_child(vector, i), count));
        const records = assemble(columns, count);
        return valid === null ? records : each(count, valid, (row) => records[row]);
      };
    }
    default:
      type.kind satisfies UntypedKind;
      return (_, count) => new Array(count).fill(null);
  }
}

interface Entry {
  readonly key: unknown;
  readonly value: unknown;
}

function mapOf(entries: readonly Entry[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>();
  for (const { key, value } of entries) map.set(key, value);
  return map;
}

function exactAt(words: Int32Array, row: number): bigint {
  return (BigInt(words[row * 2 + 1]) << 32n) + BigInt(words[row * 2] >>> 0);
}

function unscaledAt(data: DataView, row: number, type: DecimalType): bigint {
  const size = decimalBytes(type);
  const at = row * size;
  if (size <= 4) return BigInt(size === 2 ? data.getInt16(at, true) : data.getInt32(at, true));
  if (size === 8) return data.getBigInt64(at, true);
  return (data.getBigInt64(at + 8, true) << 64n) + data.getBigUint64(at, true);
}
