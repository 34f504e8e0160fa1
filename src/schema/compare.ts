import { RowcastError } from "../errors/error.js";
import type { DataType, FloatingKind, IntegralKind, Row } from "./data-type.js";
import { unscaledOf } from "./decimal.js";
import { dateToDays, subMillisOf } from "./time.js";

export type Comparator = (a: unknown, b: unknown) => number;

/** Spark's order of non-null values: NaN greatest, -0 equal to 0, text by code point, nested nulls first. */
export function comparator(type: DataType): Comparator {
  return typedComparator(type) as Comparator;
}

function typedComparator(type: DataType): (a: never, b: never) => number {
  switch (type.kind) {
    case "string":
      return compareText;
    case "date":
      return (a: string, b: string) =>
        a.length === 10 && b.length === 10 ? comparePlain(a, b) : dateToDays(a) - dateToDays(b);
    case "decimal":
      return (a: string, b: string) => comparePlain(unscaledOf(a), unscaledOf(b));
    case "timestamp":
      return (a: Date, b: Date) => a.getTime() - b.getTime() || subMillisOf(a) - subMillisOf(b);
    case "binary":
      return sequenceComparator(comparePlain as Comparator);
    case "array":
      return sequenceComparator(nullsFirst(comparator(type.element)));
    case "struct": {
      const parts = type.fields.map(({ name, type }) => ({ name, compare: nullsFirst(comparator(type)) }));
      return (a: Row, b: Row) => {
        for (const { name, compare } of parts) {
          const order = compare(a[name], b[name]);
          if (order !== 0) return order;
        }
        return 0;
      };
    }
    case "map":
    case "opaque":
      throw new RowcastError("TYPE_MISMATCH", `Values of type ${type.kind} have no order.`);
    default:
      type.kind satisfies IntegralKind | FloatingKind | "boolean" | "null";
      return comparePlain;
  }
}

export function nullsFirst(compare: Comparator): Comparator {
  return (a, b) => (a === null ? (b === null ? 0 : -1) : b === null ? 1 : compare(a, b));
}

function comparePlain<T extends number | bigint | boolean | string>(a: T, b: T): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return codePointRank(x) - codePointRank(y);
  }
  return a.length - b.length;
}

/** Surrogates stand for code points above every other UTF-16 unit. */
function codePointRank(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x2800 : unit;
}

function sequenceComparator(compare: Comparator): (a: ArrayLike<unknown>, b: ArrayLike<unknown>) => number {
  return (a, b) => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = compare(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}
