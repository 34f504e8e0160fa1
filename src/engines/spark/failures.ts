import type { ErrorCode } from "../../errors/codes/index.js";
import { RowcastError } from "../../errors/error.js";
import type { SparkFailure } from "./connect/failure.js";

export function translateFailure(cause: SparkFailure): Error {
  const code: ErrorCode = "ENGINE_FAILED";
  return new RowcastError(code, cause.message, { cause });
}
