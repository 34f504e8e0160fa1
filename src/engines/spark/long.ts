import { RowcastError } from "../../errors/error.js";

/** A BIGINT as a number, never rounded. */
export function exactLong(exact: bigint | string, column: string): number {
  const value = Number(exact);
  if (Number.isSafeInteger(value)) return value;
  const message = `Column "${column}" holds ${exact}, which is past 2^53 and so no exact number. Declare it t.bigint.`;
  throw new RowcastError("OVERFLOW", message, { column, value: BigInt(exact) });
}
