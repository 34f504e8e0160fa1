import type { DataType } from "../schema/data-type.js";
import type { Frame, Literal } from "./expression.js";

/** An expression as the user wrote it, in Column methods or in SQL. Names are not resolved yet. */
export type Syntax = NameSyntax | Literal | CallSyntax | LambdaSyntax;

/** A column, or a lambda's parameter. */
export interface NameSyntax {
  readonly kind: "name";
  readonly name: string;
}

/**
 * A function or operator, by its name in the registry. The operators are
 * `+ - * / % div negative positive & | ^ ~ << >> >>> = != < <= > >= <=> and or not in like ilike rlike`,
 * `.` (a struct and a literal field name), `[]` (an array, map or struct, and an index or key) and
 * `when` (pairs of condition and value, then perhaps the default). `count(*)` has no arguments.
 */
export interface CallSyntax {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Syntax[];
  /** The type that `cast`, `try_cast` or `from_json` is to give. */
  readonly target?: DataType | undefined;
  readonly distinct?: boolean | undefined;
  readonly filter?: Syntax | undefined;
  readonly ignoreNulls?: boolean | undefined;
  readonly over?: WindowSyntax | undefined;
}

export interface LambdaSyntax {
  readonly kind: "lambda";
  readonly parameters: readonly string[];
  readonly body: Syntax;
}

export interface SortSyntax {
  readonly by: Syntax;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface WindowSyntax {
  readonly partitionBy: readonly Syntax[];
  readonly orderBy: readonly SortSyntax[];
  readonly frame?: Frame | undefined;
}

/** How deep an expression may nest. A chain of AND, or of OR, is balanced, so it adds only logarithmic depth. */
export const MAX_DEPTH = 200;

/** The name of the call that stands for an INTERVAL literal. No SQL text can call it. */
export const INTERVAL = "INTERVAL";

/** The text of an INTERVAL literal, as a constant. */
export function intervalText(syntax: Syntax | undefined): Syntax | undefined {
  return syntax?.kind === "call" && syntax.name === INTERVAL ? syntax.args[0] : undefined;
}

export function name(text: string): NameSyntax {
  return { kind: "name", name: text };
}

export function call(operator: string, ...args: Syntax[]): CallSyntax {
  return { kind: "call", name: operator, args };
}

/** The default output name of an expression that is a bare column or a struct's field. */
export function ownName(syntax: Syntax): string | undefined {
  if (syntax.kind === "name") return syntax.name;
  const field = syntax.kind === "call" && syntax.name === "." ? syntax.args[1] : undefined;
  return field?.kind === "literal" ? String(field.value) : undefined;
}
