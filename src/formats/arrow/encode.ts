import type * as Flechette from "@uwdata/flechette";
import type { DataType as ArrowType, Batch } from "@uwdata/flechette";
import type { DataType, Field, Row, UntypedKind } from "../../schema/data-type.js";
import { unscaledOf } from "../../schema/decimal.js";
import { dateToDays, toMicros } from "../../schema/time.js";

export type Arrow = typeof Flechette;

// The buffers are built here because flechette's builders lack nested nulls, and would need a converted copy of each row.
type Buffers = { type: ArrowType; values?: ArrayBufferView; offsets?: Int32Array; children?: Batch<unknown>[] };

function bits<T>(values: readonly T[], test: (value: T) => boolean): Uint8Array {
  const bytes = new Uint8Array((values.length + 7) >> 3);
  for (let i = 0; i < values.length; i++) if (test(values[i])) bytes[i >> 3] |= 1 << (i & 7);
  return bytes;
}

function offsetsOf<T>(values: readonly (T | null)[], size: (value: T) => number): Int32Array {
  const offsets = new Int32Array(values.length + 1);
  for (const [i, value] of values.entries()) offsets[i + 1] = offsets[i] + (value === null ? 0 : size(value));
  return offsets;
}

function filled<Item, Target extends Record<number, Item>>(
  target: Target,
  values: readonly unknown[],
  convert: (value: never) => Item,
): Target {
  const items: Record<number, Item> = target;
  for (let i = 0; i < values.length; i++) if (values[i] !== null) items[i] = convert(values[i] as never);
  return target;
}

function bytesOf(values: readonly (string | Uint8Array | null)[]): Pick<Buffers, "values" | "offsets"> {
  const offsets = offsetsOf(values, (value) => Buffer.byteLength(value));
  const bytes = Buffer.alloc(offsets[values.length]);
  for (const [i, value] of values.entries()) {
    if (typeof value === "string") bytes.write(value, offsets[i]);
    else if (value !== null) bytes.set(value, offsets[i]);
  }
  return { offsets, values: bytes };
}

function decimalWords(values: readonly (string | null)[]): BigInt64Array {
  const words = new BigInt64Array(2 * values.length);
  for (const [i, value] of values.entries()) {
    const unscaled = value === null ? 0n : unscaledOf(value);
    words.set([unscaled, unscaled >> 64n], 2 * i);
  }
  return words;
}

function buffers(arrow: Arrow, values: readonly unknown[], type: DataType): Buffers {
  const { length } = values;
  switch (type.kind) {
    case "boolean":
      return { type: arrow.bool(), values: bits(values, Boolean) };
    case "int":
      return { type: arrow.int32(), values: filled(new Int32Array(length), values, Number) };
    case "long":
    case "bigint":
      return { type: arrow.int64(), values: filled(new BigInt64Array(length), values, BigInt) };
    case "double":
    case "number":
      return { type: arrow.float64(), values: filled(new Float64Array(length), values, Number) };
    case "date":
      return { type: arrow.dateDay(), values: filled(new Int32Array(length), values, dateToDays) };
    case "timestamp": {
      const micros = filled(new BigInt64Array(length), values, toMicros);
      return { type: arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"), values: micros };
    }
    case "decimal":
      return { type: arrow.decimal128(type.precision, type.scale), values: decimalWords(values as string[]) };
    case "string":
      return { type: arrow.utf8(), ...bytesOf(values as string[]) };
    case "binary":
      return { type: arrow.binary(), ...bytesOf(values as Uint8Array[]) };
    case "array": {
      const lists = values as (unknown[] | null)[];
      const items = lists.flatMap((list) => list ?? []);
      const child = vector(arrow, items, type.element);
      return { type: arrow.list(child.type), offsets: offsetsOf(lists, (list) => list.length), children: [child] };
    }
    case "map": {
      const maps = values as (Map<unknown, unknown> | null)[];
      const pairs = maps.flatMap((map) => Array.from(map ?? [], ([key, value]) => ({ key, value })));
      const fields = [
        { name: "key", type: type.key },
        { name: "value", type: type.value },
      ];
      const entries = vector(arrow, pairs, { kind: "struct", fields, nullable: false });
      const [key, value] = entries.children as Batch<unknown>[];
      return {
        type: arrow.map(key.type, value.type),
        offsets: offsetsOf(maps, (map) => map.size),
        children: [entries],
      };
    }
    case "struct": {
      const part = (name: string): unknown[] => values.map((row) => (row === null ? null : (row as Row)[name]));
      const children = type.fields.map(({ name, type }) => vector(arrow, part(name), type));
      return { type: arrow.struct(children.map((child, i) => arrow.field(type.fields[i].name, child.type))), children };
    }
    default:
      type.kind satisfies UntypedKind;
      return { type: arrow.nullType() };
  }
}

function vector(arrow: Arrow, values: readonly unknown[], type: DataType): Batch<unknown> {
  const validity = bits(values, (value) => value !== null);
  const nullCount = values.reduce((count: number, value) => (value === null ? count + 1 : count), 0);
  const parts = { length: values.length, nullCount, validity, ...buffers(arrow, values, type) };
  return new arrow.Batch(parts as ConstructorParameters<Arrow["Batch"]>[0]);
}

/** One Arrow stream of checked values. In each batch, column `i` holds those of `fields[i]`. */
export function encodeBatches(arrow: Arrow, fields: readonly Field[], batches: readonly unknown[][][]): Uint8Array {
  const named = fields.map(({ name, type }, i): [string, InstanceType<Arrow["Column"]>] => [
    name,
    new arrow.Column(batches.map((columns) => vector(arrow, columns[i], type))),
  ]);
  return arrow.tableToIPC(arrow.tableFromColumns(named), { format: "stream" }) as Uint8Array;
}
