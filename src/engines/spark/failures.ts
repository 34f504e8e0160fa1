import type { ErrorCode } from "../../errors/codes/index.js";
import { RowcastError } from "../../errors/error.js";
import { raisedError } from "../sql/failure.js";
import { reportedError } from "./closure/report.js";
import type { SparkException, SparkFailure } from "./connect/failure.js";

/** Spark's conditions, by prefix, with our error code and the fix. The first that matches wins. */
const CONDITIONS: readonly (readonly [ErrorCode, conditions: string, fix: string])[] = [
  [
    "SPARK_SESSION_LOST",
    "INVALID_HANDLE INVALID_CURSOR",
    "The server restarted, or dropped what lay idle. Call connect() again, and run the action again.",
  ],
  ["DIVIDE_BY_ZERO", "DIVIDE_BY_ZERO REMAINDER_BY_ZERO", "Use tryDivide, or guard the divisor with when."],
  [
    "OVERFLOW",
    "ARITHMETIC_OVERFLOW BINARY_ARITHMETIC_OVERFLOW CAST_OVERFLOW NUMERIC_VALUE_OUT_OF NUMERIC_OUT_OF DATETIME_OVERFLOW",
    "Cast to a wider type.",
  ],
  [
    "INVALID_CAST",
    "CAST_INVALID_INPUT CANNOT_PARSE_ MALFORMED_RECORD_IN_PARSING DATETIME_FIELD_OUT_OF_BOUNDS",
    "Correct the value, or use tryCast.",
  ],
  [
    "INVALID_INDEX",
    "INVALID_ARRAY_INDEX INVALID_INDEX_OF_ZERO INVALID_PARAMETER_VALUE.START",
    "Correct the position, or use get or tryElementAt.",
  ],
  [
    "INVALID_ARGUMENT",
    "INVALID_PARAMETER_VALUE INVALID_FORMAT INVALID_REGEXP_REPLACE DUPLICATED_MAP_KEY NULL_MAP_KEY " +
      "INVALID_DATETIME_PATTERN INVALID_TIMEZONE UNBOUND_SQL_PARAMETER CANNOT_MODIFY_ INVALID_CONF_VALUE",
    "",
  ],
  ["LIMIT_EXCEEDED", "COLLECTION_SIZE_LIMIT_EXCEEDED LOCAL_RELATION_SIZE_LIMIT", "Split the data."],
  ["FILE_NOT_FOUND", "PATH_NOT_FOUND FAILED_READ_FILE.FILE_NOT_EXIST", "Paths are those that the cluster sees."],
  [
    "INVALID_FILE",
    "CANNOT_READ_FILE_FOOTER FAILED_READ_FILE PARQUET_TYPE_",
    "The file is damaged, or in another format.",
  ],
  ["INVALID_ENCODING", "MALFORMED_CHARACTER_CODING", "Correct the text, or the encoding option."],
  ["SCHEMA_MISMATCH", "CANNOT_MERGE_", "Read the files that differ apart, and union them."],
  ["OUTPUT_EXISTS", "PATH_ALREADY_EXISTS", 'Choose another path, or mode "overwrite", "append" or "ignore".'],
  ["TABLE_NOT_FOUND", "TABLE_OR_VIEW_NOT_FOUND SCHEMA_NOT_FOUND", "Correct or qualify the name."],
  ["SYNTAX_ERROR", "PARSE_", ""],
  ["UNKNOWN_COLUMN", "UNRESOLVED_COLUMN", ""],
  ["UNKNOWN_FUNCTION", "UNRESOLVED_ROUTINE", ""],
];

/** The same for exceptions that Spark lets through with no condition. */
const JAVA_CLASSES: Readonly<Record<string, ErrorCode>> = {
  "java.util.regex.PatternSyntaxException": "INVALID_ARGUMENT",
  "java.time.zone.ZoneRulesException": "INVALID_ARGUMENT",
  "java.time.DateTimeException": "INVALID_ARGUMENT",
  "java.lang.ArithmeticException": "OVERFLOW",
  "java.lang.StackOverflowError": "LIMIT_EXCEEDED",
  "java.nio.file.AccessDeniedException": "STORAGE_FAILED",
  "java.io.IOException": "STORAGE_FAILED",
};

/** The end of the expression by which functions/faults.ts makes a long past 2^53 overflow. */
const LONG_CHECK = /\* -1024\)?$/;
const MAX_LENGTH = 600;

/** Spark's error message, without its code, our SQL, a stack trace, or advice on settings that we fix. */
function summary(message: string): string {
  const sentences = message
    .replace(/^\[[\w.]+\] /, "")
    .replace(/(\s*SQLSTATE:|\n== |\n\s+at ).*$/s, "")
    .replace(
      / (Use (['`]try_|the SQL function)|If necessary set|Correct the value as per|If you want to remove).*$/s,
      "",
    )
    .trim();
  const short = sentences.length > MAX_LENGTH ? `${sentences.slice(0, MAX_LENGTH)}...` : sentences;
  return /[.?]$/.test(short) ? short : `${short}.`;
}

function workerError(cause: SparkFailure): Error | undefined {
  const exits = cause.chain.map(({ message }) => /Subprocess exited with status (\d+)\. Error: (.*)$/s.exec(message));
  const [, status, output] = exits.findLast(Boolean) ?? [];
  if (status === undefined) return undefined;
  if (status === "126" || status === "127") {
    const fix = "Install Node 20 or later on every executor, or give its path there: connect(url, { node }).";
    const message = `Closures need Node on Spark's executors, but it did not start: ${summary(output)} ${fix}`;
    return new RowcastError("NODE_NOT_FOUND", message, { cause });
  }
  const message = `The Node process of a closure ended with status ${status} on an executor: ${summary(output)}`;
  return reportedError(output, cause) ?? new RowcastError("CLOSURE_FAILED", message, { cause });
}

function account(code: ErrorCode, found: SparkException, fix: string, { chain }: SparkFailure): string {
  if (found.errorClass === "ARITHMETIC_OVERFLOW") {
    if (LONG_CHECK.test(found.fragment ?? ""))
      return "A result overflows. A long must stay within 2^53; use t.bigint or a decimal.";
    return `The result of an arithmetic operation overflows its type. ${fix}`;
  }
  const root = chain[chain.length - 1];
  const reason = code === "INVALID_FILE" && root !== found && root.message ? ` Cause: ${summary(root.message)}` : "";
  return `${summary(found.message)}${reason} ${fix}`.trim();
}

/** The error that a user gets for a fault in Spark: a RowcastError, or the very exception that a closure threw. */
export function translateFailure(cause: SparkFailure): Error {
  const own = raisedError(cause.message, cause) ?? workerError(cause);
  if (own) return own;
  for (const [code, conditions, fix] of CONDITIONS) {
    const found = cause.find(...conditions.split(" "));
    if (!found) continue;
    const file = (found.parameters.path ?? found.parameters.file)?.replace(/^file:\/+/, "/");
    return new RowcastError(code, account(code, found, fix, cause), { cause, ...(file && { file }) });
  }
  const { message, javaClass = "" } = cause.chain[cause.chain.length - 1];
  const code = JAVA_CLASSES[javaClass] ?? "ENGINE_FAILED";
  return new RowcastError(code, `Spark failed: ${summary(message || javaClass)}`, { cause });
}
