import type { Arrow } from "../../formats/arrow/encode.js";
import type { DataType, Field, FloatingKind, Layout, Row, UntypedKind } from "../../schema/data-type.js";
import { formatDecimal } from "../../schema/decimal.js";
import { setField } from "../../schema/fields.js";
import { daysToDate, fromMicros } from "../../schema/time.js";
import { exactLong } from "./long.js";

/** The buffers of one Arrow column. */
interface Vector {
  readonly nullCount: number;
  readonly values: Uint8Array;
  readonly offsets: Int32Array;
  readonly children: readonly Vector[];
  isValid(index: number): boolean;
  value(index: number): unknown;
}

type Reader = (index: number) => unknown;

function bufferOf({ values }: Vector): Buffer {
  return Buffer.from(values.buffer, values.byteOffset, values.byteLength);
}

function recordReader(fields: readonly Field[], vectors: readonly Vector[], column?: string): Reader {
  const names = fields.map((field) => field.name);
  const readers = fields.map(({ name, type }, i) => reader(vectors[i], type, column ?? name));
  const blank: Row = {};
  for (const name of names) setField(blank, name, null);
  return (index) => {
    const row = { ...blank };
    for (let i = 0; i < names.length; i++) row[names[i]] = readers[i](index);
    return row;
  };
}

function listReader(offsets: Int32Array, item: Reader): (index: number) => unknown[] {
  return (index) => {
    const items = [];
    for (let i = offsets[index]; i < offsets[index + 1]; i++) items.push(item(i));
    return items;
  };
}

function presentReader(vector: Vector, type: DataType, column: string): Reader {
  const { offsets, children } = vector;
  switch (type.kind) {
    case "string": {
      const bytes = bufferOf(vector);
      return (index) => bytes.toString("utf8", offsets[index], offsets[index + 1]);
    }
    case "binary":
      return (index) => new Uint8Array(vector.value(index) as Uint8Array);
    case "long":
      return (index) => exactLong(vector.value(index) as bigint, column);
    case "decimal":
      return (index) => formatDecimal(vector.value(index) as bigint, type.scale);
    case "date":
      return (index) => daysToDate(vector.values[index]);
    case "timestamp":
      return (index) => fromMicros(vector.value(index) as bigint);
    case "array":
      return listReader(offsets, reader(children[0], type.element, column));
    case "map": {
      const [key, value] = [type.key, type.value].map((part, i) => reader(children[0].children[i], part, column));
      const entries = listReader(offsets, (index) => [key(index), value(index)]);
      return (index) => new Map(entries(index) as [unknown, unknown][]);
    }
    case "struct":
      return recordReader(type.fields, children, column);
    default:
      type.kind satisfies FloatingKind | UntypedKind | "boolean" | "int" | "bigint";
      return (index) => vector.value(index);
  }
}

function reader(vector: Vector, type: DataType, column: string): Reader {
  // An Arrow column of the null type has no buffers at all.
  if (type.kind === "null" || (vector.values ?? vector.children) === undefined) return () => null;
  const read = presentReader(vector, type, column);
  return vector.nullCount === 0 ? read : (index) => (vector.isValid(index) ? read(index) : null);
}

/** The rows of one Arrow stream, whose first columns are the layout's. */
export function decodeRows(arrow: Arrow, bytes: Uint8Array, { fields, scalar }: Layout): unknown[] {
  // The copy starts on an 8-byte boundary, as typed arrays need.
  const table = arrow.tableFromIPC(new Uint8Array(bytes), {
    useBigInt: true,
    useBigIntTimestamp: true,
    useDecimalInt: true,
  });
  const rows: unknown[] = [];
  table.children[0].data.forEach(({ length }, batch) => {
    const vectors = table.children.map((column) => column.data[batch] as unknown as Vector);
    const read = scalar ? reader(vectors[0], fields[0].type, fields[0].name) : recordReader(fields, vectors);
    for (let index = 0; index < length; index++) rows.push(read(index));
  });
  return rows;
}
