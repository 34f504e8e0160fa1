import { columnRef, type Expression } from "../../expression/expression.js";
import type { SortSyntax, Syntax } from "../../expression/syntax.js";
import type { Layout } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { bind, bindPredicate, bindSortKeys, requireComparable } from "../bind/bind.js";
import type { DedupeNode, Plan } from "../nodes.js";

/** The part that every node with its input's layout shares. */
export function over(input: Plan): Layout & { readonly input: Plan } {
  return { input, fields: input.fields, scalar: input.scalar };
}

/** The columns' names as the plan spells them, each once. All columns if none are named. */
export function keyNames(input: Layout, names: readonly string[] | undefined, step: string): string[] {
  const fields = names ? [...new Set(names.map((name) => requireField(input.fields, name)))] : input.fields;
  for (const field of fields) requireComparable(columnRef(field), step);
  return fields.map((field) => field.name);
}

export function where(input: Plan, predicate: Syntax): Plan {
  return {
    kind: "filter",
    ...over(input),
    predicate: bindPredicate(predicate, { step: "where", fields: input.fields }),
  };
}

export function sort(input: Plan, keys: readonly SortSyntax[]): Plan {
  return { kind: "sort", ...over(input), keys: bindSortKeys(keys, { step: "orderBy", fields: input.fields }) };
}

export function limit(input: Plan, count: number, offset = 0): Plan {
  return { kind: "limit", ...over(input), offset, count };
}

/** The key of a step that groups rows, or all columns if none is given. */
export function bindKeys(input: Plan, keys: readonly Syntax[] | undefined, step: string): Expression[] {
  const bound = keys?.map((key) => bind(key, { step, fields: input.fields })) ?? input.fields.map(columnRef);
  return bound.map((key) => requireComparable(key, step));
}

export function dedupe(
  input: Plan,
  given: readonly Syntax[] | undefined,
  keep: DedupeNode["keep"],
  orderBy: readonly SortSyntax[],
  step: string,
): Plan {
  const keys = bindKeys(input, given, step);
  // Only the empty dataset of unknown shape has no columns.
  if (keys.length === 0) return input;
  return { kind: "dedupe", ...over(input), keys, keep, orderBy: bindSortKeys(orderBy, { step, fields: input.fields }) };
}

export function repartition(input: Plan, partitions: number | undefined, names: readonly string[]): Plan {
  return {
    kind: "repartition",
    ...over(input),
    partitions,
    columns: names.map((name) => requireField(input.fields, name).name),
  };
}
