import type { AscFunction, DescFunction, ExprFunction, LitFunction } from "../../types/index.js";
import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import { dataTypeOf } from "../schema/declare.js";
import { Column, isColumn, SORT, type Sorted, type SortOptions, sorted, syntaxOf } from "./column.js";
import { literalOf } from "./literal.js";
import { parseExpression } from "./sql/parser.js";
import { name, type SortSyntax, type Syntax } from "./syntax.js";

/**
 * A constant. `lit(1)` is an INT and `lit(1.5)` a DOUBLE; a second argument gives another type.
 *
 * @example
 * orders.withColumn("unit", lit(1)).withColumn("price", lit("9.99", t.decimal(10, 2)));
 */
export const lit = ((value: unknown, type?: unknown): Column =>
  new Column(literalOf(value ?? null, type === undefined ? undefined : dataTypeOf(type)))) as unknown as LitFunction;

/**
 * An expression in Spark SQL. The compiler checks a literal string against the rows of the step that takes it.
 *
 * @example
 * games.withColumn("team", expr("explode(array_repeat(team, 3))"));
 */
export const expr = ((text: string): Column => new Column(parseExpression(text))) as unknown as ExprFunction;

/**
 * Sorts by a column from the least value, nulls first unless `nulls` says otherwise.
 *
 * @example
 * orders.orderBy(asc("note", { nulls: "last" }));
 */
export const asc = ((key: unknown, options?: SortOptions): Sorted =>
  sorted(keySyntax(key), false, options)) as unknown as AscFunction;

/**
 * Sorts by a column from the greatest value, nulls last unless `nulls` says otherwise.
 *
 * @example
 * orders.orderBy(desc("at")).dropDuplicates(["id"]);
 */
export const desc = ((key: unknown, options?: SortOptions): Sorted =>
  sorted(keySyntax(key), true, options)) as unknown as DescFunction;

/** A key to sort or partition by: a column's name, or an expression. */
export function keySyntax(key: unknown): Syntax {
  if (typeof key === "string") return name(key);
  if (isColumn(key)) return syntaxOf(key);
  throw new RowcastError("INVALID_ARGUMENT", `Expected the name of a column, not ${describeValue(key)}.`);
}

export function sortSyntax(key: unknown): SortSyntax {
  return (key as Partial<Sorted> | undefined)?.[SORT] ?? sorted(keySyntax(key), false)[SORT];
}
