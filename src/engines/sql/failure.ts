import type { ErrorCode } from "../../errors/codes/index.js";
import { RowcastError } from "../../errors/error.js";
import { STRING } from "../../schema/data-type.js";
import type { Dialect } from "./dialect.js";

const MAX_VALUE_LENGTH = 500;
const RAISED = /\[\[rowcast:([A-Z_\d]+):([\da-f]*|-):(.*?):rowcast\]\]/s;

/** An error as text that can travel inside an engine's own error. */
export function raisedText({ code, column, message }: Pick<RowcastError, "code" | "column" | "message">): string {
  return `[[rowcast:${code}:${column === undefined ? "-" : Buffer.from(column).toString("hex")}:${message}:rowcast]]`;
}

/** An expression that raises an error from which `raisedError` rebuilds the code, column and message. */
export function failure(
  dialect: Dialect,
  code: ErrorCode,
  text: string,
  values: readonly string[] = [],
  column?: string,
): string {
  const quote = (piece: string): string => dialect.literal(piece, STRING);
  const marked = raisedText({ code, column, message: text });
  const pieces = marked.slice(2).split("{}");
  // The opening mark is split, so that an error which merely quotes the SQL is not taken for this one.
  const parts = [quote(marked.slice(0, 2))];
  for (const value of values.slice(0, pieces.length - 1)) {
    const shown = `coalesce(left(CAST(${value} AS ${dialect.type(STRING)}), ${MAX_VALUE_LENGTH}), 'null')`;
    parts.push(quote(pieces.shift() as string), shown);
  }
  return dialect.raise(`concat(${[...parts, quote(pieces.join("{}"))].join(", ")})`);
}

/** The error that `failure` raised, if an engine's message holds one. */
export function raisedError(message: string, cause: unknown): RowcastError | undefined {
  const [, code, tag, text] = RAISED.exec(message) ?? [];
  if (code === undefined) return undefined;
  const place = tag === "-" ? {} : { column: Buffer.from(tag, "hex").toString() };
  return new RowcastError(code as ErrorCode, text, { ...place, cause });
}
