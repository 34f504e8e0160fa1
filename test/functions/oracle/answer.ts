import type { Row } from "../../../src/schema/data-type.js";
import { toMicros } from "../../../src/schema/time.js";
import type { Case } from "./case.js";

export const FAILS = Symbol("fails");

/** What Spark says to one expression: a value or a failure for each row or group, or `null` if the whole query fails. */
export type Answer = { readonly type: string; readonly values: readonly unknown[] } | null;

/** A value as JSON holds it. Its type is compared apart, so different types may share a spelling. */
export function plain(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}n`;
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : Number.isFinite(value) ? value : String(value);
  if (value === undefined) return "undefined";
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return `${toMicros(value)}µs`;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value) || value instanceof Map) return Array.from(value as unknown[], plain);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

type Leeway = Pick<Case, "approximate" | "unsignedZero" | "unordered">;

function sorted(items: unknown[]): unknown[] {
  return items
    .map((item) => JSON.stringify(item))
    .sort()
    .map((text) => JSON.parse(text));
}

/** Compares two plain values. */
export function agree(a: any, b: any, leeway: Leeway): boolean {
  if (leeway.unsignedZero && (a === "-0" || b === "-0")) return Number(a ?? 1) === 0 && Number(b ?? 1) === 0;
  if (leeway.approximate && typeof a === "number" && typeof b === "number")
    return Math.abs(a - b) <= 1e-12 * Math.max(Math.abs(a), Math.abs(b));
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  if (leeway.unordered && Array.isArray(a) && Array.isArray(b))
    return agree(sorted(a), sorted(b), { ...leeway, unordered: false });
  const keys = Object.keys(a);
  return String(keys) === String(Object.keys(b)) && keys.every((key) => agree(a[key], b[key], leeway));
}

/** What a generator made of each row of the table, from rows that start with its `id`. */
export function generatedFor(table: readonly Row[], rows: readonly Row[]): Row[][] {
  return table.map(({ id }) => rows.filter((row) => row.id === id).map(({ id: _, ...made }) => made));
}
