import type { DataType, Field } from "../schema/data-type.js";
import type { AggregateDefinition, RankingDefinition, ScalarDefinition } from "./definition.js";

/** An expression that is bound to its input's columns. Every argument already has the type that its function wants. */
export type Expression = ColumnRef | Literal | Call | Lambda | Variable;

export interface ColumnRef {
  readonly kind: "column";
  readonly name: string;
  readonly type: DataType;
}

/** A constant of any type, held as a row would hold it. */
export interface Literal {
  readonly kind: "literal";
  readonly value: unknown;
  readonly type: DataType;
  /** A double's exact digits in the SQL text. They are used when the other operand is a decimal. */
  readonly digits?: string;
}

/** One call of a function, as its definition sees it. */
export interface Use {
  readonly args: readonly Expression[];
  readonly type: DataType;
  /** The column that an error should name. */
  readonly label?: string | undefined;
}

export interface Call extends Use {
  readonly kind: "call";
  readonly fn: ScalarDefinition;
}

/** Valid only as the argument of a call. `type` is the body's. */
export interface Lambda {
  readonly kind: "lambda";
  readonly parameters: readonly Variable[];
  readonly body: Expression;
  readonly type: DataType;
}

/** A lambda's parameter. `id` differs from that of every parameter of the lambdas around it. */
export interface Variable {
  readonly kind: "variable";
  readonly id: number;
  /** Its name in SQL text, which a struct takes for its field. */
  readonly name?: string | undefined;
  readonly type: DataType;
}

export interface AggregateCall extends Use {
  readonly kind: "aggregate";
  readonly fn: AggregateDefinition;
  readonly distinct: boolean;
  readonly filter?: Expression | undefined;
}

export interface RankingCall extends Use {
  readonly kind: "ranking";
  readonly fn: RankingDefinition;
}

export interface SortKey {
  readonly by: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/**
 * Offsets from the current row: negative is before it, and infinite is unbounded.
 * A range frame with any other offset than 0 has exactly one sort key, a number or a date (the offset is then in days).
 */
export interface Frame {
  readonly unit: "rows" | "range";
  readonly start: number;
  readonly end: number;
}

export interface WindowCall {
  readonly call: AggregateCall | RankingCall;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  /** Spark's default is filled in. Ranking functions ignore it. */
  readonly frame: Frame;
}

export function columnRef({ name, type }: Field): ColumnRef {
  return { kind: "column", name, type };
}

export function literal(value: unknown, type: DataType): Literal {
  return { kind: "literal", value, type };
}

export function expressionChildren(expression: Expression): readonly Expression[] {
  if (expression.kind === "call") return expression.args;
  return expression.kind === "lambda" ? [expression.body] : [];
}

/** Adds the names of the columns that an expression reads. */
export function columnsOf(expression: Expression, names = new Set<string>()): Set<string> {
  if (expression.kind === "column") names.add(expression.name);
  for (const child of expressionChildren(expression)) columnsOf(child, names);
  return names;
}

/** Whether evaluating the expression can raise an error for some row. */
export function canFail(expression: Expression): boolean {
  if (expression.kind === "call") {
    const { total } = expression.fn;
    if (!(typeof total === "function" ? total(expression) : total)) return true;
  }
  return expressionChildren(expression).some(canFail);
}

/** Whether two evaluations of the expression may differ for one row, as with `rand`. Such an expression also `canFail`. */
export function isVolatile(expression: Expression): boolean {
  return (
    (expression.kind === "call" && expression.fn.volatile === true) || expressionChildren(expression).some(isVolatile)
  );
}
