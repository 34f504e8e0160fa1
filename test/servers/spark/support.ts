import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { schema, t } from "rowcast";
import { connect, type SparkEngine, type SparkOptions } from "rowcast/spark";
import { afterAll, expect } from "vitest";
import { fromMicros, toMicros } from "../../../src/schema/time.js";
import { serverVariable } from "../support/env.js";

/** An engine on the suite's server, closed after the test file. */
export async function sparkForFile(options?: SparkOptions): Promise<SparkEngine> {
  const spark = await connect(serverVariable("SPARK_REMOTE"), options);
  afterAll(() => spark.close());
  return spark;
}

/** Gives paths in a folder that is removed after the test file. With `content`, the file is written first. */
export function scratchFiles(): (name: string, content?: string | Uint8Array) => string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "rowcast-spark-test-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

/** What a promise rejects with. */
export function failure(work: Promise<unknown>): Promise<Error & Record<string, unknown>> {
  return work.then(
    (result) => expect.unreachable(`It should fail, but gave ${String(result)}`),
    (error) => error,
  );
}

export const Everything = schema({
  id: t.int,
  text: t.string.nullable(),
  flag: t.boolean.nullable(),
  bytes: t.binary.nullable(),
  long: t.long.nullable(),
  big: t.bigint.nullable(),
  double: t.double.nullable(),
  money: t.decimal(38, 10).nullable(),
  day: t.date.nullable(),
  at: t.timestamp.nullable(),
  list: t.array(t.double.nullable()).nullable(),
  "a.b `c`": t.map(t.date, t.array(t.string.nullable())).nullable(),
  nested: t
    .struct({ at: t.timestamp.nullable(), bytes: t.binary, inner: t.struct({ big: t.bigint }).nullable() })
    .nullable(),
});

const TEXTS = [
  ...[
    "",
    " ",
    " pad ",
    "null",
    "\\N",
    '5" nail',
    '"',
    "a,b",
    "a\nb",
    "a\r\nb",
    "a\rb",
    "\n",
    "\t",
    "\u0001",
    "\\",
    '\\"',
  ],
  ...["\\s\\n\\d", "é😀\u2028", "\ufeffx", "#x", "=1+1", "'=x", "${system:java.version}", "NaN", "a\u0000b"],
];
const DOUBLES = [0.1, -0, Number.NaN, Infinity, -Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 1e21, 1.234];
const NOTHING = Object.fromEntries(
  ["text", "flag", "bytes", "long", "big", "double", "money", "day", "at", "list", "a.b `c`", "nested"].map((name) => [
    name,
    null,
  ]),
);

/** Rows of every type, with the values that text formats and delimiters tend to damage. */
export const everything = [
  ...TEXTS.map((text, i) => ({
    text,
    flag: i % 2 === 0,
    bytes: Uint8Array.from({ length: i * 7 }, (_, j) => j * 37),
    long: [Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER, 0][i % 3],
    big: [2n ** 63n - 1n, -(2n ** 63n), 0n][i % 3],
    double: DOUBLES[i % DOUBLES.length],
    money: ["9999999999999999999999999999.9999999999", "-0.0000000001", "0.0000000000"][i % 3],
    day: ["0001-01-01", "1582-10-10", "2024-02-29", "9999-12-31"][i % 4],
    at: fromMicros([1_700_000_000_123_456n, -1n, -62_135_596_800_000_000n][i % 3]),
    list: i % 5 === 0 ? [] : [...DOUBLES, null],
    "a.b `c`": new Map(i % 4 === 0 ? [] : [["2024-01-01", [text, null]]]),
    nested: {
      at: i % 2 ? fromMicros(1001n) : null,
      bytes: Uint8Array.of(0, i),
      inner: i % 3 ? { big: 2n ** 62n } : null,
    },
  })),
  NOTHING,
].map((row, id) => ({ id, ...row })) as never[];

/** The rows with the microseconds of their Dates in sight, for `toEqual`. */
export function exactly(value: unknown): unknown {
  if (value instanceof Date) return `${toMicros(value)} µs`;
  if (Array.isArray(value)) return value.map(exactly);
  const isRecord = typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  return isRecord ? Object.fromEntries(Object.entries(value).map(([name, part]) => [name, exactly(part)])) : value;
}
