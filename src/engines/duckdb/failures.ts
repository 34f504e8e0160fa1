import { RowcastError } from "../../errors/error.js";
import { raisedError } from "../sql/failure.js";

const MAX_DETAIL_LENGTH = 200;
/** The product and the negation by which functions/faults.ts makes a long past 2^53 overflow. */
const LONG_CHECK = /\* -1024\)$|^Overflow in negation/;

/** Whether the error has invalidated the whole database. */
export function isFatal(cause: unknown): boolean {
  return cause instanceof Error && /^(INTERNAL|FATAL) Error/.test(cause.message);
}

/** Translates a DuckDB error into a RowcastError. */
export function translated(cause: unknown): RowcastError {
  if (cause instanceof RowcastError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  const raised = raisedError(message, cause);
  if (raised) return raised;
  const [, kind = "", text = ""] = /^(?:([\w ]+) Error: )?(.*)/.exec(message) ?? [];
  // DuckDB ends some messages with the generated name of a column.
  const detail = text.replace(/ when casting from source column.*|[!.]+$/, "").slice(0, MAX_DETAIL_LENGTH);
  const error = (code: RowcastError["code"], words: string): RowcastError => new RowcastError(code, words, { cause });

  if (kind === "Out of Memory" || /failed to (pin|allocate|offload)/i.test(text))
    return error(
      "OUT_OF_MEMORY",
      "DuckDB ran out of memory, or of room to spill to. Raise memoryLimit, lower threads, or set tempDirectory to a larger disk.",
    );
  if (kind === "Out of Range" && LONG_CHECK.test(detail))
    return error("OVERFLOW", "A result overflows. A long must stay within 2^53; use t.bigint or a decimal.");
  if (kind === "Out of Range" || (kind === "Conversion" && /out of range|overflow/i.test(text)))
    return error("OVERFLOW", `A result does not fit its type (${detail}). Cast to a wider type.`);
  if (kind === "Conversion")
    return error("INVALID_CAST", `A cast failed (${detail}). Correct the value, or use tryCast.`);
  if (/max expression depth|memory exhausted|maximum recursion depth/i.test(text))
    return error("LIMIT_EXCEEDED", "An expression is nested too deeply for DuckDB. Split it into several steps.");
  if (kind === "IO" || kind === "Permission") return error("ENGINE_FAILED", `DuckDB could not use a file: ${detail}.`);
  return error(
    "ENGINE_FAILED",
    `DuckDB could not run the query${kind && ` (${kind} error)`}. The cause has its report.`,
  );
}

export function closedError(): RowcastError {
  return new RowcastError("ENGINE_CLOSED", "The DuckDB engine has been closed. Close it after the last action.");
}
