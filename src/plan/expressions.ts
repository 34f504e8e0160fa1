import type { ScalarDefinition } from "../expression/definition.js";
import { type Call, columnsOf, type Expression } from "../expression/expression.js";
import type { Layout } from "../schema/data-type.js";
import { balanced } from "./bind/bind.js";

/** The operands of a chain of AND, in order. */
export function conjunctsOf(predicate: Expression | undefined): Expression[] {
  if (!predicate) return [];
  return predicate.kind === "call" && predicate.fn.name === "and" ? predicate.args.flatMap(conjunctsOf) : [predicate];
}

export function conjunction(conjuncts: readonly Expression[]): Expression | undefined {
  return conjuncts.length > 1 ? balanced("and", conjuncts) : conjuncts[0];
}

/** Whether the layout has every column that the expression reads. */
export function readsOnly(expression: Expression, { fields }: Layout): boolean {
  return [...columnsOf(expression)].every((name) => fields.some((field) => field.name === name));
}

/** The expression with these columns replaced, each by an expression of its type. */
export function substitute(expression: Expression, columns: ReadonlyMap<string, Expression>): Expression {
  if (expression.kind === "column") return columns.get(expression.name) ?? expression;
  if (expression.kind === "lambda") return { ...expression, body: substitute(expression.body, columns) };
  if (expression.kind !== "call") return expression;
  return { ...expression, args: expression.args.map((arg) => substitute(arg, columns)) };
}

/** A call of an operator that only plans use. The arguments must have the types that it takes. */
export function internalCall(
  { definition: fn }: { readonly definition: ScalarDefinition },
  args: readonly Expression[],
  label?: string,
): Call {
  return { kind: "call", fn, args, type: fn.type(args, fn).returns, label };
}
