import { availableParallelism } from "node:os";
import { describeValue, suggestion } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";

/**
 * Options of `open`.
 *
 * @example
 * const engine = await open({ memoryLimit: "512MB", threads: 2 });
 */
export interface DuckDBOptions {
  /** How much memory DuckDB uses before it spills to disk, such as `"512MB"` or `"2GiB"`. The default is 80% of all. */
  memoryLimit?: string | undefined;
  /** The default is one for each core, but no more than one for each 125 MB of `memoryLimit`. */
  threads?: number | undefined;
  /** Where the engine makes its private folder to spill into. The default is the system's temporary folder. */
  tempDirectory?: string | undefined;
}

const MAX_THREADS = 4096;

const RULES: Record<keyof DuckDBOptions, readonly [wanted: string, test: (value: unknown) => boolean]> = {
  memoryLimit: [
    'a size with its unit, such as "512MB" or "2GiB"',
    (value) => typeof value === "string" && /^(?=[\d.]*[1-9])\d+(\.\d+)? ?[KMGT]i?B$/i.test(value),
  ],
  threads: [
    `a whole number from 1 to ${MAX_THREADS}`,
    (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= MAX_THREADS,
  ],
  tempDirectory: ["the path of a folder", (value) => typeof value === "string" && value !== ""],
};

/** DuckDB cannot spill with much less than this for each thread. */
const BYTES_PER_THREAD = 125e6;

export function threadsFor({ threads, memoryLimit }: DuckDBOptions): number | undefined {
  if (threads !== undefined || memoryLimit === undefined) return threads;
  const unit = memoryLimit.toUpperCase().replace(/[\d. ]/g, "");
  const bytes = Number.parseFloat(memoryLimit) * (unit.includes("I") ? 1024 : 1000) ** ("KMGT".indexOf(unit[0]) + 1);
  const most = Math.max(1, Math.floor(bytes / BYTES_PER_THREAD));
  return most < availableParallelism() ? most : undefined;
}

export function checkOptions(options: DuckDBOptions): void {
  if (typeof options !== "object" || options === null)
    throw new RowcastError("INVALID_ARGUMENT", `open takes an object of options, not ${describeValue(options)}.`);
  const names = Object.keys(RULES);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      const message = `open has no option "${name}".${suggestion(name, names)} Its options are: ${names.join(", ")}.`;
      throw new RowcastError("INVALID_ARGUMENT", message);
    }
    const [wanted, test] = RULES[name as keyof DuckDBOptions];
    if (value !== undefined && !test(value))
      throw new RowcastError("INVALID_ARGUMENT", `${name} must be ${wanted}, not ${describeValue(value)}.`, { value });
  }
}
