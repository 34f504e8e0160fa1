import type { Reject } from "../../../types/options.js";
import type { ErrorCode } from "../../errors/codes/index.js";
import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { type DataType, typeName } from "../../schema/data-type.js";

/** Why a row is bad. It is returned, not thrown, since a file read with `rejects` may hold millions. */
export class Fault {
  constructor(
    readonly code: ErrorCode,
    /** The cell, or the whole row where no one column is at fault. */
    readonly value: unknown,
    /** Whole sentences: what is wrong, and the option that resolves it if there is one. */
    readonly reason: string,
    /** A column, or a path into one such as `items[2].qty`. */
    readonly column?: string,
  ) {}

  /** The same fault, with the enclosing field or `[index]` prepended to its path. */
  within(step: string): Fault {
    const rest = this.column === undefined ? "" : this.column.startsWith("[") ? this.column : `.${this.column}`;
    return new Fault(this.code, this.value, this.reason, step + rest);
  }

  advising(advice: string): Fault {
    return new Fault(this.code, this.value, `${this.reason} ${advice}`, this.column);
  }
}

export function invalid(value: unknown, problem: string, code: ErrorCode = "INVALID_VALUE"): Fault {
  return new Fault(code, value, `${describeValue(value)} ${problem}`);
}

export function misfit(value: unknown, type: DataType): Fault {
  const allowed = type.kind === "string" ? type.values : undefined;
  return invalid(value, allowed ? `is not one of ${allowed.join(", ")}.` : `is not a valid ${typeName(type)}.`);
}

/** What an absent value gives: null, or a fault. */
export function absent(type: DataType): Fault | null {
  if (type.nullable) return null;
  const reason = `The value is null or missing, but the column is a non-null ${typeName(type)}. Declare it .nullable() to allow that.`;
  return new Fault("NULL_VALUE", null, reason);
}

export interface BadRow {
  readonly file: string;
  /** The line on which the row starts, from 1. In Parquet, the row's number. */
  readonly line: number;
  readonly fault: Fault;
}

export function rejectOf({ file, line, fault }: BadRow): Reject {
  return { file, line, column: fault.column ?? null, value: fault.value, reason: fault.reason };
}

export function badRowError({ file, line, fault }: BadRow, unit: "line" | "row" = "line"): RowcastError {
  const { code, column, value, reason } = fault;
  const place = `${file}, ${unit} ${line}${column === undefined ? "" : `, column "${column}"`}`;
  const message = `${place}: ${reason} To set bad rows aside, pass the rejects option.`;
  return new RowcastError(code, message, { file, line, column, value });
}
