import { sortSyntax } from "../../expression/constructors.js";
import { call } from "../../expression/syntax.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import { aggregate, pivot } from "../../plan/steps/aggregate.js";
import { collectGroups, GROUP_ROWS } from "../../plan/steps/groups.js";
import { sort } from "../../plan/steps/rows.js";
import { containsKind, type Layout, type Row } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { mapping } from "../closures/steps.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { withExpression, withExpressions } from "./callbacks.js";

type Next = (change: (draft: Draft) => Draft) => unknown;
type GroupClosure = (key: Row, rows: unknown) => unknown;

/** What `groupBy` gives. Its types and docs are in types/. */
export class Groups {
  readonly #keys: readonly string[];
  readonly #next: Next;

  constructor(keys: readonly string[], next: Next) {
    this.#keys = checked(keys, "names", "The arguments of groupBy");
    this.#next = next;
  }

  agg(aggregates: unknown): unknown {
    return this.#next(withExpressions(aggregates, "agg", (input, items) => aggregate(input, this.#keys, items)));
  }

  count(): unknown {
    return this.#next((draft) => derive([draft], (input) => aggregate(input, this.#keys, [["count", call("count")]])));
  }

  mapGroups(fn: GroupClosure, schema?: unknown): unknown {
    return this.#next(mappingGroups("map", this.#keys, fn, schema));
  }

  flatMapGroups(fn: GroupClosure, schema?: unknown): unknown {
    return this.#next(mappingGroups("flatMap", this.#keys, fn, schema));
  }

  pivot(column: string, values: readonly unknown[]): { agg(aggregate: unknown): unknown } {
    checked(column, "string", "The column of pivot");
    if (
      !Array.isArray(values) ||
      values.length === 0 ||
      values.some((value) => value === undefined || Object(value) === value)
    )
      throw invalidArgument("The values of pivot", "a list of texts, numbers or booleans", values);
    const listed = [...values];
    return {
      agg: (item) =>
        this.#next(withExpression(item, "agg", (input, syntax) => pivot(input, this.#keys, column, listed, syntax))),
    };
  }
}

/** The closure of `map` or `flatMap` over a row for each group. Spark collects the groups; this process cuts them itself. */
function mappingGroups(
  kind: "map" | "flatMap",
  keys: readonly string[],
  fn: GroupClosure,
  schema: unknown,
): (draft: Draft) => Draft {
  checked(fn, "function", `The argument of ${kind}Groups`);
  const column = GROUP_ROWS;
  const apply = mapping(kind, ({ [column]: rows, ...key }: Row) => fn(key, rows), schema);
  return (draft) => {
    // DuckDB's sort can spill to disk, where its lists cannot. Maps have no order to sort by.
    const isSorted = ({ fields }: Layout): boolean =>
      draft.backend.name === "duckdb" &&
      keys.length > 0 &&
      keys.every((key) => !containsKind(requireField(fields, key).type, "map"));
    const ordering = keys.map((key) => sortSyntax(key));
    const input = draft.objects ? draft : derive([draft], (plan) => (isSorted(plan) ? sort(plan, ordering) : plan));
    const groups = derive([input], (plan) => collectGroups(plan, keys), true);
    return apply({ ...groups, chunked: true, needs: { kind: "groups", keys, isSorted } });
  };
}
