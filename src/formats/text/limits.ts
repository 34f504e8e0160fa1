import { RowcastError } from "../../errors/error.js";

/** The most characters in one CSV or JSON row. */
export const MAX_ROW_LENGTH = 64 * 1024 * 1024;
export const MAX_COLUMNS = 20_000;

export function limitError(file: string, line: number, problem: string): RowcastError {
  return new RowcastError("LIMIT_EXCEEDED", `${file}, line ${line}: ${problem}`, { file, line });
}

export function rowTooLong(file: string, line: number): RowcastError {
  const problem = `The row is longer than the limit of ${MAX_ROW_LENGTH / 1024 / 1024} MiB. Look for a quote or bracket that is never closed, or split the row.`;
  return limitError(file, line, problem);
}
