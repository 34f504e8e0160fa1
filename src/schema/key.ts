import { childTypes, type DataType, KINDS, type NumericKind, type Row } from "./data-type.js";
import { subMillisOf } from "./time.js";
import { valueKey, valueText } from "./value-key.js";

export type KeyOf = (value: unknown) => unknown;

/**
 * Turns values, null included, into primitives that a Map or Set holds equal exactly when Spark groups them together.
 * Two maps are equal if they have the same entries, in any order.
 */
export function keyer(type: DataType): KeyOf {
  if (type.kind === "timestamp") return (value) => value && timeKey(value as Date);
  if (type.kind === "opaque") return valueKey;
  return KINDS[type.kind].primitive ? (value) => value : textKeyer(type);
}

/** Like `keyer`, but gives text that stays unambiguous when several keys are joined by commas. */
export function textKeyer(type: DataType): (value: unknown) => string {
  const present = presentKeyer(type) as (value: unknown) => string;
  return (value) => (value === null ? "~" : present(value));
}

function presentKeyer(type: DataType): (value: never) => string {
  const [first, second] = type.kind === "struct" ? [] : childTypes(type).map(textKeyer);
  switch (type.kind) {
    case "string":
      return (text: string) => `${text.length}:${text}`;
    case "timestamp":
      return (date: Date) => String(timeKey(date));
    case "binary":
      return (bytes: Uint8Array) => `[${bytes.join()}]`;
    case "array":
      return (items: unknown[]) => `[${items.map(first).join()}]`;
    case "map":
      return (map: Map<unknown, unknown>) =>
        `[${Array.from(map, ([k, v]) => `${first(k)},${second(v)}`)
          .sort()
          .join()}]`;
    case "struct": {
      const parts = type.fields.map(({ name, type }) => ({ name, key: textKeyer(type) }));
      return (row: Row) => `[${parts.map(({ name, key }) => key(row[name])).join()}]`;
    }
    case "opaque":
      return (value: unknown) => valueText(value);
    default:
      type.kind satisfies NumericKind | "null" | "boolean" | "date";
      return String;
  }
}

function timeKey(date: Date): number | string {
  const rest = subMillisOf(date);
  return rest === 0 ? date.getTime() : `${date.getTime()}.${rest}`;
}
