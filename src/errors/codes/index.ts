import type { CoreCode } from "./core.js";
import type { DuckDBCode } from "./duckdb.js";
import type { FunctionCode } from "./functions.js";
import type { ReadCode } from "./read.js";
import type { SparkCode } from "./spark.js";
import type { StepCode } from "./steps.js";
import type { StreamCode } from "./stream.js";
import type { TestingCode } from "./testing.js";
import type { WriteCode } from "./write.js";

/**
 * The stable code of a `RowcastError`. docs/errors.md lists each with its cause and fix.
 *
 * @example
 * const retryOn: ErrorCode[] = ["ABORTED"];
 */
export type ErrorCode = keyof (CoreCode &
  StepCode &
  FunctionCode &
  ReadCode &
  WriteCode &
  DuckDBCode &
  SparkCode &
  StreamCode &
  TestingCode);
