import { timestampText } from "../schema/text.js";

/**
 * The canonical text of a value, which is the same for two values exactly when they are equal: by content, with NaN
 * equal to itself, -0 to 0 and `undefined` to null, and whatever the order of keys and entries. `number` spells each
 * number.
 */
export function canonicalText(value: unknown, number: (value: number) => string = String): string {
  const inner = (item: unknown): string => canonicalText(item, number);
  if (value === null || value === undefined) return "null";
  if (typeof value === "number") return number(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object") return String(value);
  if (value instanceof Date) return `Date(${Number.isNaN(value.getTime()) ? "invalid" : timestampText(value)})`;
  if (value instanceof Uint8Array) return `Bytes(${value.join(" ")})`;
  if (value instanceof RegExp) return String(value);
  if (Array.isArray(value)) return `[${Array.from(value, inner).join(", ")}]`;
  if (value instanceof Set)
    return `Set(${Array.from(value, (item) => canonicalText(item))
      .sort()
      .join(", ")})`;
  const entries = (value instanceof Map ? [...value] : Object.entries(value))
    .map(([key, item]) => [canonicalText(key), item] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, item]) => `${key}: ${inner(item)}`);
  return `${value instanceof Map ? "Map" : ""}{${entries.join(", ")}}`;
}
