import type { Sql } from "../../expression/definition.js";
import type { Call } from "../../expression/expression.js";
import type { DataType } from "../../schema/data-type.js";

/** The names of the columns that `Dialect.unnest` adds. */
export interface Unnesting {
  readonly element: string;
  /** An INT from 0; null in the row that `outer` adds. */
  readonly position?: string | undefined;
  /** Null and empty give one row of nulls. */
  readonly outer: boolean;
}

/**
 * Where the SQL engines differ. Every expression that a method gets is safe beside any operator, and so must be every one
 * that it gives. None may hold the character NUL.
 */
export interface Dialect {
  /** The property of a function's definition that holds its SQL. */
  readonly name: "duckdb" | "spark";
  /**
   * Rows flow through projections, filters, generators and unions in order, `row_number() OVER ()` counts them in it, and
   * aggregates take an ORDER BY. Without this, rows have an order only after a sort, and only by its hidden keys.
   */
  readonly keepsOrder: boolean;
  /**
   * An outer, semi or anti join hashes on its equalities whatever else its condition holds. Without this, it does so only
   * if the rest compares one side with the other.
   */
  readonly hashesEveryJoin: boolean;
  /** An aggregate over a window takes DISTINCT. */
  readonly distinctWindows: boolean;
  /** How deep merged projections may nest one expression, and how many SELECTs one statement may hold. */
  readonly limits: { readonly depth: number; readonly selects: number };

  /** A constant of exactly this type. */
  literal(value: unknown, type: DataType): string;
  type(type: DataType): string;
  field(struct: string, type: DataType, name: string): string;
  struct(type: DataType, values: readonly string[]): string;
  lambda(parameters: readonly string[], body: string): string;
  /** Applies a lambda to each element of an array. */
  transform(array: string, lambda: string): string;
  /** Evaluates `body` with `name` standing for `value`. */
  bind(name: string, value: string, body: string): string;
  /** Raises an error that holds this text. It fits where any type is wanted. */
  raise(message: string): string;
  /** Runs a call's own JavaScript on these arguments, on an engine that lives in this process. */
  inProcess?(call: Call, args: readonly string[]): string;
  /** The same predicate, in a form that the optimiser cannot push below earlier steps. */
  noPushdown(predicate: string): string;

  /** Sorts an array of structs, in any one order. */
  sortArray(array: string): string;
  /** What to sort by for Spark's order of the values. `value` may be repeated; the type holds no map. */
  sortKey(value: string, type: DataType, sql: Sql): string;
  /** The sort key of a RANGE frame, to which whole offsets (days, for a date) can be added. */
  rangeKey(value: string, type: DataType): string;
  /** A BIGINT that differs for each row. With `keepsOrder`, it rises in their order. */
  readonly rowId: string;
  /** A number in [0, 1) for each row, the same in every run. It may depend on `rowId`, which is to stand in it once. */
  random(seed: number, rowId: string): string;

  /** Items of a SELECT list that give a row for each element of `array`, which is a name or a `steps`. */
  unnest(array: string, names: Unnesting): string;
  /** The array of the BIGINTs `from`, `from + step`, ... that are below `until`. For a step over 1 it may hold `from` regardless. */
  steps(from: string, until: string, step: number): string;
  /** An array of this length and any content, if that is quicker to make than `steps`. */
  blanks?(length: string): string;
}
