// How an exception gets from a worker to the client: as the last line of standard error, of which Spark keeps 2 KB.
import type { ErrorCode } from "../../../errors/codes/index.js";
import { describeValue } from "../../../errors/describe.js";
import { RowcastError } from "../../../errors/error.js";

interface Report {
  name: string;
  message: string;
  code?: string | undefined;
  column?: string | undefined;
  value?: unknown;
  isOurs: boolean;
}

const MAX_BYTES = 1400;
const REPORT = /rowcast-exception:([\w-]+):/;
const BUILT_IN: Record<string, ErrorConstructor> = { TypeError, RangeError, SyntaxError, ReferenceError, URIError };

export function reportOf(thrown: unknown): string {
  const error =
    thrown instanceof Error
      ? thrown
      : new RowcastError("CLOSURE_FAILED", `A function threw ${describeValue(thrown)} on an executor.`);
  const { name, message, code, column, value } = error as Partial<RowcastError> & Error;
  const brief = (text: unknown): string | undefined => (typeof text === "string" ? text.slice(0, 60) : undefined);
  const report: Report = {
    name: String(name).slice(0, 60),
    message: String(message).slice(0, MAX_BYTES),
    code: brief(code),
    column: brief(column),
    value: value === null || typeof value === "number" ? value : brief(value),
    isOurs: error instanceof RowcastError,
  };
  while (report.message.length > 20 && Buffer.byteLength(JSON.stringify(report)) > MAX_BYTES) {
    report.message = `${report.message.slice(0, -20)}...`;
  }
  return `\nrowcast-exception:${Buffer.from(JSON.stringify(report)).toString("base64url")}:\n`;
}

/** The exception that a worker reported within `text`, rebuilt as faithfully as possible. */
export function reportedError(text: string, cause: Error): Error | undefined {
  const encoded = REPORT.exec(text)?.[1];
  if (encoded === undefined) return undefined;
  const { name, message, code, column, value, isOurs }: Report = JSON.parse(
    Buffer.from(encoded, "base64url").toString(),
  );
  if (isOurs) return new RowcastError(code as ErrorCode, message, { column, value, cause });
  const error = new (Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : Error)(message, { cause });
  return Object.assign(error, { name }, code === undefined ? {} : { code });
}
