// Converts the values that flechette decodes to column types, with the same mapping as for Parquet.
import type { Field as ArrowField, DataType as ArrowType } from "@uwdata/flechette";
import { RowcastError } from "../../errors/error.js";
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  LONG,
  MAX_PRECISION,
  mapType,
  NULL,
  type Row,
  STRING,
  structType,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import { formatDecimal } from "../../schema/decimal.js";
import { requireDistinctNames, setField } from "../../schema/fields.js";
import { daysToDate, fromMicros, MILLIS_PER_DAY } from "../../schema/time.js";
import type { Arrow } from "./encode.js";

export interface Column {
  readonly type: DataType;
  readonly values: readonly unknown[];
}

/** Nanoseconds per unit, indexed by Arrow's time unit. */
const NANOS = [1_000_000_000n, 1_000_000n, 1000n, 1n];
const MAX_MILLIS = 8.64e15;

/** Converts whole columns, since a type may depend on all the values. */
export class Converter {
  constructor(private readonly arrow: Arrow) {}

  /** `columns[i]` holds the values of `fields[i]`. Rows where `present` has null stay null. */
  records(
    fields: readonly ArrowField[],
    columns: readonly unknown[][],
    present: readonly unknown[],
    prefix = "",
  ): Column {
    const parts = fields.map(({ name, type }, i) => this.column(type, columns[i], prefix + name));
    const members = fields.map(({ name }, i) => ({ name, type: parts[i].type }));
    requireDistinctNames(members, "Rename one of them.");
    const values = present.map((value, index) => {
      if (value === null) return null;
      const row: Row = {};
      for (let i = 0; i < fields.length; i++) setField(row, fields[i].name, parts[i].values[index]);
      return row;
    });
    return { type: withNullable(structType(members)), values };
  }

  private column(from: ArrowType, values: readonly unknown[], path: string): Column {
    const { Type } = this.arrow;
    if (values.includes(undefined)) throw new Error(`A value of "${path}" lies outside its buffer`);
    const as = (type: DataType, convert?: (value: never) => unknown): Column => ({
      type: withNullable(type),
      values: convert ? values.map((value) => (value === null ? null : convert(value as never))) : values,
    });
    const inRange = (millis: number): number => {
      if (Math.abs(millis) <= MAX_MILLIS) return millis;
      throw new RowcastError("INVALID_VALUE", `Column "${path}" holds a time that no Date can hold.`, { column: path });
    };
    switch (from.typeId) {
      case Type.Null:
        return as(NULL);
      case Type.Bool:
        return as(BOOLEAN);
      case Type.Float:
        return as(DOUBLE);
      case Type.Int:
      case Type.Duration: {
        const { bitWidth = 64, signed = true } = from as { bitWidth?: number; signed?: boolean };
        if (bitWidth < 32 || (bitWidth === 32 && signed)) return as(INT);
        if (values.every((value) => Number.isSafeInteger(Number(value)))) return as(LONG, Number);
        return signed ? as(BIGINT) : as(decimalType(20, 0), String);
      }
      case Type.Decimal: {
        const { scale } = from;
        const precision = Math.max(from.precision, scale);
        const text = (value: bigint | number): string => formatDecimal(BigInt(value), scale);
        return as(precision > MAX_PRECISION ? STRING : decimalType(precision, scale), text);
      }
      case Type.Utf8:
      case Type.LargeUtf8:
      case Type.Utf8View:
        return as(STRING);
      case Type.Binary:
      case Type.LargeBinary:
      case Type.BinaryView:
      case Type.FixedSizeBinary:
        return as(BINARY, (bytes: Uint8Array) => new Uint8Array(bytes));
      case Type.Date:
        return as(DATE, (millis: number) => daysToDate(Math.floor(inRange(millis) / MILLIS_PER_DAY)));
      case Type.Timestamp:
        return as(TIMESTAMP, (value: bigint) => {
          const micros = microsOf(value, from.unit);
          inRange(Number(micros) / 1000);
          return fromMicros(micros);
        });
      case Type.Time:
        return as(STRING, (value: bigint | number) => timeOfDay(microsOf(value, from.unit)));
      case Type.Dictionary:
        return this.column(from.dictionary, values, path);
      case Type.RunEndEncoded:
        return this.column(from.children[1].type, values, path);
      case Type.List:
      case Type.LargeList:
      case Type.ListView:
      case Type.LargeListView:
      case Type.FixedSizeList: {
        const items = this.column(from.children[0].type, flattened(values), `${path}[]`);
        let next = 0;
        return as(arrayType(items.type), ({ length }: unknown[]) => Array.from({ length }, () => items.values[next++]));
      }
      case Type.Map: {
        const entries = flattened(values) as unknown[][];
        const [keys, items] = (from.children[0].type as { children: ArrowField[] }).children.map(({ type }, i) =>
          this.column(
            type,
            entries.map((entry) => entry[i]),
            `${path}[]`,
          ),
        );
        let next = 0;
        const entry = (): [unknown, unknown] => [keys.values[next], items.values[next++]];
        return as(mapType(withNullable(keys.type, false), items.type), ({ length }: unknown[]) => {
          const map = new Map(Array.from({ length }, entry));
          if (map.size === length) return map;
          throw new RowcastError("INVALID_VALUE", `A map of column "${path}" repeats a key.`, { column: path });
        });
      }
      case Type.Struct: {
        // flechette drops a field of this name.
        if (from.children.some(({ name }) => name === "__proto__"))
          throw new RowcastError("UNSUPPORTED", `Column "${path}" has a field named __proto__. Rename it.`, {
            column: path,
          });
        const part = ({ name }: ArrowField): unknown[] => values.map((row) => (row as Row | null)?.[name] ?? null);
        return this.records(from.children, from.children.map(part), values, `${path}.`);
      }
      default: {
        const name = Object.entries(Type).find(([, id]) => id === from.typeId)?.[0];
        const message = `Column "${path}" has Arrow's ${name} type, which no column type holds. Pass a schema that leaves it out.`;
        throw new RowcastError("TYPE_MISMATCH", message, { column: path });
      }
    }
  }
}

/** The items of lists, which may be typed arrays. */
function flattened(lists: readonly unknown[]): unknown[] {
  return lists.flatMap((list) => Array.from((list ?? []) as ArrayLike<unknown>));
}

/** Rounded down, before 1970 too. */
function microsOf(value: bigint | number, unit: number): bigint {
  const nanos = BigInt(value) * NANOS[unit];
  return nanos / 1000n - (nanos % 1000n < 0n ? 1n : 0n);
}

function timeOfDay(micros: bigint): string {
  const fraction = `.${String(micros % 1_000_000n).padStart(6, "0")}`.replace(/\.?0*$/, "");
  return new Date(Number(micros / 1000n)).toISOString().slice(11, 19) + fraction;
}
