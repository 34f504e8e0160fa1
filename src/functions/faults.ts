import type { ErrorCode } from "../errors/codes/index.js";
import { RowcastError } from "../errors/error.js";
import type { Sql } from "../expression/definition.js";
import type { Use } from "../expression/expression.js";
import { type DataType, STRING, typeName } from "../schema/data-type.js";

/** An error that a function raises for some rows, in the same words on every engine. */
export interface Fault {
  readonly code: ErrorCode;
  /** The rest of the message, after its subject: the column's name, or "A value". `{}` stands for the value. */
  readonly text: string;
  readonly column?: string | undefined;
}

function subject({ column }: Fault): string {
  return column === undefined ? "A value" : `Column "${column}"`;
}

export function raise(fault: Fault, value: unknown, text = String(value)): never {
  const message = `${subject(fault)} ${fault.text.replace("{}", () => text)}`;
  throw new RowcastError(fault.code, message, { column: fault.column, value });
}

export function raiseSql(fault: Fault, sql: Sql, value?: string): string {
  const values = [sql.literal(subject(fault), STRING), ...(value === undefined ? [] : [value])];
  return sql.fail(fault.code, `{} ${fault.text}`, values, fault.column);
}

export function overflow(type: DataType, column?: string): Fault {
  const fix =
    type.kind === "long" ? "A long must stay within 2^53; use t.bigint or a decimal." : "Cast to a wider type.";
  return { code: "OVERFLOW", text: `would be {}, which overflows ${typeName(type)}. ${fix}`, column };
}

/** The column that an error about an argument should name. */
export function columnOf({ label, args }: Use, position = 0): string | undefined {
  const arg = args[position];
  return label ?? (arg?.kind === "column" ? arg.name : undefined);
}

/** `result`, unless `probe` is past 2^53. */
export function safeLongSql(probe: string, sql: Sql, column?: string, result = probe): string {
  const most = Number.MAX_SAFE_INTEGER;
  const failure = raiseSql(overflow({ kind: "long", nullable: false }, column), sql, probe);
  return `CASE WHEN ${probe} > ${most} OR ${probe} < -${most} THEN ${failure} ELSE ${result} END`;
}

/** Checks a computed BIGINT if the call gives a long. */
export function checkedSql(value: string, { type, args }: Use, sql: Sql): string {
  if (type.kind !== "long") return value;
  if (args.every((arg) => arg.kind !== "call")) return safeLongSql(`(${value})`, sql);
  // Past 2^53, the product by 1024 overflows 64 bits and the engine raises the error. Unlike a CASE, this names the value once.
  // The quotient is a double on both engines, and exact.
  return `CAST((-((${value}) * -1024)) / 1024 AS BIGINT)`;
}
