import { RowcastError } from "../../errors/error.js";
import type { Site, Sql } from "../../expression/definition.js";
import type { Expression } from "../../expression/expression.js";
import { childTypes, type DataType, sameType, structType } from "../../schema/data-type.js";

export type Body = (...parameters: unknown[]) => unknown;

/** An argument that must be a lambda. */
export function lambdaAt(args: readonly Expression[], position: number, site: Site): Expression {
  if (args[position].kind === "lambda") return args[position];
  const message = `Argument ${position + 1} of ${site.name} must be a lambda, such as x -> x + 1, or (x) => x.plus(1).`;
  throw new RowcastError("INVALID_ARGUMENT", message);
}

export interface Fold {
  readonly items: string;
  readonly element: DataType;
  readonly start: string;
  readonly state: DataType;
  step(state: string, item: string): string;
}

/** A left fold. DuckDB's `list_reduce` wants one type for the state and the elements, so two types share a struct. */
export function foldOnDuckdb({ items, element, start, state, step }: Fold, sql: Sql): string {
  if (sameType(state, element) && childTypes(state).length === 0)
    return `list_reduce(list_prepend(CAST(${start} AS ${sql.type(state)}), ${items}), ${sql.lambda(2, step)})`;
  const pair = structType([
    { name: "state", type: state },
    { name: "item", type: element },
  ]);
  const pack = (...values: string[]): string => `CAST(${sql.struct(pair, values)} AS ${sql.type(pair)})`;
  const packed = `list_transform(${items}, ${sql.lambda(1, (item) => pack("NULL", item))})`;
  const merge = sql.lambda(2, (sofar, next) =>
    pack(step(sql.field(sofar, pair, "state"), sql.field(next, pair, "item")), "NULL"),
  );
  return sql.field(`list_reduce(list_prepend(${pack(start, "NULL")}, ${packed}), ${merge})`, pair, "state");
}
