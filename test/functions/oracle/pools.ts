// Awkward values of each type, for the columns and literals of cases.
import type { DataType } from "../../../src/schema/data-type.js";
import { arrayType, BIGINT, mapType, structType, withNullable } from "../../../src/schema/data-type.js";
import { parseType } from "../../../src/schema/ddl.js";
import { timestampOf } from "../../../src/schema/time.js";

export interface Pool {
  readonly type: DataType;
  readonly values: readonly unknown[];
}

/** Whole numbers below a bound, the same for the same seed. */
export function seeded(seed: string): (bound: number) => number {
  let state = [...seed].reduce((hash, character) => Math.imul(hash, 31) + character.charCodeAt(0), 7);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * bound);
  };
}

/** Values of a DDL type, as rows hold them, and null. */
export function pool(type: string | DataType, values: readonly unknown[]): Pool {
  return { type: withNullable(typeof type === "string" ? parseType(type, "schema") : type), values: [...values, null] };
}

export function notNull({ type, values }: Pool): Pool {
  return { type: withNullable(type, false), values: values.filter((value) => value !== null) };
}

export function texts(...values: string[]): Pool {
  return pool("STRING", values);
}

export function wholes(...values: number[]): Pool {
  return pool("INT", values);
}

function draws(name: string, count: number, draw: (next: (bound: number) => number) => unknown): unknown[] {
  const next = seeded(name);
  return Array.from({ length: count }, () => draw(next));
}

/** The empty array, one of only null, and seeded ones with repeats and nulls. */
export function arraysOf({ type, values }: Pool, count = 10): Pool {
  const drawn = draws(type.kind, count, (next) =>
    Array.from({ length: 1 + next(5) }, () => values[next(values.length)]),
  );
  return pool(arrayType(type), [[], ...(type.nullable ? [[null]] : []), ...drawn]);
}

export function mapsOf(keys: Pool, values: Pool): Pool {
  const { type, values: present } = notNull(keys);
  const entries = (next: (bound: number) => number) =>
    present.filter(() => next(2)).map((key) => [key, values.values[next(values.values.length)]] as const);
  return pool(mapType(type, values.type), [new Map(), ...draws("map", 6, (next) => new Map(entries(next)))]);
}

export function structsOf(fields: Record<string, Pool>): Pool {
  const parts = Object.entries(fields);
  const drawn = draws("struct", 6, (next) =>
    Object.fromEntries(parts.map(([name, { values }]) => [name, values[next(values.length)]])),
  );
  const nulls = Object.fromEntries(parts.map(([name, { values }]) => [name, values.at(-1)]));
  return pool(structType(parts.map(([name, { type }]) => ({ name, type }))), [nulls, ...drawn]);
}

export const booleans = pool("BOOLEAN", [true, false]);
export const smallInts = wholes(0, 1, 2, 3, -1, -2, 7);
export const ints = wholes(0, 1, 2, 3, 5, -1, -2, -5, 100, 2147483647, -2147483648);
export const longs = pool("BIGINT", [0, 1, -1, 7, 2147483648, -2147483649, 2 ** 53 - 1, -(2 ** 53 - 1)]);
export const bigints = pool(BIGINT, [0n, 1n, -1n, 7n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)]);
export const doubles = pool("DOUBLE", [
  0,
  -0,
  1,
  -1,
  0.5,
  2.5,
  -2.5,
  0.1,
  1e7,
  1e-4,
  1e300,
  5e-324,
  NaN,
  Infinity,
  -Infinity,
]);
export const decimals = pool("DECIMAL(10,2)", ["0.00", "1.00", "-1.50", "2.50", "0.01", "99999999.99", "-99999999.99"]);
export const strings = texts(
  ...["", " ", "a", "A", "aa", "abc", "a,b,,c,", " a b ", "aaaa", "hELLO wORLD", "it's \\ %_", "a\nb\n", "\ta\u00a0"],
  ...["😀", "a😀b😀", "ｚ", "e\u0301é", "straße İ", "ΑΣ ΑΣΑ", "a\0b", "${x}"],
);
export const binaries = pool(
  "BINARY",
  [[], [0], [97], [97, 98, 99], [255, 0, 97], [240, 159, 152, 128]].map((bytes) => Uint8Array.from(bytes)),
);
export const dates = pool("DATE", [
  ...["1970-01-01", "1969-12-31", "2000-02-29", "2023-02-28", "2024-01-31", "2024-02-29", "2024-12-31"],
  ...["1582-10-10", "0001-01-01", "9999-12-31"],
]);
export const timestamps = pool("TIMESTAMP", [
  new Date(0),
  timestampOf(-1, 999),
  timestampOf(Date.parse("2024-02-29T23:59:59.123Z"), 456),
  ...["2024-01-31T12:00:00Z", "2023-12-31T00:00:00.5Z", "0001-01-01T00:00:00Z"].map((text) => new Date(text)),
  timestampOf(Date.parse("9999-12-31T23:59:59.999Z"), 999),
]);
