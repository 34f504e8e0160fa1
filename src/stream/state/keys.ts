import type { Layout, Row } from "../../schema/data-type.js";
import { toMicros } from "../../schema/time.js";
import type { Key } from "./key-set.js";

// Checkpoints hold these keys, so their encoding is part of the format. Unlike the keys of schema/key.ts,
// they depend on values alone: a key must survive the widening of an inferred type.

export function valueReader({ scalar }: Layout, name: string): (row: unknown) => unknown {
  return scalar ? (row) => row : (row) => (row as Row)[name];
}

/**
 * Builds keys that are equal exactly when Spark treats the rows as duplicates. The order of `names` does not matter.
 */
export function rowKeyer(layout: Layout, names: readonly string[]): (row: unknown) => Key {
  const readers = names.toSorted(byLowerCase).map((name) => valueReader(layout, name));
  if (readers.length > 1) return (row) => readers.map((read) => textOf(read(row))).join();
  const [read] = readers;
  return (row) => {
    const value = read(row);
    // A column may be a long in one run and a bigint in the next.
    if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
    return typeof value === "string" || value === null || Number.isFinite(value) ? (value as Key) : textOf(value);
  };
}

function byLowerCase(a: string, b: string): number {
  return a.toLowerCase() < b.toLowerCase() ? -1 : 1;
}

function textOf(value: unknown): string {
  if (typeof value === "string") return `${value.length}:${value}`;
  if (value === null) return "~";
  if (typeof value !== "object") return String(value);
  if (value instanceof Date) return String(toMicros(value));
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return `[${value.map(textOf).join()}]`;
  const entries = value instanceof Map ? [...value] : Object.entries(value).filter(([, field]) => field !== null);
  return `{${entries
    .map(([key, item]) => `${textOf(key)}=${textOf(item)}`)
    .sort()
    .join()}}`;
}
